# Standardised differences between the arms, for cit_diagnostics().

# Every covariate's terms.
balance_terms <- function(fit) {
  covariates <- checked_covariates(fit$study)
  columns <- Map(balance_columns, covariates, shown_name(fit, names(covariates)))
  unlist(unname(columns), recursive = FALSE)
}

# A covariate's terms, with NA where it was not seen.
balance_columns <- function(covariate, name) {
  values <- covariate$values
  columns <- stats::setNames(list(values), name)
  if (is_categorical(covariate)) {
    levels <- seq_along(covariate$levels)
    if (length(levels) <= 2) levels <- levels[-1]
    columns <- lapply(levels, function(level) as.double(values == level))
    names(columns) <- sprintf("%s = %s", name, covariate$levels[levels])
  }
  if (anyNA(values)) columns[[paste(name, "missing")]] <- as.double(is.na(values))
  columns
}

# Each term's means in one leaf, in standard deviations. Returns a list of matrices, with a column
# for each arm and rows for before and after weighting.
balance_moments <- function(leaf, fit, terms) {
  estimand <- fit$settings$estimand
  arm <- factor(leaf$arm, seq_len(arm_count(fit$study)) - 1L)
  lapply(terms, function(term) {
    x <- term[leaf$row]
    seen <- which(!is.na(x))
    x <- x - x[seen[1]]
    arms <- unname(split(seen, arm[seen]))
    variance <- function(rows, weights = leaf$sampling) weighted_variance(x[rows], weights[rows])
    spread <- switch(estimand,
      ATE = mean(vapply(Filter(length, arms), variance, 0)),
      ATO = variance(seen, leaf$weight),
      variance(arms[[target_arm(fit$study, estimand) + 1L]])
    )
    # An arm in which a covariate is constant gives no unit.
    if (!isTRUE(spread > 1e-20 * variance(seen))) spread <- variance(seen)
    if (all(x[seen] == 0)) spread <- 1
    mean_of <- function(rows, weights) stats::weighted.mean(x[rows], weights[rows])
    means <- function(weights) vapply(arms, mean_of, 0, weights)
    rbind(means(leaf$sampling), means(leaf$weight)) / sqrt(spread)
  })
}

# Returns a data frame: each `covariate`, and its difference `before` and `after` weighting.
standardised_differences <- function(moments, contrast) {
  differences <- vapply(unname(moments), function(means) {
    means[, contrast[[1]] + 1L] - means[, contrast[[2]] + 1L]
  }, numeric(2))
  differences[is.nan(differences)] <- NA
  data.frame(
    covariate = as.character(names(moments)), before = differences[1, ], after = differences[2, ]
  )
}
