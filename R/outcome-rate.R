# A count of events in a time at risk. The outcome is events over time, and each row is weighted by
# its time, so that an arm's mean is its rate, standardised to the cohort's person-time.
#
# The time may depend on the arm, so the propensity is the arm's share of the person-time, given the
# covariates, and not of the people. A model that is fitted with the weights estimates just that.

# Give a study its `at_risk`: each row's `time` and `events`, and their `weights` in the models.
read_time_at_risk <- function(study, offset, source, blueprint) {
  if (is.null(offset)) {
    return(study)
  }
  check_counts_events(study, source, blueprint$options)
  units <- blueprint$options$offset_units %||% time_units(offset$values)
  time <- offset_times(offset, study$rows$kept, units)
  weights <- row_weights(study) * time
  study$family <- "poisson"
  study$at_risk <- list(
    time = time, events = c(study$y), weights = weights / mean(weights), name = offset$name,
    units = units
  )
  study
}

check_counts_events <- function(study, source, options) {
  refuse_with <- function(...) abort("unsupported", "An offset cannot be used with ", ...)
  if (!is.null(source$visits)) {
    refuse_with(
      "`id`: that measures an outcome at a horizon. For a rate from several rows per person, name ",
      "the person in `cluster` instead."
    )
  }
  if (!is.null(study[["follow_up"]])) {
    refuse_with(
      "a Surv() outcome, which has its own time. For a rate, write ",
      "`events ~ x + offset(log(time))`, without `horizon`."
    )
  }
  if (anyNA(study$y)) {
    refuse_with("`missing_outcome = \"adjust\"`: a missing count has no model. Use \"drop\".")
  }
  if (!identical(options$family %||% "poisson", "poisson")) {
    refuse_with("the ", options$family, " `family`: a rate's is poisson. Leave `family` out.")
  }
  if (any(study$y < 0 | abs(study$y - round(study$y)) > 1e-8)) {
    abort(
      "outcome", "With an offset, the outcome ", in_ticks(study$outcome$name), " must count each ",
      "row's events, but it has values that are negative or not whole. Do not divide it by time."
    )
  }
}

# The study with events over time as its outcome, once its counts have been checked.
as_rates <- function(study, settings) {
  at_risk <- study[["at_risk"]]
  if (is.null(at_risk)) {
    return(study)
  }
  for (role in names(study$models)) {
    check_takes_weights(study$models[[role]], replace(study, "weights", at_risk["weights"]), role)
  }
  if (identical(study$models$outcome$kind, "ready")) {
    abort(
      "unsupported",
      "An offset cannot be used with ready predictions of the `outcome`, which could ",
      "be counts or rates. Give a formula or a learner."
    )
  }
  if (identical(study$models$propensity$kind, "ready")) {
    if (settings$nuisance != "crossfit") {
      abort(
        "unsupported",
        "With an offset, a known `propensity` needs `nuisance = \"crossfit\"`, which ",
        "models how long each arm is followed. Add that, or leave `propensity` out."
      )
    }
    study$models$propensity$is_of_people <- TRUE
  }
  study$y <- at_risk$events / at_risk$time
  study
}

# The learners are tuned to counts, so they see events in a typical time, whatever its unit.
crossfit_rates <- function(study, settings, parts) {
  typical <- stats::weighted.mean(study$at_risk$time, study$at_risk$weights)
  counts <- replace(study, c("y", "weights"), list(study$y * typical, study$at_risk$weights))
  if (counts$models$outcome$kind == "ready") {
    counts$models$outcome$predictions <- counts$models$outcome$predictions * typical
  }
  fitted <- crossfit_models(counts, settings, parts)
  fitted$predictions$outcome <- fitted$predictions$outcome / typical
  if (isTRUE(study$models$propensity[["is_of_people"]])) {
    shares <- fitted$predictions$propensity * expected_times(study, settings, parts)
    fitted$predictions$propensity <- shares / rowSums(shares)
  }
  fitted
}

