# The outcome decides how unknown values are completed, the limits of a mean, what is counted, and
# the words for it. `plain_outcome` lists what a member answers.

# The members that describe a study, each refining those after it.
outcome_members <- function(study) {
  is_timed <- !is.null(study[["follow_up"]])
  c(
    if (!is.null(study[["recalled"]])) list(recalled_outcome),
    if (!is.null(study[["visits"]])) list(visit_outcome), if (is_timed) list(censored_outcome),
    if (is_timed || anyNA(study$y)) list(incomplete_outcome),
    if (!is.null(study[["at_risk"]])) list(rate_outcome), list(plain_outcome)
  )
}

outcome_of <- function(study) unlist(outcome_members(study), recursive = FALSE)

# Replace unknown outcomes by doubly robust pseudo-outcomes, fitted in each of `parts` apart. The
# study gets a `y` that is 0 outside them; `unobservable`, which marks the rows that had almost no
# chance of being observed; and whatever else its member keeps.
complete_outcomes <- function(study, settings, parts) {
  outcome <- outcome_of(study)
  y <- numeric(length(study$y))
  unobservable <- logical(length(y))
  kept <- NULL
  # What a part keeps is 0 at the rows of the others.
  added <- function(a, b) if (is.null(a)) b else if (is.list(a)) Map(added, a, b) else a + b
  for (rows in parts) {
    folds <- replicate(settings$control$repeats, simplify = FALSE, replace(
      rep(1L, length(y)), rows, draw_folds(rows, study, settings$control$folds, "Cross-fitting")
    ))
    completed <- outcome$complete(
      study, list(rows = rows, folds = folds, control = settings$control)
    )
    y[rows] <- completed$y[rows]
    unobservable[rows] <- completed$chance[rows] < 0.05
    kept <- added(kept, completed$kept)
  }
  study$is_risk <- study$family == "binomial"
  study$bounds <- outcome$bounds(study)
  study$family <- "gaussian"
  study$y <- y
  study$unobservable <- unobservable
  replace(study, names(kept), kept)
}
