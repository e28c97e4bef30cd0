# Outcomes that are not known for everyone: times to an event, and outcomes lost to follow-up.

#' Run a function in an environment that has `Surv()`, whether or not survival is attached
#'
#' @param expression The outcome's code.
#' @param env Its formula's environment.
#' @param task Function of an environment.
#' @noRd
with_survival <- function(expression, env, task) {
  if (is.call(expression) && "Surv" %in% all.names(expression)) {
    need_package("survival", "A Surv() outcome")
    if (!exists("Surv", env, mode = "function")) {
      env <- list2env(list(Surv = survival::Surv), parent = env)
    }
  }
  task(env)
}

#' @inheritParams evaluate_term
#' @noRd
evaluate_outcome <- function(expression, data, env, rows) {
  evaluate <- function(env) evaluate_term(expression, data, env, rows)
  # Surv() only warns, and would read a status of 0, 1 and 2 as missing, censored and event.
  withCallingHandlers(with_survival(expression, env, evaluate), warning = function(condition) {
    if (grepl("Invalid status", conditionMessage(condition), fixed = TRUE)) {
      abort(
        "outcome", "The status in ", in_ticks(term_name(expression)), " must be 0 and 1, 1 and 2, ",
        "or logical. For competing events, make it a factor whose first level is censoring, and ",
        "name the cause with `event`."
      )
    }
  })
}

#' Refuse the options about follow-up that this outcome would ignore
#'
#' @param y The outcome's column.
#' @param options List: the arguments `horizon`, `measure`, `censoring` and `missing_outcome`.
#' @param name String: the outcome's name.
#' @noRd
check_follow_up_options <- function(y, options, name) {
  adjusts <- options$missing_outcome == "adjust"
  if (inherits(y, "Surv")) {
    check_censoring_type(attr(y, "type"), name)
    if (adjusts) {
      abort(
        "unsupported", "`missing_outcome = \"adjust\"` is not for a Surv() outcome, whose ",
        "censoring is always adjusted for. To keep rows without follow-up, censor them at time 0."
      )
    }
    return(invisible())
  }
  for (option in c("horizon", "measure")) {
    if (!is.null(options[[option]])) {
      abort(
        "argument", in_ticks(option), " is for a time to an event, but the outcome ",
        in_ticks(name), " is not one. Write it as Surv(time, status), or leave ", in_ticks(option),
        " out."
      )
    }
  }
  if (!is.null(options$censoring) && !adjusts) {
    abort(
      "argument", "`censoring` needs a Surv() outcome, or `missing_outcome = \"adjust\"`. ",
      "Otherwise rows without the outcome are dropped, and there is nothing to model."
    )
  }
}

#' @param type String: the type of a `Surv` object.
#' @param name String.
#' @noRd
check_censoring_type <- function(type, name) {
  if (type %in% c("counting", "mcounting")) {
    abort(
      "unsupported", "The outcome ", in_ticks(name), " has entry times, but left truncation and ",
      "(start, stop] rows are not supported. Give one row for each person, followed from the ",
      "time of treatment, as Surv(time, status)."
    )
  }
  if (!type %in% c("right", "mright")) {
    abort(
      "unsupported", "The outcome ", in_ticks(name), " has ", type, " censoring, but only right ",
      "censoring is supported, as in Surv(time, status)."
    )
  }
}

#' Check a time to an event, and find its value at the horizon
#'
#' @param x A `Surv` object without missing values.
#' @param name String.
#' @param arm Integer vector: the treatment as 0 and 1.
#' @param options List: the arguments `family`, `event`, `horizon` and `measure`.
#' @return A list: `values`, NA for a row censored before the horizon; `family`; and `follow_up`.
#' @noRd
read_follow_up <- function(x, name, arm, options, treatment) {
  time <- as_numbers(unclass(x)[, 1], name)
  if (min(time) < 0) {
    abort(
      "outcome", "The outcome ", in_ticks(name), " has negative times in ",
      counted(sum(time < 0), "row"), ". Time runs from the start of follow-up: correct them."
    )
  }
  causes <- read_causes(as.integer(unclass(x)[, 2]), attr(x, "states"), options$event, name)
  units <- attr(x, "inputAttributes")$time$units
  follow_up <- list(
    time = time, status = causes$status, horizon = read_horizon(options$horizon, time, units),
    measure = c(options$measure, "risk")[1], event = causes$event, units = units
  )
  is_risk <- follow_up$measure == "risk"
  family <- if (is_risk) "binomial" else "gaussian"
  if (!is.null(options$family) && options$family != family) {
    abort(
      "argument", "`family` cannot be ", options$family, " with `measure = \"", follow_up$measure,
      "\"`. Leave it out: for a Surv() outcome, `measure` decides it."
    )
  }
  horizon <- follow_up$horizon
  values <- if (is_risk) as.double(causes$status == 1L & time <= horizon) else pmin(time, horizon)
  if (follow_up$measure == "rmtl") values <- (horizon - values) * (causes$status == 1L)
  values[causes$status == 0L & time < horizon] <- NA
  check_follow_up(follow_up, values, arm, name, arm_names(list(treatment = treatment)))
  list(values = values, family = family, follow_up = follow_up)
}

#' The study at another horizon
#'
#' @param study List from `read_study()`, with a time to an event.
#' @param horizon Any object: as the argument of `cit()`.
#' @noRd
with_horizon <- function(study, horizon) {
  follow_up <- study$follow_up
  x <- structure(cbind(follow_up$time, follow_up$status), states = c("1", "2"))
  horizon <- read_horizon(horizon, follow_up$time, follow_up$units)
  options <- list(event = "1", horizon = horizon, measure = follow_up$measure)
  study$y <- read_follow_up(x, study$outcome$name, study$arm, options, study$treatment)$values
  study$follow_up$horizon <- horizon
  study
}

