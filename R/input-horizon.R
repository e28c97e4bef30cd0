# The outcome that a study's follow-up gives at a horizon.

# The study at a horizon. `y` is NA for a row censored before it.
with_horizon <- function(study, horizon) {
  horizon <- read_horizon(horizon, study$follow_up$time, study$follow_up$units)
  time <- tied_times(study$follow_up$time, horizon)
  study$follow_up[c("time", "horizon")] <- list(time, horizon)
  status <- study$follow_up$status
  study$y <- switch(study$follow_up$measure,
    risk = as.double(status == 1L & time <= horizon),
    rmst = pmin(time, horizon),
    rmtl = pmax(horizon - time, 0) * (status == 1L)
  )
  study$y[status == 0L & time < horizon] <- NA
  check_follow_up(study)
  study
}

# Refuse a horizon or a measure about which the follow-up says nothing.
check_follow_up <- function(study) {
  follow_up <- study$follow_up
  horizon <- follow_up$horizon
  for (arm in seq_len(arm_count(study))) {
    rows <- study$arm == arm - 1L
    if (max(follow_up$time[rows]) < horizon && anyNA(study$y[rows])) {
      abort(
        "horizon", "`horizon` is ", format(horizon), ", beyond the follow-up of the ",
        arm_names(study)[arm], " arm, which ends at ", format(max(follow_up$time[rows])),
        ". Choose an earlier one, in the unit of the times."
      )
    }
  }
  ended <- unique(follow_up$status[follow_up$time < horizon])
  if (follow_up$measure == "rmst" && 2L %in% ended) {
    abort(
      "unsupported", "`measure = \"rmst\"` cannot be used with competing events, since the time ",
      "to one cause is not defined after another. Use `measure = \"rmtl\"`, the time lost to it, ",
      "or `\"risk\"`, or count every cause as the event."
    )
  }
  if (min(study$y, na.rm = TRUE) == max(study$y, na.rm = TRUE)) {
    abort(
      "horizon", "The outcome ", in_ticks(study$outcome$name), " is the same in every row at the ",
      "`horizon` of ", format(horizon),
      if (1L %in% ended) ". Choose an earlier" else ": no event comes before it. Choose a later",
      " one, and check the coding of the status."
    )
  }
}
