# Estimates made from influences, and from other estimates.

# Estimates that are sums over `rows`, whose `influence` has a column for each.
summed_estimates <- function(study, value, influence, rows = seq_along(study$arm),
                             df = design_freedom(study, rows)) {
  covariance <- unname(design_covariance(study, influence, rows))
  list(
    yval = unname(value), se = sqrt(diag(covariance)), df = rep_len(df, length(value)),
    covariance = covariance, influence = influence
  )
}

# The covariance of several sets of estimates from the same rows, one set after another. The
# correlations are those of their influences. The variances are their own, with any allowance.
joint_covariance <- function(study, sets, rows) {
  if (length(sets) == 1) {
    return(sets[[1]]$covariance)
  }
  covariance <- design_covariance(study, sparse_bind(lapply(sets, `[[`, "influence")), rows)
  se <- unlist(lapply(sets, `[[`, "se"))
  scaling <- se / sqrt(pmax(diag(covariance), .Machine$double.xmin))
  covariance <- t(covariance * scaling) * scaling
  diag(covariance) <- se^2
  covariance
}

# `loadings %*% x`, in which an unknown value spoils only the rows that use it.
times_known <- function(loadings, x) {
  x <- as.matrix(x)
  product <- loadings %*% replace(x, is.na(x), 0)
  if (anyNA(x)) product[which((abs(loadings) > 1e-10) %*% is.na(x) > 0)] <- NA
  product
}

# The covariance of `loadings %*% estimates`.
mapped_covariance <- function(loadings, covariance) {
  unknown <- is.na(times_known(loadings, diag(covariance)))
  covariance[is.na(covariance)] <- 0
  mapped <- loadings %*% tcrossprod(covariance, loadings)
  mapped[unknown, ] <- mapped[, unknown] <- NA
  mapped
}

# Linear combinations of estimates, one for each row of `loadings`.
combined_estimates <- function(estimates, loadings) {
  covariance <- estimates$covariance
  variance <- rowSums((loadings %*% replace(covariance, is.na(covariance), 0)) * loadings)
  variance[is.na(times_known(loadings, diag(covariance)))] <- NA
  combined <- list(
    yval = drop(times_known(loadings, estimates$yval)), se = sqrt(pmax(variance, 0)),
    df = combined_freedom(estimates, loadings)
  )
  c(combined, picked_first_stages(estimates, loadings))
}

# Satterthwaite's degrees of freedom, which are few where a few rows or clusters decide an estimate.
# A regression's come from the `weights` of its residuals, and groups' from their own.
combined_freedom <- function(estimates, loadings) {
  weights <- estimates[["weights"]]
  if (is.null(weights)) {
    known <- !is.na(estimates$se)
    df <- estimates$df[known]
    parts <- t(t(loadings[, known, drop = FALSE]^2) * estimates$se[known]^2)
    freedom <- 1 / drop((parts / rowSums(parts))^2 %*% (1 / df))
    # Groups that share their clusters have no more between them than the largest has.
    is_used <- parts > 1e-20 * rowSums(parts)
    most <- if (isTRUE(estimates$is_dependent)) apply(t(t(is_used) * df), 1, max, 1)
    return(pmin(freedom, most %||% Inf, na.rm = TRUE))
  }
  total <- rowSums((loadings %*% weights$squares) * loadings)
  concentration <- 0
  for (unit in weights$heaviest) {
    concentration <- concentration + (rowSums(tcrossprod(loadings, unit)^2) / total)^2
  }
  pmax(1, pmin(1 / concentration, weights$most, na.rm = TRUE))
}

# Ratios are compared on the log scale.
logged_estimates <- function(estimates) {
  value <- estimates$yval
  changed <- list(
    yval = log(value), se = estimates$se / value,
    covariance = estimates$covariance / outer(value, value)
  )
  replace(estimates, names(changed), changed)
}

some_estimates <- function(estimates, kept) {
  changed <- c(
    lapply(own_parts(estimates), `[`, kept),
    list(covariance = estimates$covariance[kept, kept, drop = FALSE], influence = NULL)
  )
  replace(estimates, names(changed), changed)
}