# How long each row would be followed in each arm, up to a common factor.
expected_times <- function(study, settings, parts) {
  time <- study$at_risk$time / mean(study$at_risk$time)
  expected <- matrix(1, length(time), arm_count(study))
  if (stats::var(time) < 1e-12) {
    return(expected)
  }
  for (rows in parts) {
    folds <- replicate(settings$control$repeats, simplify = FALSE, replace(
      rep(1L, length(time)), rows, draw_folds(rows, study, settings$control$folds, "Cross-fitting")
    ))
    part <- list(rows = rows, folds = folds, control = settings$control)
    # In this unit the times vary as much as counts do.
    means <- crossfit_regression(
      study, part, learning_terms(study), "poisson", time / stats::var(time)
    )
    expected[rows, ] <- pmax(means[rows, ], 1e-12)
  }
  expected
}

count_person_time <- function(fit, members, ...) {
  study <- fit$study
  totals <- function(values) {
    lapply(unname(fit$contrast), function(arm) {
      vapply(unname(members), function(rows) sum(values[rows[study$arm[rows] == arm]]), 0)
    })
  }
  stats::setNames(
    c(totals(study$at_risk$events), totals(study$at_risk$time)),
    c("events_treated", "events_control", "time_treated", "time_control")
  )
}

describe_person_time <- function(study, brief) {
  at_risk <- study$at_risk
  paste0(
    counted(sum(at_risk$events), "event"), " in a person-time of ", format_time(sum(at_risk$time)),
    " (", at_risk$units %||% at_risk$name, ")",
    if (!brief) "; rates are standardised to the estimand's person-time",
    if (!has_several_arms(study)) "; each arm shows its events/person-time"
  )
}

# A column's name is trusted for its unit only if it is nothing else.
describe_time_unit <- function(study, per) {
  name <- study$at_risk$units %||% study$at_risk$name
  unit <- sub("^(person[._]?)?(year|month|week|day|hour)s?$", "person-\\2", name)
  words <- if (unit != name) paste0(unit, c("", "s")) else paste(c("unit of", "units of"), name)
  paste("per", if (per == 1) words[1] else paste(format_count(per), words[2]))
}

format_time <- function(time) {
  trimws(formatC(ifelse(time < 100, signif(time, 3), round(time)), format = "fg", big.mark = ",",
    decimal.mark = ".", digits = 15
  ))
}

rate_outcome <- list(
  name = "rate", label = "an offset",
  supports = c(
    "dr", "node", "root", "child", "crossfit", "validation", "test", "evidence", "none", "estimand",
    "ratio", "weights", "honest", "additive", "rescale", "planned", "bootstrap", "cit_refit",
    "cit_stability",
    "cit_diagnostics", "cit_profile", "cit_scores", "cit_projection", "cit_evidence", "cit_share",
    "cit_report", "by_arm", "row_weights", "arm_plots",
    "arms", "several_arms", usual_sampling
  ),
  refuses = list(
    list(
      with = c("ipw", "g"), why = "its split statistic has no place for the time at risk",
      instead = "`estimator = \"dr\"`"
    ),
    list(
      with = "forest", why = "the forest has no place for the time at risk",
      instead = "`selection = \"evidence\"` or `\"validation\"`"
    ),
    list(
      with = c("cit_ensemble", "cit_policy", "cit_risk"),
      why = "it is about people, and a rate is about person-time, which a treatment can change",
      instead = "a Surv() outcome, or the count of events by a fixed time"
    )
  ),
  crossfit = crossfit_rates, counts = count_person_time, events = describe_person_time,
  methods = rate_methods,
  keys = function(study) stats::setNames(list(study$at_risk$events), study$outcome$name),
  response = function(study) decode_response(study$outcome, study$at_risk$events),
  columns = function(study) {
    columns <- list(response_values(study$outcome, study$at_risk$events), study$at_risk$time)
    stats::setNames(columns, c(study$outcome$name, ".time"))
  },
  mean_name = function(study) "Rate", per = describe_time_unit,
  measure = function(fit) {
    levels <- setdiff(fit$study$outcome$levels[2], c("1", "TRUE"))
    paste("rate of", paste(c(shown_name(fit, fit$study$outcome$name), levels), collapse = " = "))
  }
)
