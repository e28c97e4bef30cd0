# Hazard ratios in groups of rows: a Cox model of the treatment alone, up to the horizon, weighted
# for confounding and with a robust variance.

# Put them in the place of the `effects` that the core gave, in detail. The means, the counts, the
# cautions and the degrees of freedom stay.
with_hazard_ratios <- function(effects, fit, groups) {
  study <- fit$study
  weights_from <- function(chances) {
    row_tilt(chances, study$arm, study, fit$settings)$balancing * row_weights(study)
  }
  weights <- weights_from(effects$chances)
  found <- lapply(group_members(groups), function(rows) {
    is_whole <- length(rows) == length(groups$rows)
    rows <- rows[study$arm[rows] %in% fit$contrast]
    cox_effect(fit, rows, (if (is_whole) weights_from(effects$root_chances) else weights)[rows])
  })
  ratio <- unname(vapply(found, `[[`, 0, "ratio"))
  influence <- sparse_matrix(
    match(unlist(lapply(found, `[[`, "rows")), groups$rows),
    rep(seq_along(found), lengths(lapply(found, `[[`, "rows"))),
    as.double(unlist(lapply(found, `[[`, "influence"))), length(groups$rows), length(found)
  )
  covariance <- design_covariance(study, influence, groups$rows)
  cells <- groups$last == seq_along(groups$last)
  effects$covariance <- covariance[cells, cells, drop = FALSE]
  effects$nodes$yval <- ratio
  effects$nodes$se <- replace(sqrt(diag(covariance)), is.na(ratio + effects$nodes$se), NA)
  for (j in which(cells)) {
    rows <- groups$rows[groups$cell == j]
    effects$score[rows] <- ratio[j]
    own <- found[[j]]$rows
    shares <- row_weights(study)[own] / sum(row_weights(study)[rows])
    effects$score[own] <- ratio[j] + found[[j]]$influence / shares
  }
  effects
}

# Returns a list: the `ratio`, and its `influence` from each of the `rows`. A competing event ends
# the follow-up, so the hazard is the cause's own.
cox_effect <- function(fit, rows, weights) {
  follow_up <- fit$study$follow_up
  rows <- rows[which(weights > 0)]
  weights <- weights[which(weights > 0)]
  time <- pmin(follow_up$time[rows], follow_up$horizon)
  event <- follow_up_endings(fit$study)[rows] == endings[["event"]]
  treated <- fit$study$arm[rows] == fit$contrast[["arm"]]
  # The ratio is finite only if each arm has an event while the other is still followed.
  is_informed <- function(own) any(event & own & time <= max(time[!own], -Inf))
  if (!is_informed(treated) || !is_informed(!treated)) {
    return(list(ratio = NA_real_, rows = integer(), influence = numeric()))
  }
  model <- survival::coxph(
    survival::Surv(time, event) ~ treated,
    weights = weights / mean(weights), robust = FALSE, x = TRUE
  )
  ratio <- exp(unname(stats::coef(model)))
  list(ratio = ratio, rows = rows, influence = ratio * unname(stats::residuals(model, "dfbeta")))
}
