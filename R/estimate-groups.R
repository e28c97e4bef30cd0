# The effects in any groups of rows: a tree's nodes, planned subgroups, or a model's sorted groups.
#
# A set of estimates is a list with each one's value `yval`, its `se` and its `df`. A fit's frame is
# one. In detail it also has their `covariance`, and the rows' `influence` on each.

# The effect of the fit's contrast in each group, with the rules for small arms and the cautions.
# Returns a list: the `columns` of their table, and what the core said of them and of its models.
# With `details`, also the `estimates` of the groups that are single cells, and by row the `scores`,
# `score` and `chances` under its cell's models.
group_effects <- function(fit, groups, details = FALSE, data = fit_data(fit)) {
  study <- fit$study
  treatment <- treatment_of(study)
  is_in_core <- sampling_of(study)$is_in_core(study)
  is_hazard <- fit$settings$scale == "hazard"
  effects <- treatment$effects(
    data, groups, details || !is_in_core || is_hazard, fit$settings$control
  )
  if (!is_in_core) effects <- with_design_variances(effects, study, groups)
  if (is_hazard) effects <- with_hazard_ratios(effects, fit, groups)
  counts <- outcome_of(study)$counts(fit, group_members(groups))
  effects$columns <- treatment$columns(fit, effects$nodes, counts, group_members(groups))
  if (details) {
    cells <- groups$last == seq_along(groups$last)
    effects$estimates <- lapply(own_parts(effects$columns), `[`, cells)
    unknown <- is.na(effects$estimates$se)
    effects$covariance[unknown, ] <- effects$covariance[, unknown] <- NA
    effects$estimates$covariance <- effects$covariance
    effects$estimates$influence <- score_influence(study, groups, effects, cells)
    effects$estimates$is_dependent <- is.finite(design_freedom(study, groups$rows))
  }
  effects
}

# A design object replaces the part of each variance that is owed to sampling. The allowance for
# small arms and the degrees of freedom stay.
with_design_variances <- function(effects, study, groups) {
  nodes <- effects$nodes
  known <- which(!is.na(nodes$se))
  if (length(known) == 0) {
    return(effects)
  }
  influence <- effects$influence
  weights <- score_weights(study)[influence$row]
  influence$shares <- weights / stats::ave(weights, influence$column, FUN = sum)
  influence[c("column", "width", "height")] <-
    list(match(influence$column, known), length(known), length(study$arm))
  covariance <- matrix(NA_real_, length(nodes$se), length(nodes$se))
  covariance[known, known] <- design_covariance(study, influence)
  diag(covariance) <- diag(covariance) + nodes$allowance
  cells <- groups$last == seq_along(groups$last)
  effects$nodes$se <- sqrt(diag(covariance))
  effects$covariance <- covariance[cells, cells, drop = FALSE]
  effects
}

# Each row's influence on its cell's effect, in large samples.
score_influence <- function(study, groups, effects, cells) {
  rows <- groups$rows
  weights <- score_weights(study)[rows]
  shares <- weights / stats::ave(weights, groups$cell, FUN = sum)
  values <- shares * (effects$score[rows] - effects$nodes$yval[groups$cell])
  values[is.na(values)] <- 0
  sparse_matrix(seq_along(rows), cumsum(cells)[groups$cell], values, length(rows), sum(cells))
}

is_ratio <- function(fit) fit$settings$scale != "difference"

# For how many people, or how much time, a table gives its means; and what that makes of its
# effects.
shown_per <- function(fit) fit$settings[["per"]] %||% 1

effect_multiple <- function(fit) if (is_ratio(fit)) 1 else shown_per(fit)
