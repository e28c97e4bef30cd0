# The effect as a smooth function of the risk.

# A restricted cubic spline: a function of values, which gives a matrix with a constant first.
restricted_spline <- function(values) {
  knots <- unique(stats::quantile(values, c(0.05, 0.35, 0.65, 0.95), names = FALSE, type = 1))
  centre <- mean(range(knots))
  width <- max(diff(range(knots)), stats::sd(values))
  knots <- (knots - centre) / width
  count <- length(knots)
  function(x) {
    x <- (x - centre) / width
    cube <- function(k) pmax(x - knots[k], 0)^3
    bends <- vapply(seq_len(max(0, count - 2)), function(k) {
      ends <- (knots[count - 0:1] - knots[k]) / diff(knots[count - 1:0])
      cube(k) - cube(count - 1) * ends[1] + cube(count) * ends[2]
    }, x)
    unname(cbind(1, x, bends))
  }
}

# The curve over the middle 98% of the risks, with its band. NULL if they have too few values, or if
# a ratio has too few events.
risk_curve <- function(fit, scores, values, level) {
  ends <- stats::quantile(values, c(0.01, 0.99), names = FALSE)
  if (length(unique(values)) <= 6 || ends[1] == ends[2]) {
    return(NULL)
  }
  basis <- restricted_spline(values)
  # A few extreme risks would otherwise set the slope of the tail.
  x <- basis(pmin(pmax(values, ends[1]), ends[2]))
  estimates <- if (is_ratio(fit)) {
    regress_log_ratio(fit, scores, x)
  } else {
    terms <- c(as_sparse(x), list(names = paste("risk", seq_len(ncol(x)))))
    found <- regress_scores(fit, scores, terms, seq_along(values), list(fit$contrast))
    c(found$sets[[1]], found["covariance"])
  }
  if (is.null(estimates)) {
    return(NULL)
  }
  points <- seq(ends[1], ends[2], length.out = 51)
  curve <- banded_estimates(estimates, basis(points), level, TRUE)[-2]
  data.frame(risk = points, scale = fit$settings$scale, if (is_ratio(fit)) exp(curve) else curve)
}

# Coefficients for which the two arms' scores balance, once each is moved half way by the ratio.
regress_log_ratio <- function(fit, scores, x) {
  arms <- scores$arms[, fit$contrast + 1L]
  coefficients <- numeric(ncol(x))
  for (step in seq_len(50)) {
    half <- exp(drop(x %*% coefficients) / 2)
    residual <- arms[, 1] / half - arms[, 2] * half
    slope <- crossprod(x, x * (arms[, 1] / half + arms[, 2] * half) / 2)
    root <- tryCatch(chol(slope), error = function(condition) NULL)
    if (is.null(root)) break
    change <- drop(chol2inv(root) %*% crossprod(x, residual))
    size <- max(abs(x %*% change))
    if (size < 1e-8) {
      influence <- (x * residual) %*% chol2inv(root)
      # Few events leave few degrees of freedom.
      df <- min(design_freedom(fit$study), apply(influence^2, 2, effective_size))
      estimates <- summed_estimates(fit$study, coefficients, influence, df = df)
      return(c(estimates, is_dependent = TRUE))
    }
    coefficients <- coefficients + change / max(1, size)
  }
  NULL
}
