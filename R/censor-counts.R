#' Each arm's events and unknown outcomes in some groups, and whether too few were observed
#'
#' @param fit A `"cit"` object whose study has `follow_up` or unknown outcomes.
#' @param rows List of integer vectors: each group's rows.
#' @return A data frame with a row for each group. For missing outcomes, the `censored` columns
#'   count the rows without one, and the `events` columns are NA if it is continuous.
#' @noRd
follow_up_columns <- function(fit, rows) {
  study <- fit$study
  unknown <- is.na(study$y)
  is_timed <- !is.null(study[["follow_up"]])
  # A row for each arm, treated first, and a column for each group.
  total <- function(values) {
    by_arm <- lapply(1:0, function(arm) {
      in_arm <- values * (study$arm == arm)
      unlist(lapply(unname(rows), function(group) sum(in_arm[group])))
    })
    do.call(rbind, by_arm)
  }
  events <- total(if (is_timed) {
    as.double(follow_up_endings(study) == endings[["event"]])
  } else {
    replace(study$y, unknown, 0)
  })
  if (!is_timed && study$family == "gaussian") events[] <- NA
  lost <- total(unknown)
  followed <- total(if (is_timed) study$follow_up$time >= study$follow_up$horizon else !unknown)
  unobservable <- total(fit$completed$unobservable %||% 0) / pmax(total(1), 1)
  data.frame(
    events_treated = events[1, ], events_control = events[2, ],
    censored_treated = lost[1, ], censored_control = lost[2, ],
    caution = vapply(seq_along(rows), function(group) {
      few_observed_caution(followed[, group], lost[, group], is_timed) %||%
        unobservable_caution(unobservable[, group], is_timed) %||% NA_character_
    }, "")
  )
}

#' A caution where a few rows must stand for many whose outcome is unknown
#'
#' @param followed,lost Integer vectors, treated then control: the rows observed to the end, and
#'   those whose outcome is unknown.
#' @param is_timed Logical: whether the outcome is a censored time.
#' @return A string, or NULL.
#' @noRd
few_observed_caution <- function(followed, lost, is_timed) {
  few <- lost > followed * ifelse(followed < 10, 0.5, 19)
  if (!any(few)) {
    return(NULL)
  }
  counts <- listing(paste(with_commas(followed), c("treated", "control"))[few])
  if (is_timed) {
    paste0(
      "Few of its rows remain under observation at the horizon (", counts, "), so the effect ",
      "rests on the models of censoring and of the event. Use an earlier `horizon`."
    )
  } else {
    paste0(
      "Few of its outcomes were observed (", counts, "), so the effect rests on the model of the ",
      "missing ones. Use larger subgroups, or more data."
    )
  }
}

#' A caution where many outcomes come from a model alone, whose error the interval leaves out
#'
#' @param shares Numeric vector, treated then control: the share of the rows that had almost no
#'   chance of being observed.
#' @inheritParams few_observed_caution
#' @return A string, or NULL.
#' @noRd
unobservable_caution <- function(shares, is_timed) {
  if (max(shares) > 0.1) {
    paste0(
      "About ", round(100 * max(shares)), "% of its ", c("treated", "control")[which.max(shares)],
      " rows had almost no chance of ",
      if (is_timed) "being followed to the horizon" else "having their outcome recorded",
      ", so the effect rests on extrapolation. ",
      if (is_timed) "Use an earlier `horizon`, or restrict the data." else "Restrict the data."
    )
  }
}
