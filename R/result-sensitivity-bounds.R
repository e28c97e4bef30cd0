# How far a missed confounder could move some effects (Chernozhukov and others, "Long Story Short").
# The bias is at most `bias_factor()` times the root mean squares of the residuals and their
# weights.

bias_factor <- function(outcome, treatment = outcome) sqrt(outcome * treatment / (1 - treatment))

# The one share, of both variances, that gives the same bias as two different ones.
equivalent_share <- function(outcome, treatment) {
  squared <- bias_factor(outcome, treatment)^2
  2 / (1 + sqrt(1 + 4 / squared))
}

# By row of a cross-fitted fit: the sampling `weight`, the `arm`, the outcome's `residual`, the
# `balancing` weight of that, and the weight in the estimand's `population`.
residual_parts <- function(fit) {
  study <- working_study(fit)
  scores <- fit_scores(fit)
  weight <- row_weights(study)
  expected <- fit$predictions$outcome[cbind(seq_along(study$arm), study$arm + 1L)]
  list(
    weight = weight, arm = study$arm, residual = study$y - expected,
    balancing = scores$balancing / weight, population = scores$population / weight
  )
}

# Each cell's `spread`, which is its bias for a factor of 1, in a column for each arm of the
# contrast; and the rows' `influence` on the logarithm of both together.
cell_spreads <- function(parts, contrast, rows, cell, count) {
  parts <- lapply(parts, `[`, rows)
  total <- function(x) as.vector(tapply(x, factor(cell, seq_len(count)), sum, default = 0))
  share <- function(x) x / total(x)[cell]
  squares <- parts$weight * parts$residual^2 * (parts$arm %in% contrast)
  by_arm <- lapply(contrast, function(arm) parts$weight * parts$balancing^2 * (parts$arm == arm))
  population <- parts$weight * parts$population
  influence <- (share(squares) + share(by_arm[[1]] + by_arm[[2]])) / 2 - share(population)
  influence[!is.finite(influence)] <- 0
  list(
    spread = sqrt(total(squares) * do.call(cbind, lapply(by_arm, total))) / total(population),
    influence = sparse_matrix(seq_along(rows), cell, influence, length(rows), count)
  )
}

# What bounds the effects in the cells of `groups`, and the differences between those `compared`.
# `table` has the cells' reported columns. Returns a data frame, with ratios on the log scale: the
# cells `a` and `b`, the `value`, its margins `below` and `above`, each cell's `spread`, and the
# covariances of the value and the spreads, over the value's variance.
bounded_effects <- function(fit, parts, groups, table, level, compared = TRUE,
                            is_searched = FALSE) {
  estimates <- group_effects(fit, groups, TRUE)$estimates
  count <- nrow(table)
  cell <- cumsum(groups$last == seq_along(groups$last))[groups$cell]
  cells <- cell_spreads(parts, fit$contrast, groups$rows, cell, count)
  ends <- table[c("conf.low", "estimate", "conf.high")]
  influence <- estimates$influence
  if (is_ratio(fit)) {
    ends[] <- lapply(ends, function(x) log(replace(x, which(x <= 0), NA)))
    cells$spread <- cells$spread / cbind(table$mean_treated, table$mean_control)
    influence$value <- influence$value / table$estimate[influence$column]
    estimates <- logged_estimates(replace(estimates, "yval", list(exp(ends$estimate))))
  }
  influence$value[!is.finite(influence$value)] <- 0
  known <- which(!is.na(ends$conf.low) & compared)
  pairs <- which(lower.tri(diag(length(known))), arr.ind = TRUE)
  a <- c(seq_len(count), known[pairs[, "col"]])
  # A single effect is compared with a cell that is 0 in everything.
  b <- c(rep(count + 1L, count), known[pairs[, "row"]])
  at <- function(x, i) c(x, 0)[i]
  effects <- data.frame(
    a, b, value = ends$estimate[a] - at(ends$estimate, b),
    below = (ends$estimate - ends$conf.low)[a] + at(ends$conf.high - ends$estimate, b),
    above = (ends$conf.high - ends$estimate)[a] + at(ends$estimate - ends$conf.low, b)
  )
  # No covariance allows for a search, so there the two intervals' margins are added.
  paired <- which(b <= count)
  if (!is_searched && length(paired) > 0) {
    picks <- diag(count)
    loadings <- picks[a[paired], , drop = FALSE] - picks[b[paired], , drop = FALSE]
    apart <- combined_estimates(estimates, loadings)
    effects[paired, c("below", "above")] <- interval_limits(apart, level)$conf.high - apart$yval
  }
  effects$spread_a <- cells$spread[a, , drop = FALSE]
  effects$spread_b <- rbind(cells$spread, 0)[b, , drop = FALSE]
  both <- sparse_bind(list(influence, cells$influence))
  cbind(effects, relative_covariances(design_covariance(fit$study, both, groups$rows), a, b))
}

# `covariance` is that of the cells' effects, and then of the logarithms of their spreads.
relative_covariances <- function(covariance, a, b) {
  count <- nrow(covariance) / 2
  padded <- matrix(0, 2 * count + 2, 2 * count + 2)
  padded[-c(1, 2) * (count + 1), -c(1, 2) * (count + 1)] <- covariance
  at <- function(i, j) padded[cbind(i, j)]
  with_value <- function(j) at(a, j) - at(b, j)
  spread_a <- a + count + 1
  spread_b <- b + count + 1
  relative <- cbind(
    va = with_value(spread_a), vb = with_value(spread_b), aa = at(spread_a, spread_a),
    ab = at(spread_a, spread_b), bb = at(spread_b, spread_b)
  ) / (with_value(a) - with_value(b))
  replace(relative, !is.finite(relative), 0)
}

# How far an effect could move down (`sign` -1) or up (1). A ratio r is possible as long as the
# treated mean less r times the control mean could be 0, which is a quadratic in r.
bias_reach <- function(factor, spread, sign, ratio) {
  if (!ratio) {
    return(factor * sqrt(rowSums(spread^2)))
  }
  left <- 1 - (factor * spread)^2
  log(1 + sqrt(pmax(1 - left[, 1] * left[, 2], 0))) - log(pmax(left[, 1 + (sign > 0)], 0))
}

# One end of the effects' bounds, as a list: the `bound`, and its confidence `limit`. That also
# allows for the error in the spreads.
bound_end <- function(effects, factor, sign, ratio) {
  a <- sign * bias_reach(factor, effects$spread_a, sign, ratio)
  b <- sign * bias_reach(factor, effects$spread_b, -sign, ratio)
  variance <- with_spread_error(effects, a, b)
  margin <- if (sign > 0) effects$above else effects$below
  bound <- effects$value + a + b
  list(bound = bound, limit = bound + sign * margin * sqrt(pmax(variance, 1, na.rm = TRUE)))
}

with_spread_error <- function(effects, a, b) {
  1 + 2 * (a * effects$va + b * effects$vb + a * b * effects$ab) + a^2 * effects$aa +
    b^2 * effects$bb
}

# The least share, of both variances, at which the `end` "bound" or "limit" reaches no effect.
robustness_values <- function(effects, end, ratio) {
  reaches_null <- function(share) {
    ends <- lapply(
      c(-1, 1), bound_end, effects = effects, factor = bias_factor(share), ratio = ratio
    )
    ifelse(effects$value > 0, ends[[1]][[end]] <= 0, ends[[2]][[end]] >= 0)
  }
  share <- numeric(nrow(effects))
  for (step in 2^-(1:45)) share <- share + step * !reaches_null(share + step)
  share
}