#' Code each row as censored (0), the event of interest (1) or a competing event (2)
#'
#' @param status Integer vector: 0, or a position in `states`.
#' @param states Character vector of causes, or NULL if the status was not a factor.
#' @param event The cause of interest, or NULL.
#' @param name String.
#' @return A list: the `status`, and the `event` by name.
#' @noRd
read_causes <- function(status, states, event, name) {
  if (is.null(states)) {
    if (!is.null(event)) {
      abort(
        "argument", "`event` names one of several causes, but the status in ", in_ticks(name),
        " is not a factor. Leave `event` out, or write Surv(time, factor(status))."
      )
    }
    return(list(status = status))
  }
  misplaced <- grepl("^(cens(or.*)?|alive|none|no event|event.free|0)$", fold_case(trim(states)))
  if (any(misplaced) || length(states) == 0) {
    abort(
      "outcome", "The first level of the status in ", in_ticks(name), " is taken as censoring, ",
      "which leaves ", if (any(misplaced)) in_quotes(states[misplaced][1]) else "nothing",
      " as an event. Put the level for censoring first, as with relevel()."
    )
  }
  if (is.null(event) && length(states) == 1) event <- states
  if (is.null(event)) {
    abort(
      "argument", "The outcome ", in_ticks(name), " has competing events: ",
      listing(in_quotes(states)), ". Name the cause of interest with `event`."
    )
  }
  position <- if (is.atomic(event) && length(event) == 1) match_labels(event, states) else NA
  if (is.na(position)) {
    refuse(event, "event", paste0(
      "one of the causes ", toString(in_quotes(states)), " (the status's first level is censoring)"
    ))
  }
  list(status = (status > 0L) * (1L + (status != position)), event = states[position])
}

#' The horizon, in the units of the times
#'
#' @param horizon Any object.
#' @param time Numeric vector.
#' @param units String, or NULL if the times are plain numbers.
#' @noRd
read_horizon <- function(horizon, time, units) {
  if (is.null(horizon)) {
    quantiles <- signif(stats::quantile(time, c(0.25, 0.5, 0.75, 0.9, 1), names = FALSE), 4)
    abort(
      "argument", "A Surv() outcome needs `horizon`, the time at which effects are measured. ",
      "Choose one that matters, and at which many are still followed. Quantiles of follow-up",
      if (!is.null(units)) paste(" in", units), ": ",
      toString(paste(c("25%", "50%", "75%", "90%", "longest"), quantiles)), "."
    )
  }
  if (inherits(horizon, "difftime")) {
    if (is.null(units)) {
      abort(
        "argument", "`horizon` is in ", units(horizon), ", but the times are plain numbers whose ",
        "unit is not known. Give `horizon` as a number in their unit."
      )
    }
    # Rounding in the change of unit must not move the horizon past a tied time.
    if (units(horizon) != units) horizon <- signif(as.double(horizon, units = units), 14)
    horizon <- as.double(horizon)
  }
  check_number(horizon, "horizon", 0, open = c("lower", "upper"))
}

#' Refuse a horizon or a measure about which the follow-up says nothing
#'
#' @param follow_up List: as in the study.
#' @param values Numeric vector: the outcome at the horizon.
#' @inheritParams read_follow_up
#' @noRd
check_follow_up <- function(follow_up, values, arm, name, arms) {
  horizon <- follow_up$horizon
  for (a in seq_along(arms) - 1L) {
    longest <- max(follow_up$time[arm == a])
    if (longest < horizon && anyNA(values[arm == a])) {
      abort(
        "horizon", "`horizon` is ", format(horizon), ", beyond the follow-up of the ",
        arms[a + 1], " arm, which ends at ", format(longest),
        ". Choose an earlier one, in the unit of the times."
      )
    }
  }
  if (follow_up$measure == "rmst" && any(follow_up$status == 2L & follow_up$time < horizon)) {
    abort(
      "unsupported", "`measure = \"rmst\"` cannot be used with competing events, since the time ",
      "to one cause is not defined after another. Use `measure = \"rmtl\"`, the time lost to it, ",
      "or `\"risk\"`, or count every cause as the event."
    )
  }
  if (min(values, na.rm = TRUE) == max(values, na.rm = TRUE)) {
    none <- !any(follow_up$status == 1L & follow_up$time < horizon)
    abort(
      "horizon", "The outcome ", in_ticks(name), " is the same in every row at the `horizon` of ",
      format(horizon), if (none) ": no event comes before it. Choose a later one, and check the "
      else ". Choose an earlier one, and check the ", "coding of the status."
    )
  }
}

#' Check an outcome that some rows lack
#'
#' @param x A plain column.
#' @inheritParams read_follow_up
#' @return As `read_outcome()`.
#' @noRd
read_partial_outcome <- function(x, name, arm, options, treatment) {
  seen <- which(!is.na(x))
  for (a in setdiff(arm, arm[seen])) {
    abort(
      "outcome", "The outcome ", in_ticks(name), " is missing in every ",
      arm_names(list(treatment = treatment))[a + 1], " row, so no model can stand in for it."
    )
  }
  outcome <- read_outcome(take_rows(x, seen), name, options$family, options$event)
  outcome$values <- replace(rep(NA_real_, length(x)), seen, outcome$values)
  outcome
}
