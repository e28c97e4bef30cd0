# A model from cit_share() has no rows. Its class "cit_shared" is a lock that `check_fit()` will not
# pass, so every function refuses it except those that unlock it first.

# The most values or levels that a shared model keeps for one piece of code. More could be data.
most_constants <- 30

is_shared <- function(x) inherits(x, "cit_shared")

refuse_shared <- function(what = "This") {
  abort(
    "shared", what, " cannot be used with a model from cit_share(): it needs the rows, which that ",
    "leaves out. Ask it of the original model. See ?cit_share for what a shared one can do."
  )
}

# A tree, an ensemble or a rule without its lock. Anything else is as it was.
unlocked <- function(x) {
  if (!is_shared(x)) {
    return(x)
  }
  class(x) <- setdiff(class(x), "cit_shared")
  for (part in intersect(c("source", "fit"), names(x))) x[[part]] <- unlocked(x[[part]])
  x
}

# Which of the three a model is.
model_kind <- function(x) {
  kinds <- c(tree = "cit", ensemble = "cit_ensemble", rule = "cit_policy")
  kind <- names(kinds)[inherits(x, kinds, which = TRUE) > 0]
  if (length(kind) != 1) refuse(x, "x", "a result of cit(), cit_ensemble() or cit_policy()")
  kind
}

# The tree or ensemble that makes a model's predictions, and the fit behind that.
model_source <- function(x) if (model_kind(x) == "rule") x$source else x

model_fit <- function(x) {
  source <- model_source(x)
  check_fit(if (model_kind(source) == "tree") source else source$fit, "x")
}

# The seed with which a model is validated. A shared one keeps only this, since the generator's
# whole state would give back whatever was drawn before the fit.
validation_seed <- function(fit) fit[["seed"]] %||% with_stream_of(fit, sample.int(1e9, 1))

# One number that tells a cohort from another, whatever the order of its rows.
cohort_mark <- function(study) {
  # Many levels may be numbered otherwise in a shared model.
  has_many <- function(covariate) length(covariate$levels) > most_constants
  study$covariates <- Filter(Negate(has_many), study$covariates)
  keys <- lapply(row_keys(study), function(x) replace(x / (1 + abs(x)), is.na(x), 1))
  signif(sum(sin(Reduce(`+`, Map(`*`, keys, 3 * cos(seq_along(keys)))))), 10)
}

# One of the results that a shared ensemble stores. Two arms have only the first.
for_contrasts <- function(stored, contrasts) stored[[check_contrasts(contrasts)]] %||% stored[[1]]
