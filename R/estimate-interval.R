# The one interval.

# The two ends of some estimates' intervals. A `ratio`'s are found on the log scale, and others are
# kept within `bounds`. `search` is NULL, or a data frame from `frame_search_limits()`.
interval_limits <- function(estimates, level, ratio = FALSE, bounds = c(NA, NA), search = NULL) {
  ends <- list(conf.low = -1, conf.high = 1)
  if (!is.null(search)) {
    z <- stats::qnorm((1 - check_level(level)) / 2, lower.tail = FALSE)
    adjusted <- core_adjusted_ends(search, z) / z
    ends[] <- lapply(1:2, function(j) ifelse(search$node == 1, ends[[j]], adjusted[, j]))
  }
  quantile <- stats::qt((1 + level) / 2, estimates$df)
  shifts <- Map(function(end, side) {
    allow_for_first_stage(end * quantile, side, quantile, estimates) * estimates$se
  }, ends, c(-1, 1))
  value <- estimates$yval
  if (ratio) {
    return(lapply(shifts, function(shift) value * exp(shift / value)))
  }
  bounds[is.na(bounds)] <- c(-Inf, Inf)[is.na(bounds)]
  lapply(shifts, function(shift) pmin(pmax(value + shift, bounds[1]), bounds[2]))
}

# A difference between two means is no wider than their range.
effect_bounds <- function(fit) {
  span <- diff(mean_bounds(working_study(fit))) * shown_per(fit)
  if (fit$settings$safeguards && treatment_of(fit$study)$is_bounded) c(-1, 1) * span else c(NA, NA)
}

# The same for effects on a fit's own scale.
wald_limits <- function(fit, effects, level, search = NULL) {
  interval_limits(effects, check_level(level), is_ratio(fit), effect_bounds(fit), search)
}

# Each estimate's two-sided p-value against 0, which agrees with its plain interval.
p_against_zero <- function(estimates) {
  se <- estimates$se * error_at_zero(estimates)
  ifelse(se > 0, 2 * stats::pt(-abs(estimates$yval) / se, estimates$df), NA_real_)
}

# The level at which each of some intervals must be given for all to hold together (Bonferroni's).
simultaneous_level <- function(level, count) 1 - (1 - check_level(level)) / count

# How many standard errors cover all rows at once. It is the least of three bounds: Bonferroni's,
# Scheffe's, and that from the length of a path through the rows, which is nearly exact for a curve
# whose points are in order. `x`: the rows' terms, each over its standard error.
band_multiplier <- function(x, covariance, df, level) {
  x <- unique(x)
  single <- stats::qt((1 + level) / 2, df)
  if (nrow(x) < 2) {
    return(single)
  }
  correlation <- rowSums((x[-1, , drop = FALSE] %*% covariance) * x[-nrow(x), , drop = FALSE])
  path <- sum(acos(pmin(abs(correlation), 1)))
  missed <- function(t) {
    2 * stats::pt(-t, df) + path / pi * exp(-df / 2 * log1p(t^2 / df)) - (1 - level)
  }
  others <- min(
    stats::qt(1 - (1 - level) / 2 / nrow(x), df), sqrt(ncol(x) * stats::qf(level, ncol(x), df))
  )
  if (missed(others) >= 0) others else stats::uniroot(missed, c(0, others), tol = 1e-8)$root
}

# Combinations of `estimates` as a table, with intervals that hold for each or, if `simultaneous`,
# for all at once.
banded_estimates <- function(estimates, loadings, level, simultaneous, bounds = c(NA, NA)) {
  effects <- combined_estimates(estimates, loadings)
  varying <- which(effects$se > 0)
  if (simultaneous && length(varying) > 0) {
    usual <- stats::median(effects$df[varying])
    scaled <- (loadings / effects$se)[varying, , drop = FALSE]
    covariance <- replace(estimates$covariance, is.na(estimates$covariance), 0)
    level <- 2 * stats::pt(band_multiplier(scaled, covariance, usual, level), usual) - 1
  }
  limits <- interval_limits(effects, level, bounds = bounds)
  data.frame(estimate = effects$yval, std.error = effects$se, limits)
}
