# Tests of differences between effects. Ratios are compared on the log scale.

# Compare the leaves, if their effects come from rows that did not choose them. Returns NULL, or a
# list of two data frames: `equality` and `pairwise`. With several arms they hold each contrast
# against the reference, named by `arm` and `versus`.
compare_leaves <- function(fit) {
  # Adjusted intervals allow for the search, but the covariance behind these tests does not.
  if (interval_kind(fit) %in% c("exploratory", "adjusted")) {
    return(NULL)
  }
  found <- lapply(contrast_views(fit), function(view) {
    leaves <- view$frame[is_leaf(view), ]
    if (sum(!is.na(leaves$se)) < 2) {
      return(NULL)
    }
    groups <- comparable_groups(view, leaves, leaf_covariance(view), rownames(leaves))
    tables <- list(
      equality = test_equality(groups), pairwise = compare_pairs(groups, contrast_operator(fit))
    )
    if (has_several_arms(fit$study)) lapply(tables, with_arm_names, view) else tables
  })
  Reduce(function(a, b) Map(rbind, a, b), Filter(Negate(is.null), found))
}

# The groups that have an interval, on the scale on which they are compared.
comparable_groups <- function(fit, effects, covariance, names, wanted = TRUE) {
  kept <- which(wanted & !is.na(effects$se))
  estimate <- effects$yval[kept]
  covariance <- covariance[kept, kept, drop = FALSE]
  if (fit$settings$scale == "ratio") {
    covariance <- covariance / outer(estimate, estimate)
    estimate <- log(estimate)
  }
  list(
    name = names[kept], estimate = estimate, covariance = unname(covariance), df = effects$df[kept],
    cautioned = !is.na(effects$caution[kept]), clustered = has_sampling_design(fit$study)
  )
}

# A Wald test that effects are equal, with Welch's allowance for uncertain variances. Effects from
# one g-formula model can be collinear, so `df` is the rank of their differences.
test_equality <- function(groups) {
  contrasts <- diff(diag(length(groups$estimate)))
  spectrum <- eigen(contrasts %*% groups$covariance %*% t(contrasts), symmetric = TRUE)
  kept <- spectrum$values > 1e-12 * max(groups$covariance)
  projected <- crossprod(spectrum$vectors, diff(groups$estimate))
  statistic <- sum(projected[kept]^2 / spectrum$values[kept])
  rank <- sum(kept)

  precision <- 1 / pmax(diag(groups$covariance), 1e-300)
  uncertainty <- sum((1 - precision / sum(precision))^2 / groups$df) / (rank * (rank + 2))
  residual <- 1 / (3 * uncertainty)
  scaling <- 1 + 2 * (rank - 1) * uncertainty
  # The groups may share their clusters, and then Hotelling's distribution is the limit.
  shared <- max(1, max(groups$df) - rank + 1)
  if (groups$clustered && isTRUE(shared < residual)) {
    residual <- shared
    scaling <- max(scaling, (shared + rank - 1) / shared)
  }
  p_value <- NA_real_
  if (rank > 0) p_value <- stats::pf(statistic / rank / scaling, rank, residual, lower.tail = FALSE)
  data.frame(statistic = statistic, df = rank, p.value = p_value, df.residual = residual)
}

# Contrasts between all pairs of effects.
compare_pairs <- function(groups, operator) {
  pairs <- which(lower.tri(groups$covariance), arr.ind = TRUE)
  a <- pairs[, "col"]
  b <- pairs[, "row"]
  variance <- diag(groups$covariance)
  estimate <- groups$estimate[a] - groups$estimate[b]
  se <- sqrt(pmax(0, variance[a] + variance[b] - 2 * groups$covariance[pairs]))
  share <- variance[a] / (variance[a] + variance[b])
  df <- 1 / (share^2 / groups$df[a] + (1 - share)^2 / groups$df[b])
  if (groups$clustered) df <- pmin(df, pmax(groups$df[a], groups$df[b]))
  p_value <- ifelse(se > 0, 2 * stats::pt(-abs(estimate) / se, df), NA_real_)
  if (operator == "/") {
    estimate <- exp(estimate)
    se <- se * estimate
  }
  caution <- mapply(function(i, j) {
    cautioned <- groups$name[c(i, j)][groups$cautioned[c(i, j)]]
    if (length(cautioned) > 0) paste("See", name_nodes(cautioned)) else NA_character_
  }, a, b)
  data.frame(
    nodes = paste(groups$name[a], operator, groups$name[b]), estimate = estimate, std.error = se,
    p.value = p_value, p.holm = stats::p.adjust(p_value, "holm"), df = df, caution = caution,
    row.names = NULL
  )
}
