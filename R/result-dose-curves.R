# Each subgroup's dose-response curve, over the doses that it gets.

# A data frame with rows for each leaf: the `dose`, the mean outcome at it as `estimate`, and its
# interval. `apart` marks a lowest dose that many share, which is not joined to the others.
dose_curves <- function(fit, level) {
  leaves <- which(is_leaf(fit))
  curves <- Map(function(rows, node, rule) {
    curve <- dose_curve(fit, rows, level)
    if (!is.null(curve)) data.frame(node = node, rule = rule, curve)
  }, node_rows(fit)[leaves], node_numbers(fit)[leaves], node_rules(fit)$rule[leaves])
  do.call(rbind, unname(curves))
}

# The outcome is regressed on a spline of the dose, given what the covariates predict of both. The
# curve's height is such that, at the doses received, it gives the rows' mean outcome.
dose_curve <- function(fit, rows, level) {
  study <- working_study(fit)
  dose <- treatment_values(study)[rows]
  if (length(rows) < 30 || all(dose == dose[1])) {
    return(NULL)
  }
  weights <- proportions(row_weights(study)[rows])
  bends <- bend_basis(dose, if (length(rows) < 200) 3 else 4)
  centres <- colSums(weights * cbind(dose, bends(dose)))
  basis <- function(x) t(t(cbind(x, bends(x))) - centres)
  outcome <- fit$predictions$outcome[rows, ]
  given <- expected_dose_columns(
    fit$predictions$propensity[rows, 1], outcome[, c("mean", "baseline")]
  )
  y <- study$y[rows]
  left <- stats::lm.wfit(given, cbind(y, basis(dose)), weights)$residuals
  x <- left[, -1, drop = FALSE]
  loadings <- weights * x %*% pseudo_inverse(crossprod(x, weights * x))
  slopes <- drop(crossprod(loadings, left[, 1]))
  residual <- drop(left[, 1] - x %*% slopes) / pmax(1 - rowSums(loadings * x), 0.1)
  height <- sum(weights * y)
  influence <- cbind(weights * drop(y - height - basis(dose) %*% slopes), loadings * residual)
  estimates <- summed_estimates(study, c(height, slopes), influence, rows)

  is_apart <- attr(bends, "stands_apart") & dose == min(dose)
  ends <- stats::quantile(dose[!is_apart], c(0.025, 0.975), names = FALSE, type = 1)
  grid <- unique(c(dose[is_apart], seq(ends[1], ends[2], length.out = 41)))
  if (length(unique(dose)) <= 10) grid <- sort(unique(dose))
  estimates$is_dependent <- is.finite(estimates$df[1])
  data.frame(
    dose = grid, banded_estimates(estimates, unname(cbind(1, basis(grid))), level, FALSE),
    apart = grid %in% dose[is_apart]
  )
}
