# Tests of differences between effects.

#' A Wald test that effects are equal
#'
#' @param effects Named numeric vector.
#' @param covariance Its covariance matrix. Effects from one g-formula model can be collinear, so
#'   the degrees of freedom are the rank of their differences.
#' @noRd
test_equality <- function(effects, covariance) {
  contrasts <- diff(diag(length(effects)))
  spectrum <- eigen(contrasts %*% covariance %*% t(contrasts), symmetric = TRUE)
  kept <- spectrum$values > 1e-12 * max(covariance)
  statistic <- sum(crossprod(spectrum$vectors, diff(effects))[kept]^2 / spectrum$values[kept])
  p_value <- if (any(kept)) stats::pchisq(statistic, sum(kept), lower.tail = FALSE) else NA_real_
  data.frame(statistic = statistic, df = sum(kept), p.value = p_value)
}

#' Differences between all pairs of effects
#'
#' @inheritParams test_equality
#' @noRd
compare_pairs <- function(effects, covariance) {
  pairs <- which(lower.tri(covariance), arr.ind = TRUE)
  a <- pairs[, "col"]
  b <- pairs[, "row"]
  difference <- unname(effects[a] - effects[b])
  se <- sqrt(pmax(0, unname(diag(covariance)[a] + diag(covariance)[b]) - 2 * covariance[pairs]))
  p_value <- ifelse(se > 0, 2 * stats::pnorm(-abs(difference) / se), NA_real_)
  data.frame(
    nodes = paste(names(effects)[a], "-", names(effects)[b]), estimate = difference, std.error = se,
    p.value = p_value, p.holm = stats::p.adjust(p_value, "holm")
  )
}
