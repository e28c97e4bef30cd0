# The regression of the scores on some terms: the best approximation of that form to the effect.

# `x` is a sparse matrix with a row for each of `rows`, and named columns in `x$names`. Returns a
# list of estimates, one set for each of the `contrasts`, with a sandwich variance that allows for
# leverage; and their joint `covariance`.
regress_scores <- function(fit, scores, x, rows, contrasts) {
  study <- fit$study
  population <- scores$population[rows]
  squares <- core_cross_product(x, population)
  check_full_rank(squares, x$names)
  bread <- pseudo_inverse(squares)
  unit <- first_seen(sampling_of(study)$units(study, rows))
  unshrunk <- residual_scale(population * drop(core_quadratic(x, bread)), unit)
  most <- min(length(rows) - x$width, design_freedom(study, rows))
  sets <- lapply(contrasts, function(contrast) {
    z <- arm_difference(scores$arms, contrast)[rows]
    coefficients <- bread %*% core_transposed_times(x, z)
    residual <- (z - population * drop(core_times(x, coefficients))) * unshrunk
    weights <- scores$balancing[rows] * (study$arm[rows] %in% contrast)
    list(
      yval = drop(coefficients), totals = sparse_scaled(x, residual),
      weights = summarise_weights(sparse_scaled(x, weights), bread, unit, most)
    )
  })
  covariance <- design_covariance(study, sparse_bind(lapply(sets, `[[`, "totals")), rows)
  list(
    sets = lapply(sets, `[`, c("yval", "weights")),
    covariance = mapped_covariance(diag(length(sets)) %x% bread, covariance)
  )
}

check_full_rank <- function(squares, names) {
  size <- sqrt(pmax(diag(squares), .Machine$double.xmin))
  decomposition <- qr(t(squares / size) / size, tol = 1e-11)
  if (decomposition$rank < length(names)) {
    aliased <- names[decomposition$pivot[seq_along(names) > decomposition$rank]]
    abort(
      "formula", "In `formula`, ", listing(in_ticks(aliased)), " cannot be told from the other ",
      "terms, or has no rows in the estimand's population. Leave it out, or merge its levels."
    )
  }
}

# What the degrees of freedom need: all rows' squares, and the hundred heaviest rows or clusters.
# `weighted %*% bread` is the weight of each row's residual in each coefficient.
summarise_weights <- function(weighted, bread, unit, most) {
  squares <- core_cross_product(weighted, rep(1, weighted$height))
  size <- rowsum(core_quadratic(weighted, pseudo_inverse(squares)), unit, reorder = FALSE)
  kept <- which(unit %in% utils::head(order(-size), 100))
  heavy <- sparse_rows(weighted, kept)
  # A few rows with the same cross-products stand for a large cluster's.
  heaviest <- lapply(split(seq_along(kept), unit[kept]), function(rows) {
    own <- sparse_rows(heavy, rows)
    used <- sort(unique(own$column))
    own[c("column", "width")] <- list(match(own$column, used), length(used))
    own <- qr(as_dense(own), LAPACK = TRUE)
    qr.R(own)[, order(own$pivot), drop = FALSE] %*% bread[used, , drop = FALSE]
  })
  list(squares = bread %*% squares %*% bread, heaviest = unname(heaviest), most = most)
}

# A caution where an arm has almost no rows, since the variance cannot show that. Each arm's
# weighted rows should stand for the whole population, in any combination of the terms.
absent_arm_caution <- function(fit, scores, x, rows) {
  study <- fit$study
  whitening <- solve(chol(core_cross_product(x, scores$population[rows])), tol = 0)
  least_share <- vapply(seq_len(arm_count(study)) - 1L, function(arm) {
    own <- core_cross_product(x, scores$balancing[rows] * (study$arm[rows] == arm))
    min(eigen(crossprod(whitening, own %*% whitening), symmetric = TRUE, only.values = TRUE)$values)
  }, 0)
  if (any(least_share < 0.15)) {
    paste0(
      "Some values of the terms have almost no ", listing(arm_names(study)[least_share < 0.15]),
      " rows, so the effect there rests on extrapolation and its interval is too narrow. Use ",
      "fewer terms, merge rare levels, or restrict the data."
    )
  }
}

# What makes up for the fit's having been drawn towards each row, and towards its cluster.
residual_scale <- function(leverage, unit) {
  together <- rowsum(leverage, unit)[unit]
  1 / sqrt(pmax(1 - leverage, 0.01) * pmax(1 - together, 0.25))
}
