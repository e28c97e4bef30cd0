# The pseudo-outcome of people who are lost for reasons that change between visits.

# The sequentially doubly robust pseudo-outcome. `with_outcomes`: FALSE fits only the chances of
# staying. Returns as `complete_missing()`, with `staying`: a matrix with a row for each person, of
# the inverse chance of staying to each of the `times`. All are 0 outside the part.
complete_visits <- function(study, part, times = followed_times(study), with_outcomes = TRUE) {
  data <- core_visits(study, part$rows)
  people <- unique(part$rows)
  # A product of many weights has a longer tail than one, so in small samples it stops earlier.
  limit <- max(10, sqrt(length(part$rows)) / 2)
  total <- NULL
  for (fold in part$folds) {
    latest <- core_sequential(data, people, fold, limit, times, with_outcomes, part$control)
    total <- if (is.null(total)) latest else Map(`+`, total, latest)
  }
  lapply(total, `/`, length(part$folds))
}

# The visits as the core reads them. `rows`: integer vector. A bootstrap's copies of a person become
# their weight.
core_visits <- function(study, rows) {
  visits <- study$visits
  as_variables <- function(columns) {
    core_variables(lapply(columns, function(column) list(values = column, kind = "numeric")))
  }
  list(
    first = c(0L, cumsum(visits$count)), start = visits$start, end = visit_ends(study), y = study$y,
    switched = as.integer(visits$left & !visits$between),
    arm = study$arm, arms = arm_count(study), cluster = study[["cluster"]],
    weight = row_weights(study) * tabulate(rows, length(study$arm)),
    baseline = core_variables(study$covariates), varying = core_variables(visits$varying),
    loss_terms = if (!is.null(visits$loss_terms)) as_variables(visits$loss_terms),
    is_timed = !is.null(study[["follow_up"]])
  )
}

# The times at which people are counted: the visits if they are few, and the horizon.
followed_times <- function(study) {
  horizon <- visit_horizon(study)
  times <- sort(unique(study$visits$start))
  if (sum(times < horizon) > 25 || (!is.null(study[["follow_up"]]) && sum(times < horizon) < 2)) {
    times <- pretty(c(0, horizon), 10)
  }
  c(times[times < horizon * (1 - 1e-8)], horizon)
}

# The inverse chances of staying to some times, fitted afresh.
staying_weights <- function(fit, times) {
  people <- seq_along(fit$study$arm)
  control <- fit$settings$control
  # Fixed folds leave the random numbers alone, and give the same answer every time.
  folds <- list(rep_len(seq_len(control$folds), length(people)))
  part <- list(rows = people, folds = folds, control = control)
  complete_visits(fit$study, part, times, with_outcomes = FALSE)$staying
}
