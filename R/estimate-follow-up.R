# The events and unknown outcomes in a contrast's arms, and whether too few were observed. `fit`: a
# `"cit"` object whose study has `follow_up` or unknown outcomes. Returns a data frame with a row
# for each group. For missing outcomes, the `censored` columns count the rows without one, and the
# `events` columns are NA if it is continuous.
follow_up_columns <- function(fit, rows) {
  study <- fit$study
  unknown <- is.na(study$y)
  is_timed <- !is.null(study[["follow_up"]])
  own <- lapply(fit$contrast, function(arm) {
    lapply(unname(rows), function(group) group[study$arm[group] == arm])
  })
  # A row for each group, and a column for each arm of the contrast.
  by_arm <- function(values, summary = sum) {
    do.call(cbind, lapply(own, function(groups) {
      unlist(lapply(groups, function(group) summary(values[group])))
    }))
  }
  events <- by_arm(if (is_timed) {
    as.double(follow_up_endings(study) == endings[["event"]])
  } else {
    replace(study$y, unknown, 0)
  })
  if (!is_timed && study$family == "gaussian") events[] <- NA
  lost <- by_arm(unknown)
  followed <- by_arm(if (is_timed) study$follow_up$time >= study$follow_up$horizon else !unknown)
  unobservable <- by_arm(fit$completed$unobservable %||% logical(length(unknown)), mean)
  arms <- arm_names(study)[fit$contrast + 1L]
  if (has_several_arms(study)) arms <- in_quotes(arms)
  list2DF(list(
    events_treated = unname(events[, 1]), events_control = unname(events[, 2]),
    censored_treated = unname(lost[, 1]), censored_control = unname(lost[, 2]),
    caution = vapply(seq_along(rows), function(group) {
      few_staying_caution(fit, lapply(own, `[[`, group), arms) %||%
        few_observed_caution(followed[group, ], lost[group, ], arms, is_timed) %||%
        unobservable_caution(unobservable[group, ], arms, is_timed) %||% NA_character_
    }, "")
  ))
}

# A caution where a few rows must stand for many whose outcome is unknown. `followed`, `lost`: the
# rows observed to the end, and those whose outcome is unknown. `is_timed`: whether the outcome is a
# censored time.
few_observed_caution <- function(followed, lost, arms, is_timed) {
  few <- lost > followed * ifelse(followed < 10, 0.5, 19)
  if (!any(few)) {
    return(NULL)
  }
  counts <- listing(paste(with_commas(followed), "in the", arms, "arm")[few])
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

# A caution where many outcomes come from a model alone, whose error the interval leaves out.
# `shares`: the share of the rows that had almost no chance of being observed.
unobservable_caution <- function(shares, arms, is_timed) {
  shares[is.na(shares)] <- 0
  if (max(shares) > 0.1) {
    paste0(
      "About ", round(100 * max(shares)), "% of its ", arms[which.max(shares)],
      " rows had almost no chance of ",
      if (is_timed) "being followed to the horizon" else "having their outcome recorded",
      ", so the effect rests on extrapolation. ",
      if (is_timed) "Use an earlier `horizon`, or restrict the data." else "Restrict the data."
    )
  }
}
