# The one joint test: that the effect is the same in some groups, or whatever some terms.
#
# It is a score test, with the variance taken under the null. A level without events in one arm then
# counts, and a tiny one cannot fake a difference.

no_test <- data.frame(
  statistic = NA_real_, df = 0L, p.value = NA_real_, df.residual = NA_real_, ratio = NA_real_
)

# `x %*% solve(covariance) %*% x` as the `statistic`, with the covariance's `rank` and `inverse`.
quadratic_form <- function(x, covariance) {
  inverse <- pseudo_inverse(covariance, 1e-9)
  list(statistic = sum(x * (inverse %*% x)), rank = attr(inverse, "rank"), inverse = inverse)
}

# Refer a quadratic form to F, with `residual` degrees of freedom, after dividing it by `scaling`.
f_test <- function(form, residual, scaling) {
  if (form$rank == 0 || !isTRUE(residual > 0)) {
    return(replace(no_test, "df", form$rank))
  }
  ratio <- form$statistic / form$rank / scaling
  data.frame(
    statistic = form$statistic, df = form$rank,
    p.value = stats::pf(ratio, form$rank, residual, lower.tail = FALSE), df.residual = residual,
    ratio = ratio
  )
}

# Hotelling's test, for a covariance that has `df` degrees of freedom.
hotelling_test <- function(form, df) {
  residual <- df - form$rank + 1
  f_test(form, residual, if (is.finite(df)) df / residual else 1)
}

# Test that some contrasts' effects are the same whatever the terms `x`, a sparse matrix with a row
# for each of `rows`, whose columns span a constant. `shrunk` is the share of the residuals'
# variance that fitting the outcome model took.
score_test <- function(fit, scores, x, rows, contrasts = list(fit$contrast), shrunk = 0) {
  departures <- lapply(contrasts, function(contrast) {
    treatment_of(fit$study)$departures(scores, contrast, fit$settings$scale, rows)
  })
  if (any(lengths(departures) == 0)) {
    return(no_test)
  }
  # The last column is the constant, by which the terms are centred.
  padded <- sparse_bind(list(x, rep(1, length(rows))))
  influence <- sparse_bind(lapply(departures, function(own) sparse_scaled(padded, own$residual)))
  null <- sampling_of(fit$study)$under_null(fit$study, influence, rows)
  seen <- null$covariance
  blocks <- matrix(seq_len(influence$width), padded$width)
  centring <- matrix(0, x$width * length(contrasts), influence$width)
  for (j in seq_along(contrasts)) {
    own <- blocks[, j]
    base <- departures[[j]]$base
    null$covariance[own, own] <- null$covariance[own, own] +
      core_cross_product(padded, thin_variance(x, departures[[j]]))
    means <- core_transposed_times(x, base) / sum(base)
    centring[(j - 1) * x$width + seq_len(x$width), own] <- cbind(diag(x$width), -means)
  }
  totals <- centring %*% core_transposed_times(influence, rep(1, length(rows)))
  covariance <- centring %*% tcrossprod(null$covariance, centring)
  # What is left of a constant column is rounding error.
  constant <- diag(covariance) <= 1e-12 * diag(null$covariance)[-blocks[padded$width, ]]
  covariance[constant, ] <- covariance[, constant] <- 0
  form <- quadratic_form(totals, covariance / (1 - shrunk))
  # What was added quietens every thin level, and over many levels would hide a real difference. All
  # but two levels' worth of that is given back, at its expected value.
  expected <- sum(form$inverse * (centring %*% tcrossprod(seen, centring))) / (1 - shrunk)
  form$statistic <- form$statistic + max(0, form$rank - expected - 2)
  if (!null$is_bounded) {
    return(hotelling_test(form, null$df))
  }
  # Squares that are not centred hold the statistic below their degrees of freedom.
  residual <- null$df - form$rank
  f_test(form, residual, max(null$df - form$statistic, 1e-8) / residual)
}

