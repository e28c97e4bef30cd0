# An outcome that some rows lack. Censored times and visits refine this.

# The most that a row's inverse chance of being observed may be. It grows with the rows, so that its
# bias vanishes.
weight_limit <- function(rows) max(20, sqrt(length(rows)) / 2)

# The pseudo-outcome for outcomes that are missing at random. Returns a list of numeric vectors, by
# row of the study: the pseudo-outcome `y`, and the `chance` of being observed to the end.
complete_missing <- function(study, part) {
  seen <- !is.na(study$y)
  y <- replace(study$y, !seen, 0)
  own_arm <- cbind(seq_along(y), study$arm + 1L)
  terms <- learning_terms(study)
  expected <- crossfit_regression(study, part, terms, study$family, y, seen)[own_arm]
  terms <- learning_terms(study, study[["censoring"]])
  chance <- crossfit_regression(study, part, terms, "binomial", seen)[own_arm]
  share_seen <- vapply(seq_len(arm_count(study)) - 1L, function(arm) {
    rows <- part$rows[study$arm[part$rows] == arm]
    max(sum(seen[rows]), 1) / length(rows)
  }, 0)
  least <- pmin(1 / weight_limit(part$rows), share_seen / 2)[study$arm + 1L]
  list(y = expected + seen * (y - expected) / pmax(chance, least), chance = chance)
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

# The events and unknown outcomes in a contrast's arms, and whether too few were observed. `events`
# and `followed` are by row. `first_caution` is a function of a group's rows by arm and the arms'
# names, for a graver cause than these.
count_unknown <- function(fit, members, events, followed, is_timed,
                          first_caution = function(own, arms) NULL) {
  study <- fit$study
  unknown <- is.na(study$y)
  own <- lapply(fit$contrast, function(arm) {
    lapply(unname(members), function(group) group[study$arm[group] == arm])
  })
  # A row for each group, and a column for each arm of the contrast.
  by_arm <- function(values, summary = sum) {
    unname(do.call(cbind, lapply(own, function(groups) {
      unlist(lapply(groups, function(group) summary(values[group])))
    })))
  }
  events <- by_arm(events)
  lost <- by_arm(unknown)
  followed <- by_arm(followed)
  unobservable <- by_arm(fit$completed$unobservable %||% logical(length(unknown)), mean)
  arms <- arm_words(study)[fit$contrast + 1L]
  list(
    events_treated = events[, 1], events_control = events[, 2],
    censored_treated = lost[, 1], censored_control = lost[, 2],
    caution = vapply(seq_along(members), function(group) {
      first_caution(lapply(own, `[[`, group), arms) %||%
        few_observed_caution(followed[group, ], lost[group, ], arms, is_timed) %||%
        unobservable_caution(unobservable[group, ], arms, is_timed) %||% NA_character_
    }, "")
  )
}

count_missing <- function(fit, members, ...) {
  y <- fit$study$y
  events <- if (fit$study$family == "gaussian") y * NA_real_ else replace(y, is.na(y), 0)
  count_unknown(fit, members, events, !is.na(y), FALSE, ...)
}

# How many outcomes are unknown, and what is assumed of them.
describe_unknown <- function(study, what, brief) {
  unknown <- sum(is.na(study$y))
  if (unknown == 0) {
    return(paste("none", what))
  }
  given <- c(study[["censoring"]]$label, "the treatment and covariates")[1]
  paste0(
    with_commas(unknown), " (", as_percent(unknown / length(study$y)), ") ", what,
    if (!brief) paste(", assumed at random given", given)
  )
}

incomplete_outcome <- list(
  name = "missing", label = "censored or missing outcomes",
  supports = c(usual_features, usual_sampling),
  complete = complete_missing, counts = count_missing, methods = missing_outcome_methods,
  losses = function(fit, brief) describe_unknown(fit$study, "missing and adjusted for", brief)
)
