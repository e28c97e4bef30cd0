# The curve of the outcome on a dose.

# A function from doses to columns: the natural cubic splines on at most `count` knots, less a
# constant and a line. Where many have the lowest dose, as when they have none, it has a column too.
# `free_tail`: whether the curve may go on bending beyond the last knot.
bend_basis <- function(dose, count, free_tail = FALSE) {
  values <- unique(dose)
  lowest <- min(dose)
  stands_apart <- length(values) > count && sum(dose == lowest) >= max(10, 0.02 * length(dose))
  knots <- if (length(values) <= count) {
    sort(values)
  } else {
    # They are closer in the tails, where a misfit has most leverage.
    shares <- (1 - cos(pi * (seq_len(count) - 0.5) / count)) / 2
    unique(stats::quantile(dose[!stands_apart | dose > lowest], shares, names = FALSE, type = 1))
  }
  splines <- lapply(seq_along(knots)[-c(1, length(knots))], function(k) {
    stats::splinefun(knots, as.double(seq_along(knots) == k), "natural")
  })
  last <- max(knots)
  if (free_tail && max(dose) > last) splines <- c(splines, function(x) pmax(x - last, 0)^2)
  structure(function(x) {
    columns <- c(lapply(splines, function(spline) spline(x)), if (stands_apart) list(x == lowest))
    matrix(as.double(unlist(columns)), length(x))
  }, stands_apart = stands_apart)
}

# Columns that stand for what the covariates say of a dose's distribution.
expected_dose_columns <- function(expected, ...) {
  cbind(1, scale(cbind(expected, ...), scale = FALSE), bend_basis(expected, 5)(expected))
}

# One curve for everyone in some rows. `learn(response, family)` cross-fits a regression on the
# covariates. Returns the `expected` dose; the outcome's `mean` given the covariates, and its
# `baseline` without the curve; and the `common` curve's part of what that mean leaves.
#
# Learning each column of the basis would take a dozen fits. A first curve needs only rough
# residuals, since the outcome is then learnt without it, and the second fit mends what is left.
fit_common_curve <- function(y, dose, weights, family, learn) {
  expected <- learn(dose, "gaussian")
  rough_mean <- learn(y, family)
  # A skewed dose's few highest values would otherwise be misfitted, and drown the search.
  bends <- bend_basis(dose, min(14, max(3, round(length(dose)^0.25))), free_tail = TRUE)(dose)
  basis <- cbind(dose - mean(dose), bends)
  left_by <- function(...) {
    if (ncol(bends) == 0) {
      return(cbind(dose - expected))
    }
    given <- expected_dose_columns(expected, ...)
    cbind(dose - expected, stats::lm.wfit(given, bends, weights)$residuals)
  }
  slopes <- function(x, response) {
    found <- stats::lm.wfit(x, response, weights)$coefficients
    replace(found, is.na(found), 0)
  }
  first <- slopes(left_by(), y - rough_mean)
  baseline <- learn(y - drop(basis %*% first), "gaussian")
  left <- left_by(rough_mean - baseline)
  mean <- baseline + drop((basis - left) %*% first)
  list(
    expected = expected, mean = mean, baseline = baseline,
    common = drop(left %*% slopes(left, y - mean))
  )
}
