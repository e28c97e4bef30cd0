# The survival curves that a table of planned subgroups carries in place of the rows behind them.

# Returns a list by term of data frames, as from `survival_curves()`; or NULL without a time to an
# event. Curves that cannot be made must not cost the table, so their reason is kept for the plot.
planned_curves <- function(fit, table, terms, level) {
  if (is.null(fit$study[["follow_up"]])) {
    return(NULL)
  }
  # Planned subgroups use the root's models.
  fit$candidate <- 1L
  fit$where[] <- 1L
  fit$settings$control$progress <- FALSE
  tryCatch(causalit_error = conditionMessage, {
    check_verb(fit, "arm_plots")
    fit$completed$hazard_scores <- if (!has_history(fit$study)) {
      curve_scores(fit, seq_along(fit$where))
    }
    lapply(terms, function(term) {
      own <- table[table$term == term$term, ]
      count <- length(term$rule)
      groups <- list(
        rows = seq_along(term$group), group = term$group,
        means = reported_means(fit, own, rep(seq_len(count), each = nrow(own) / count))
      )
      at_round_times(survival_curves(fit, groups, level), fit, groups)
    })
  })
}

# A curve steps at patients' own times. These are about a hundred round ones.
at_round_times <- function(curves, fit, groups) {
  follow_up <- fit$study$follow_up
  time <- signif(pretty(c(0, follow_up$horizon), 100), 12)
  time <- c(time[time < follow_up$horizon], follow_up$horizon)
  by_curve <- unname(split(curves, curves[c("arm", "group")]))
  data.frame(row.names = NULL, do.call(rbind, lapply(by_curve, function(curve) {
    own <- curve_rows(fit, groups, curve$group[1], curve$arm[1])
    counts <- count_at_risk(follow_up$time[own], time)
    replace(curve[findInterval(time, curve$time), ], c("time", "n_risk"), list(time, counts))
  })))
}
