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

# A caution where those who stayed are too few to stand for those who did not. `own`: a group's
# people in each arm of the fit's contrast.
few_staying_caution <- function(fit, own, arms) {
  study <- fit$study
  if (is.null(study[["visits"]])) {
    return(NULL)
  }
  staying <- fit$completed$staying
  follow_up <- study[["follow_up"]]
  sizes <- vapply(own, function(rows) {
    known <- rows[!is.na(study$y[rows])]
    reached <- if (is.null(follow_up)) known else known[follow_up$time[known] >= follow_up$horizon]
    weights <- row_weights(study)[reached]
    if (!is.null(staying)) weights <- weights * staying[reached, ncol(staying)]
    c(
      reached = length(reached), effective = effective_size(weights),
      lost = length(rows) - length(known)
    )
  }, numeric(3))
  few <- sizes["effective", ] < pmax(pmin(30, sizes["lost", ]), sizes["lost", ] / 20)
  # Where nearly all had the event, few are left but little is unknown.
  few <- few & sizes["lost", ] > lengths(own) / 20
  if (any(few)) {
    counts <- paste0(
      with_commas(sizes["reached", ]), " of ", with_commas(lengths(own)), " in the ",
      arms, " arm, with an effective sample size of ",
      with_commas(sizes["effective", ])
    )
    paste0(
      "Few of its people are still followed", if (any(study$visits$left)) " and on their arm",
      " at the horizon (", paste(counts[few], collapse = "; "), "), so the effect rests on the ",
      "models. Use an earlier `horizon`, and see cit_followed()."
    )
  }
}

visit_states <- c(followed = 1L, events = 2L, dropped_out = 3L, switched = 4L)

# Where each person stands at some time, up to the horizon. Returns integer vector of
# `visit_states`.
states_at <- function(time, study) {
  follow_up <- study[["follow_up"]]
  end <- visit_ends(study)
  lost <- is.na(study$y)
  state <- rep(visit_states[["followed"]], length(end))
  if (is.null(follow_up)) {
    state[lost & end < time] <- visit_states[["dropped_out"]]
  } else {
    state[lost & end <= time] <- visit_states[["dropped_out"]]
    state[follow_up$status > 0 & follow_up$time <= time] <- visit_states[["events"]]
  }
  replace(state, lost & study$visits$left & end <= time, visit_states[["switched"]])
}
