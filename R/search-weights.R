# How much each row counts in a test.

is_tested <- function(settings) settings$selection %in% c("test", "evidence")

# Add to the core's `data` the weights for a test on `rows`. Overlap weights stay, unless a
# confounder modifies the effect or, with `every_shape`, the noise is uneven. The result's
# `search$modifiers` is NULL, or the `names` of such confounders and their test's `p.value`.
with_search_weights <- function(data, study, settings, rows,
                                every_shape = settings$selection == "evidence") {
  confounders <- search_confounders(study)
  is_small <- length(rows) < max(settings$control$minsplit, 2 * settings$control$minbucket)
  if (is_small || (!every_shape && length(confounders) == 0)) {
    return(data)
  }
  found <- core_search_weights(
    data, rows, core_variables(confounders), every_shape, settings$control
  )
  data$search <- found[c("weights", "every_shape")]
  if (found$modified) data$search$modifiers <- modifiers_of(found$clues, names(confounders))
  data
}

# The confounders whose evidence is enough alone, strongest first, or else the strongest.
modifiers_of <- function(clues, names) {
  parts <- split_evidence(clues, names[clues$variable])
  parts <- parts[order(-parts$share), ]
  list(
    names = parts$term[parts$p.adjusted < 0.05 | seq_along(parts$term) == 1],
    p.value = combined_p(clues)
  )
}

# What the models know and the split variables do not, as covariates. A ready propensity stands for
# whatever it was made from, and has no name.
search_confounders <- function(study) {
  symbols_of <- function(covariate) all.vars(covariate$recipe$expression)
  is_bare <- function(covariate) is.name(covariate$recipe$expression)
  known <- unlist(lapply(Filter(is_bare, split_covariates(study)), symbols_of))
  knows_more <- function(symbols) length(symbols) == 0 || !all(symbols %in% known)
  others <- study$covariates[seq_along(study$covariates) > study$n_split]
  found <- Filter(function(covariate) knows_more(symbols_of(covariate)), others)
  for (model in study$models) {
    # An earlier release kept only the names of a formula's columns.
    columns <- stats::setNames(nm = as.character(model[["variables"]]))
    symbols <- model[["symbols"]] %||% as.list(columns)
    terms <- setdiff(names(Filter(knows_more, symbols)), c(names(found), names(study$covariates)))
    found <- c(found, do.call(c, lapply(terms, term_covariates, model)))
  }
  c(found, ready_log_odds(study$models$propensity))
}

# One variable of a model's formula. A matrix, such as a spline's, is kept only in the design.
term_covariates <- function(name, model) {
  if (name %in% names(model$covariates)) {
    return(model$covariates[name])
  }
  columns <- model$design$under[[1]]
  as_numeric_covariates(columns[sub("\\.[0-9]+$", "", names(columns)) == name], name)
}

ready_log_odds <- function(model) {
  chances <- if (identical(model$kind, "ready")) model$predictions
  if (!is.null(chances) && any(t(chances) != chances[1, ])) {
    as_numeric_covariates(asplit(log(chances[, -1, drop = FALSE] / chances[, 1]), 2), "")
  }
}

as_numeric_covariates <- function(columns, name) {
  covariates <- lapply(columns, function(x) list(kind = "numeric", values = as.double(x)))
  stats::setNames(covariates, rep(name, length(covariates)))
}
