# Covariates from which the outcome can be computed, such as a final weight beside the gain.

warn_if_outcome_determined <- function(covariates, study) {
  follow_up <- study[["follow_up"]]
  separating <- function(group) separating_covariates(covariates, group, study[["cluster"]])
  culprits <- if (!is.null(follow_up)) {
    c(
      if (follow_up$measure == "risk") separating(study$y), separating(follow_up$status),
      determining_covariates(covariates, follow_up$time, study$arm)
    )
  } else if (!is.null(study$outcome$levels)) {
    separating(study$y)
  } else {
    determining_covariates(covariates, study$y, study$arm)
  }
  time <- study[["at_risk"]]$time
  timers <- if (!is.null(time)) determining_covariates(covariates, time, study$arm)
  if (length(timers) > 0) {
    warn(
      "determined", "The time at risk can be computed from ", listing(in_ticks(timers)),
      ". Unless ",
      "it was fixed before treatment, adjusting for it distorts the effect. Leave it to the offset."
    )
  }
  if (length(culprits) > 0) {
    warn(
      "determined", "The outcome ", in_ticks(study$outcome$name), " can be computed from ",
      listing(in_ticks(unique(culprits))), ". Adjusting for what was measured after treatment ",
      "removes or distorts its effect. Leave out whatever was not known before treatment."
    )
  }
}

# The numeric covariates of which a numeric outcome is a sum, a product or a monotone function.
determining_covariates <- function(covariates, y, arm) {
  columns <- lapply(Filter(Negate(is_categorical), covariates), `[[`, "values")
  known <- if (anyNA(y)) which(!is.na(y)) else seq_along(y)
  if (length(columns) == 0 || length(known) < 20) {
    return(character())
  }
  among <- function(names, count) {
    rows <- known[spread_rows(length(known), count)]
    x <- vapply(columns[names], `[`, numeric(length(rows)), rows)
    exact_predictors(x, y[rows], arm[rows])
  }
  # An exact relation shows in a few rows. More rows confirm it.
  suspects <- among(names(columns), 100 + 2 * min(length(columns), 200))
  if (length(suspects) > 0) among(suspects, 5000) else character()
}

# `x`: numeric matrix with column names, perhaps with missing values.
exact_predictors <- function(x, y, arm) {
  if (length(unique(y)) < 5) {
    return(character())
  }
  monotone <- monotone_columns(x, y)
  if (length(monotone) > 0) {
    return(monotone)
  }
  rows <- TRUE
  if (ncol(x) > 200 || anyNA(x)) {
    x <- x[, usable_columns(x, y), drop = FALSE]
    rows <- rowSums(is.na(x)) == 0
    x <- x[rows, , drop = FALSE]
  }
  found <- linear_predictors(x, y[rows], arm[rows])
  if (length(found) == 0 && all(y > 0)) {
    x <- x[, colSums(x <= 0) == 0, drop = FALSE]
    found <- linear_predictors(log(x), log(y[rows]), arm[rows])
  }
  found
}

# The columns that rise or fall with the outcome at every step, as its logarithm would.
monotone_columns <- function(x, y) {
  order <- order(y, method = "radix")
  order <- order[!duplicated(y[order])]
  steps <- x[order[-1], , drop = FALSE] - x[order[-length(order)], , drop = FALSE]
  count <- function(holds) .colSums(holds, nrow(steps), ncol(steps), na.rm = TRUE)
  seen <- count(!is.na(steps))
  colnames(x)[seen >= 15 & abs(count(sign(steps))) == seen]
}

# The columns for one regression: few enough to be quick, and to leave enough complete rows.
usable_columns <- function(x, y) {
  columns <- seq_len(ncol(x))
  if (ncol(x) > 200) {
    strength <- abs(suppressWarnings(stats::cor(x, y, use = "pairwise.complete.obs")))
    columns <- order(-strength)[1:200]
  }
  columns <- columns[order(colSums(is.na(x))[columns])]
  complete <- TRUE
  for (k in seq_along(columns)) {
    complete <- complete & !is.na(x[, columns[k]])
    if (sum(complete) < k + 20) {
      return(columns[seq_len(k - 1)])
    }
  }
  columns
}

# The columns of which the outcome is a linear function, up to rounding.
linear_predictors <- function(x, y, arm) {
  if (ncol(x) == 0 || nrow(x) < ncol(x) + 15) {
    return(character())
  }
  x <- x - rep(colMeans(x), each = nrow(x))
  y <- y - mean(y)
  fit <- stats::.lm.fit(x, y)
  left <- sum(fit$residuals^2)
  total <- sum(y^2)
  if (!isTRUE(left / (nrow(x) - fit$rank) < 1e-3 * total / nrow(x))) {
    return(character())
  }
  # A fit to one far outlier is not a rule, and nor is one that leaves a treatment effect over.
  typical <- stats::median(abs(fit$residuals)) < 0.03 * stats::median(abs(y - stats::median(y)))
  with_arm <- sum(stats::.lm.fit(cbind(x, arm - mean(arm)), y)$residuals^2)
  is_exact <- left < 1e-20 * total
  if (!is_exact && (!typical || (left - with_arm) * nrow(x) > 10 * left)) {
    return(character())
  }
  kept <- fit$pivot[seq_len(fit$rank)]
  shares <- fit$coefficients[seq_len(fit$rank)]^2 * colSums(x^2)[kept]
  colnames(x)[sort(kept[shares > max(left, 1e-12 * total)])]
}
