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
  shifts <- lapply(ends, `*`, stats::qt((1 + level) / 2, estimates$df) * estimates$se)
  value <- estimates$yval
  if (ratio) {
    return(lapply(shifts, function(shift) value * exp(shift / value)))
  }
  bounds[is.na(bounds)] <- c(-Inf, Inf)[is.na(bounds)]
  lapply(shifts, function(shift) pmin(pmax(value + shift, bounds[1]), bounds[2]))
}

# A difference between two means is no wider than their range.
effect_bounds <- function(fit) {
  if (fit$settings$safeguards) c(-1, 1) * diff(mean_bounds(working_study(fit))) else c(NA, NA)
}

# The same for effects on a fit's own scale.
wald_limits <- function(fit, effects, level, search = NULL) {
  interval_limits(effects, check_level(level), is_ratio(fit), effect_bounds(fit), search)
}

# Each estimate's two-sided p-value against 0, which agrees with its plain interval.
p_against_zero <- function(estimates) {
  ifelse(estimates$se > 0, 2 * stats::pt(-abs(estimates$yval) / estimates$se, estimates$df), NA_real_)
}

# The level at which each of some intervals must be given for all to hold together (Bonferroni's).
simultaneous_level <- function(level, count) 1 - (1 - check_level(level)) / count
