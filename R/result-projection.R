#' The effect along chosen variables
#'
#' Regresses the treatment effect on terms of your choice. With `~ age + sex`, each coefficient is
#' the change in the effect for one unit of that term. With `~ splines::ns(age, 3)`, it is the
#' effect along age as a curve, and `plot()` draws it with a band.
#'
#' The result is the best approximation of that form to the true effects, in the fit's estimand's
#' population, so the formula need not be right. All the fit's covariates are still adjusted for.
#' The intervals are valid if the terms were chosen in advance, not after seeing the tree or the
#' ensemble.
#'
#' The fit's doubly robust scores are regressed by least squares, with a sandwich variance that
#' allows for leverage, weights, clusters and survey designs. A fit without cross-fitted models has
#' them made, with a message. Ratios are refused.
#'
#' @param fit A fit from [cit()].
#' @param formula A one-sided formula. Rows in which a term is missing are left out, and counted.
#' @param data The data frame that the fit was given, if `formula` uses a column that is not among
#'   the fit's covariates.
#' @param contrasts String, with several arms: each arm against the `"reference"`, or all pairs
#'   (`"pairwise"`). Each contrast has its own coefficients.
#' @param x,object A projection.
#' @param newdata A data frame with the variables of `formula`. By default, the rows used.
#' @param interval String: `"none"`; `"confidence"` for each row on its own; or `"simultaneous"`,
#'   for a band that covers all the rows of `newdata` at once, within each contrast.
#' @param level,conf.level Number: the confidence level.
#' @param conf.int Logical: whether to include the confidence limits.
#' @param parm Character or integer vector: which coefficients. By default, all.
#' @inheritParams print.cit
#' @return An object of class `"cit_projection"`, with methods for `coef()`, `vcov()`, `confint()`,
#'   `nobs()` and [plot()][plot.cit_projection].
#'
#'   `tidy()` gives each `term` with its `estimate`, `std.error`, `statistic`, `p.value` and limits.
#'
#'   `glance()` gives `nobs` and a test that the effect is the same whatever the terms: the F
#'   `statistic`, `df`, `df.residual` and `p.value`.
#'
#'   `predict()` gives each row's effect, with a column for each contrast if there are several arms.
#'   With an `interval` it gives a data frame of `estimate`, `std.error`, `conf.low` and
#'   `conf.high`.
#' @seealso [subgroups()] with `by`, for planned subgroups; [cit_ensemble()].
#' @examples
#' set.seed(1)
#' fit <- cit(death30 ~ ., rhc, "rhc", nuisance = "crossfit", selection = "test", repeats = 1)
#' cit_projection(fit, ~ I(age / 10) + sex)
#' curve <- cit_projection(fit, ~ splines::ns(age, 3))
#' predict(curve, data.frame(age = c(40, 60, 80)), interval = "confidence")
#' plot(curve)
#' @export
cit_projection <- function(fit, formula, data = NULL, contrasts = "reference") {
  fit <- check_fit(fit)
  if (missing(formula)) abort("argument", "cit_projection() needs `formula`, such as ~ age + sex.")
  check_difference_scale(fit, "cit_projection", "it is a regression of differences")
  pairs <- arm_pairs(fit$study, contrasts)
  design <- projection_design(fit, formula, data)
  fit <- with_cross_fitting(fit, "cit_projection")
  rows <- design$rows
  scores <- arm_scores(fit)
  population <- scores$population[rows]
  decomposition <- qr(design$x * sqrt(population))
  check_projection_rank(decomposition, design$x)
  # Each row's pull on the coefficients.
  pull <- design$x %*% chol2inv(qr.R(decomposition))
  cluster <- fit$study[["cluster"]][rows]
  unshrunk <- residual_scale(population * rowSums(pull * design$x), cluster)
  freedom <- design_freedom(fit$study, rows)
  fits <- lapply(pairs, function(pair) {
    z <- arm_difference(scores$arms, pair)[rows]
    coefficients <- drop(crossprod(pull, z))
    residual <- (z - population * drop(design$x %*% coefficients)) * unshrunk
    weights <- pull * scores$balancing[rows] * (fit$study$arm[rows] %in% pair)
    list(
      coefficients = coefficients, influence = pull * residual,
      weights = summarise_weights(weights, cluster, min(length(rows) - ncol(pull), freedom))
    )
  })
  part <- function(name) lapply(fits, `[[`, name)
  terms <- data.frame(term = rep(colnames(design$x), length(pairs)))
  names <- terms$term
  if (has_several_arms(fit$study)) {
    arms <- matrix(arm_names(fit$study)[unlist(pairs) + 1L], 2)
    terms[c("arm", "versus")] <- lapply(1:2, function(k) rep(arms[k, ], each = ncol(design$x)))
    names <- paste0(row_contrasts(terms), ": ", names)
  }
  covariance <- design_covariance(fit$study, do.call(cbind, part("influence")), rows)
  df <- unlist(lapply(part("weights"), projection_freedom, x = diag(ncol(pull))))
  structure(class = "cit_projection", list(
    coefficients = stats::setNames(unlist(part("coefficients")), names),
    covariance = structure(covariance, dimnames = list(names, names)), rows = terms,
    df = df, weights = part("weights"), design = design$recipe,
    nobs = length(rows), left_out = length(fit$where) - length(rows),
    heading = describe_design(fit), note = describe_analysis(fit), effect_name = effect_name(fit),
    cautions = c(
      overall_cautions(fit), thin_term_caution(terms$term, df),
      absent_arm_caution(fit, design, scores, qr.R(decomposition))
    )
  ))
}

