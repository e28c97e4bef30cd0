# A time to an event, and the options that go with one.

# Refuse the options about follow-up that this outcome would ignore. `options`: the arguments
# `horizon`, `measure`, `censoring` and `missing_outcome`.
check_follow_up_options <- function(source, options, blueprint) {
  name <- in_ticks(term_name(blueprint$outcome$expression))
  adjusts <- options$missing_outcome == "adjust"
  is_time <- inherits(source$y, "Surv")
  known <- blueprint$codings$outcome
  if (!is.null(known) && is_time != identical(known$kind, "Surv")) {
    abort("outcome", "The outcome ", name, " is a Surv() in only one of the fit's data and these.")
  }
  if (is_time && adjusts) {
    abort(
      "unsupported", "`missing_outcome = \"adjust\"` is not for a Surv() outcome, whose ",
      "censoring is always adjusted for. To keep a row without follow-up, censor it when it ",
      "was last seen, which may be time 0."
    )
  }
  is_followed <- is_time || !is.null(source$visits)
  for (option in c(if (!is_followed) "horizon", if (!is_time) "measure")) {
    if (!is.null(options[[option]])) {
      abort(
        "argument", in_ticks(option), " is for a time to an event, but the outcome ", name,
        " is not one. Write it as Surv(time, status), or leave ", in_ticks(option), " out."
      )
    }
  }
  if (!is.null(options$censoring) && !adjusts && !is_followed) {
    abort(
      "argument", "`censoring` needs a Surv() outcome, or `missing_outcome = \"adjust\"`. ",
      "Otherwise rows without the outcome are dropped, and there is nothing to model."
    )
  }
}

# Give a study its `follow_up`, `family` and `y`. `options`: the arguments `family`, `horizon` and
# `measure`, and any `units` of a fit.
read_follow_up <- function(study, x, status, options) {
  subject <- paste("The outcome", in_ticks(study$outcome$name))
  units <- attr(x, "inputAttributes")$time$units
  time <- as_numbers(unclass(x)[, 1], study$outcome$name)
  time <- tied_times(without_clock_changes(time, units), 0)
  if (min(time) < 0) {
    abort(
      "outcome", subject, " has negative times in ", counted(sum(time < 0), "row"),
      ". Time runs from the start of follow-up: correct them."
    )
  }
  measure <- options$measure %||% "risk"
  study$family <- if (measure == "risk") "binomial" else "gaussian"
  if (!is.null(options$family) && options$family != study$family) {
    abort(
      "argument", "`family` cannot be ", options$family, " with `measure = \"", measure,
      "\"`. Leave it out: for a Surv() outcome, `measure` decides it."
    )
  }
  level <- as.integer(unclass(x)[, 2]) + 1L
  study$follow_up <- list(
    time = time, status = status$roles[level], horizon = NA, measure = measure,
    event = status$event, units = units,
    coding = c(status, list(count = tabulate(level, length(status$roles))))
  )
  horizon <- options$horizon
  if (!is.null(units) && !is.null(options$units)) horizon <- .difftime(horizon, options$units)
  with_horizon(study, horizon)
}

# Give times that differ only by rounding one value, as `survival::survfit()` does. `anchors`:
# values, such as the horizon, that times near them take.
tied_times <- function(time, anchors = NULL) {
  tolerance <- sqrt(.Machine$double.eps) * mean(abs(unique(time[is.finite(time)])))
  values <- sort(unique(c(time, anchors)))
  is_new <- c(TRUE, diff(values) > tolerance)
  if (!isFALSE(all(is_new))) {
    return(time)
  }
  group <- cumsum(is_new)
  replace(values[is_new], group[match(anchors, values)], anchors)[group[match(time, values)]]
}

# The horizon, in the units of the times.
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
    horizon <- signif(as.double(horizon, units = units), 14)
  }
  check_number(horizon, "horizon", 0, open = c("lower", "upper"))
}
