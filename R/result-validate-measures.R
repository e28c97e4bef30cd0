# Fixed predictions against a cohort's scores: their calibration, and the value of a rule.

# A division of the rows is each one's `group`, from 1, and each group's `term`.
leaf_division <- function(fit, nodes) {
  leaves <- node_numbers(fit)[is_leaf(fit)]
  present <- leaves %in% nodes
  list(group = match(nodes, leaves[present]), term = subgroup_labels(fit)[present])
}

# Equal predictions stay together, so there may be fewer groups than `count`.
sorted_division <- function(predicted, population, count) {
  ranks <- population_ranks(signif(predicted, 10), population)
  group <- dense_ranks(pmax(pmin(floor(count * ranks), count - 1), 0))
  list(group = group, term = if (max(group) > 1) group_names(max(group)) else "all rows")
}

calibration_table <- function(view, scores, predicted, division, level) {
  effects <- group_effects(view, as_groups(division$group))
  # The last column serves a group with none of the estimand's population.
  sums <- rowsum(
    cbind(scores$population * predicted, scores$population, predicted, 1), division$group
  )
  data.frame(
    term = division$term,
    predicted = ifelse(sums[, 2] > 0, sums[, 1] / sums[, 2], sums[, 3] / sums[, 4]),
    reported_columns(view, effects$columns, level)
  )
}

no_slope <- function() {
  unknown <- list(estimate = NA, std.error = NA, conf.low = NA, conf.high = NA)
  named_estimate(lapply(unknown, as.double), "slope")
}

calibration_slope <- function(view, scores, predicted, level) {
  if (is_ratio(view)) predicted <- log(predicted)
  if (!varies(predicted, scores$population)) {
    return(no_slope())
  }
  spread <- stats::sd(predicted)
  x <- cbind(1, (predicted - stats::weighted.mean(predicted, scores$population)) / spread)
  estimates <- if (is_ratio(view)) {
    regress_log_ratio(view, scores, x)
  } else {
    terms <- c(as_sparse(x), list(names = c("(Intercept)", "the predictions")))
    found <- regress_scores(view, scores, terms, seq_along(predicted), list(view$contrast))
    c(found$sets[[1]], found["covariance"])
  }
  if (is.null(estimates)) {
    return(no_slope())
  }
  named_estimate(banded_estimates(estimates, t(c(0, 1 / spread)), level, FALSE), "slope")
}

# The value of a rule and of each arm, with their differences. `chances`: matrix of rows by arms.
cohort_values <- function(fit, scores, chances, has_budget, level) {
  arms <- scores$arms / sum(scores$population)
  population <- proportions(scores$population)
  shares <- colSums(population * chances)
  rule <- rowSums(arms * chances)
  # The second part sums to 0, and is there because the shares too are estimated.
  random <- if (has_budget) {
    arms %*% shares + population * sweep(chances, 2, shares) %*% colSums(arms)
  }
  rivals <- cbind(arms, random)
  terms <- cbind(rule, rivals, rule - rivals)
  value <- colSums(terms)
  estimates <- score_sums(fit$study, value, terms - outer(population, value))
  own <- seq_len(1 + ncol(rivals))
  values <- lapply(estimates, `[`, own)
  apart <- lapply(estimates, function(x) c(NA, x[-own]))
  by_arm <- function(x) c(NA, x, if (has_budget) NA)
  data.frame(
    term = c("the rule", paste("everyone:", describe_arms(fit)), if (has_budget) "at random"),
    arm = by_arm(fit$study$treatment$levels), share = by_arm(shares),
    estimate = values$yval, std.error = values$se,
    interval_limits(values, level, bounds = mean_bounds(working_study(fit))),
    named_estimate(
      c(list(estimate = apart$yval, std.error = apart$se), interval_limits(apart, level)),
      "difference"
    ),
    row.names = NULL
  )
}