# What to add to each row's squared residual where the terms leave only a few rows, or events, to
# show a variance. It moves that variance up toward the whole sample's, and fades as they grow.
thin_variance <- function(x, departures) {
  base <- departures$base
  squares <- departures$residual^2
  if (!any(squares > 0)) {
    return(squares)
  }
  inverse <- pseudo_inverse(core_cross_product(x, base))
  own <- core_times(x, inverse %*% core_transposed_times(x, squares))
  evidence <- effective_size(squares / max(squares)) / sum(base) / core_quadratic(x, inverse)
  drop(base * pmax(sum(squares) / sum(base) - own, 0) / (1 + (evidence / 10)^2))
}

# Directions with under `least` of the largest variance, once all are on one scale, are left out.
pseudo_inverse <- function(x, least = 1e-13) {
  scaling <- ifelse(diag(x) > 0, 1 / sqrt(abs(diag(x))), 0)
  if (!any(scaling > 0)) {
    return(structure(0 * x, rank = 0L))
  }
  parts <- eigen(t(x * scaling) * scaling, symmetric = TRUE)
  real <- parts$values > least * parts$values[1]
  vectors <- parts$vectors[, real, drop = FALSE] * scaling
  structure(vectors %*% (t(vectors) / parts$values[real]), rank = sum(real))
}

# A Wald test with Welch's allowance for uncertain variances. It serves weighting and the g-formula,
# whose variances depend on how their one model was fitted; odds ratios and hazard ratios, which are
# no ratios of sums; and the fits of earlier releases.
welch_test <- function(estimates) {
  differences <- diff(diag(length(estimates$yval)))
  covariance <- differences %*% tcrossprod(estimates$covariance, differences)
  # Effects from one g-formula model can be equal by construction.
  covariance[abs(covariance) <= 1e-12 * max(estimates$covariance)] <- 0
  form <- quadratic_form(diff(estimates$yval), covariance)
  rank <- form$rank
  precision <- 1 / pmax(diag(estimates$covariance), 1e-300)
  uncertainty <- sum((1 - precision / sum(precision))^2 / estimates$df) / (rank * (rank + 2))
  residual <- 1 / (3 * uncertainty)
  scaling <- 1 + 2 * (rank - 1) * uncertainty
  # The groups may share their clusters, and then Hotelling's distribution is the limit.
  shared <- max(1, max(estimates$df) - rank + 1)
  if (isTRUE(estimates$is_dependent) && isTRUE(shared < residual)) {
    residual <- shared
    scaling <- max(scaling, (shared + rank - 1) / shared)
  }
  f_test(form, residual, scaling)
}

# Test that the effect is the same in the `wanted` cells of some groups. `effects` are from
# `group_effects()`, in detail: one for each of the `contrasts`. Returns a list: the `test`, and
# which of those cells were `untested`.
equality_test <- function(fit, groups, effects, wanted = TRUE, contrasts = list(fit$contrast)) {
  cells <- which(groups$last == seq_along(groups$last))
  estimates <- effects[[1]]$estimates
  has_interval <- !is.na(estimates$se)
  is_wald <- fit$settings$estimator != "dr" || fit$settings$scale %in% c("odds", "hazard") ||
    (isTRUE(fit$settings$wald_tests) && length(effects) == 1 && all(has_interval | !wanted))
  tested <- wanted & if (is_wald) has_interval else testable_cells(fit, effects, cells)
  test <- if (sum(tested) < 2) {
    no_test
  } else if (is_wald) {
    estimates <- some_estimates(estimates, tested)
    welch_test(if (is_ratio(fit)) logged_estimates(estimates) else estimates)
  } else {
    level <- match(groups$cell, cells[tested])
    nodes <- effects[[1]]$nodes
    rows_per_coefficient <- unlist(lapply(nodes[startsWith(names(nodes), "rows_per")], `[`, cells))
    score_test(
      fit, effects[[1]]$scores, sparse_indicators(level[!is.na(level)]), groups$rows[!is.na(level)],
      contrasts, min(0.9, max(0, 1 / rows_per_coefficient, na.rm = TRUE))
    )
  }
  list(test = test, untested = wanted & !tested)
}

# One cluster shows nothing of a level's variance.
testable_cells <- function(fit, effects, cells) {
  Reduce(`&`, lapply(effects, function(own) {
    columns <- lapply(own$columns, `[`, cells)
    treatment_of(fit$study)$is_testable(columns, fit$settings$scale) & !columns$n_clusters %in% 1
  }))
}