check_projection_rank <- function(decomposition, x) {
  if (decomposition$rank < ncol(x)) {
    aliased <- colnames(x)[decomposition$pivot[seq_len(ncol(x)) > decomposition$rank]]
    abort(
      "formula", "In `formula`, ", listing(in_ticks(aliased)), " cannot be told from the other ",
      "terms, or has no rows in the estimand's population. Leave it out, or merge its levels."
    )
  }
}

# What makes up for the fit's having been drawn towards each row, and towards its cluster.
residual_scale <- function(leverage, cluster) {
  together <- if (is.null(cluster)) leverage else stats::ave(leverage, cluster, FUN = sum)
  1 / sqrt(pmax(1 - leverage, 0.01) * pmax(1 - together, 0.25))
}

# What the degrees of freedom need: all rows' squares, and the hundred heaviest rows or clusters.
# `weights`: the weight of each row's residual in each coefficient.
summarise_weights <- function(weights, cluster, most) {
  unit <- if (is.null(cluster)) seq_len(nrow(weights)) else match(cluster, unique(cluster))
  size <- rowsum(rowSums(qr.Q(qr(weights))^2), unit, reorder = FALSE)
  kept <- unit %in% utils::head(order(-size), 100)
  # A few rows with the same cross-products stand for a large cluster's.
  heaviest <- lapply(split(which(kept), unit[kept]), function(rows) {
    own <- qr(weights[rows, , drop = FALSE], LAPACK = TRUE)
    unname(qr.R(own)[, order(own$pivot), drop = FALSE])
  })
  list(squares = unname(crossprod(weights)), heaviest = unname(heaviest), most = most)
}

# Satterthwaite's degrees of freedom, which are few where a few rows or clusters decide an estimate.
# `x`: each row combines the coefficients into one estimate.
projection_freedom <- function(weights, x) {
  total <- rowSums((x %*% weights$squares) * x)
  concentration <- 0
  for (unit in weights$heaviest) {
    concentration <- concentration + (rowSums(tcrossprod(x, unit)^2) / total)^2
  }
  pmax(1, pmin(1 / concentration, weights$most, na.rm = TRUE))
}

thin_term_caution <- function(terms, df) {
  if (any(df < 3)) {
    paste0(
      "A few rows or clusters decide ", listing(in_ticks(unique(terms[df < 3]))), ", so the ",
      "intervals cannot be trusted. Use fewer terms, merge rare levels, or use ",
      "`estimand = \"ATO\"`."
    )
  }
}

# A caution where an arm has almost no rows, since the variance cannot show that. Each arm's
# weighted rows should stand for the whole population, in any combination of the terms. `root`: the
# Cholesky factor of the terms' cross-products in the population.
absent_arm_caution <- function(fit, design, scores, root) {
  whitened <- design$x %*% backsolve(root, diag(ncol(root))) * sqrt(scores$balancing[design$rows])
  least_share <- vapply(seq_len(arm_count(fit$study)) - 1L, function(arm) {
    own <- whitened[fit$study$arm[design$rows] == arm, , drop = FALSE]
    min(eigen(crossprod(own), symmetric = TRUE, only.values = TRUE)$values)
  }, 0)
  if (any(least_share < 0.15)) {
    paste0(
      "Some values of the terms have almost no ", listing(arm_names(fit$study)[least_share < 0.15]),
      " rows, so the effect there rests on extrapolation and its interval is too narrow. Use ",
      "fewer terms, merge rare levels, or restrict the data."
    )
  }
}
