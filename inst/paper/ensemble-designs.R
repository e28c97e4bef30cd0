# Designs whose effects vary from row to row. Each gives, for some covariates `x`, the `chance` of
# treatment, the `base` outcome and the `effect`. The mean outcome is base + (A - 1/2) * effect.

source("inst/paper/cohorts-designs.R")

#' @param rows,count Integers.
#' @param draw Function that draws independent values.
random_columns <- function(rows, count, draw = stats::rnorm) {
  stats::setNames(as.data.frame(matrix(draw(rows * count), rows)), paste0("X", seq_len(count)))
}

#' Correlated numbers, skewed numbers, flags and factors, in turn
#'
#' @inheritParams random_columns
mixed_columns <- function(rows, count) {
  x <- causalit:::correlated_normals(rows, count)
  kinds <- list(
    identity, identity, exp, function(u) as.double(u > 0.5),
    function(u) factor(c("c", "a", "d", "b")[findInterval(u, c(-0.7, 0, 0.9)) + 1])
  )
  x[] <- Map(function(column, kind) kind(column), x, rep_len(kinds, count))
  x
}

softplus <- function(u) log1p(exp(u))

#' @param rows Integer: those to learn from.
#' @param covariates Function of a number of rows.
#' @param truth Function of the covariates.
#' @param binary Logical: whether the outcome is.
effect_design <- function(rows, covariates, truth, binary = FALSE) {
  list(rows = rows, covariates = covariates, truth = truth, binary = binary)
}

columns_of <- function(count, draw = stats::rnorm) function(rows) random_columns(rows, count, draw)

made_designs <- list(
  "smooth, randomised" = effect_design(1000, columns_of(6), function(x) {
    list(
      chance = 0.5, base = pmax(x$X1 + x$X2, x$X3, 0) + pmax(x$X4 + x$X5, 0),
      effect = x$X1 + softplus(x$X2)
    )
  }),
  "weak line, confounded" = effect_design(1000, columns_of(6, stats::runif), function(x) {
    wave <- sin(pi * x$X1 * x$X2)
    list(
      chance = pmin(pmax(wave, 0.1), 0.9), base = wave + 2 * (x$X3 - 0.5)^2 + x$X4 + x$X5 / 2,
      effect = (x$X1 + x$X2) / 2
    )
  }),
  "two soft steps" = effect_design(1600, columns_of(10, stats::runif), function(x) {
    step <- function(u) 1 + stats::plogis(20 * (u - 1 / 3))
    list(chance = 0.5, base = 0, effect = step(x$X1) * step(x$X2))
  }),
  "constant, confounded" = effect_design(1000, columns_of(6), function(x) {
    list(chance = stats::plogis(-x$X2 - x$X3), base = 2 * softplus(x$X1 + x$X2 + x$X3), effect = 1)
  }),
  "the paper's step" = effect_design(
    1000, function(rows) causalit:::correlated_normals(rows, 6), function(x) {
      effect <- 2 + 3 * (x$X4 > 0)
      list(
        chance = stats::plogis(0.6 * (x$X1 - x$X2 + x$X3)),
        base = 2 + 2 * (x$X1 < 0) + exp(x$X2) + x$X5^3 + effect / 2, effect = effect
      )
    }
  ),
  "weak and diffuse, binary" = effect_design(4000, columns_of(12), binary = TRUE, function(x) {
    list(
      chance = stats::plogis(0.5 * (x$X1 - x$X2)),
      base = 0.15 + 0.5 * stats::plogis(x$X2 + x$X3 - 0.5),
      effect = -0.06 - 0.1 * tanh((x$X1 + x$X4 + x$X5) / 2.5)
    )
  }),
  "60 mixed, poor overlap" = effect_design(1500, function(n) mixed_columns(n, 60), function(x) {
    list(
      chance = stats::plogis(1.6 * x$X1 + x$X4 - x$X7),
      base = x$X1 + x$X2 * x$X4 + sin(2 * x$X7) + log(x$X8) + (x$X10 == "a"),
      effect = 1 + 0.6 * x$X2 + (x$X5 %in% c("a", "b")) * (x$X6 > 0) - 0.5 * pmin(x$X3, 3)
    )
  }),
  "strong, with products" = effect_design(2000, columns_of(10), function(x) {
    list(
      chance = stats::plogis(x$X1), base = x$X1 + abs(x$X2),
      effect = 1.5 * x$X1 * x$X2 + 2 * sin(2 * x$X3) + 2 * pmax(x$X4, x$X5)
    )
  }),
  "a tree of four leaves" = effect_design(700, function(n) mixed_columns(n, 15), function(x) {
    list(
      chance = stats::plogis(0.7 * x$X2), base = x$X1 + x$X2,
      effect = ifelse(x$X1 > 0, ifelse(x$X6 > 0.3, 2.5, 1), ifelse(x$X4 == 1, -1.5, 0))
    )
  })
)

# After the simulations of other papers on individual effects.
later_designs <- list(
  "Friedman's function, strong" = effect_design(3000, columns_of(15, stats::runif), function(x) {
    list(
      chance = stats::plogis(2 * (x$X4 - x$X6)), base = 3 * x$X6 + 2 * x$X1,
      effect = 4 * sin(pi * x$X1 * x$X2) + 8 * (x$X3 - 0.5)^2 + 4 * x$X4 + 2 * x$X5 - 5
    )
  }),
  "exponential against linear" = effect_design(750, function(n) mixed_columns(n, 25), function(x) {
    index <- 0.4 * x$X1 + 0.3 * x$X2 + 0.4 * x$X4 + 0.2 * x$X6 + 0.3 * x$X9 + 0.1 * x$X11
    list(
      chance = stats::plogis(x$X1 + 0.5 * x$X7 - 1.3), base = (exp(index) + index + 4) / 2,
      effect = index + 4 - exp(index)
    )
  }),
  "unrelated arms" = effect_design(1000, columns_of(12), function(x) {
    control <- pmax(x$X4 + x$X5, 0)
    treated <- pmax(x$X1 + x$X2 + x$X3, 0)
    list(
      chance = 1 / (1 + exp(-x$X1) + exp(-x$X2)), base = (control + treated) / 2,
      effect = treated - control
    )
  }),
  "a deep tree, strong" = effect_design(2500, function(n) mixed_columns(n, 30), function(x) {
    left <- ifelse(x$X2 > 0.5, 4, ifelse(x$X5 == "a", -2, 1))
    right <- ifelse(x$X4 == 1, ifelse(x$X7 > 0, 6, 2), ifelse(x$X3 > 1.5, -3, 0))
    list(
      chance = stats::plogis(1.5 * x$X1 - x$X6), base = 2 * x$X6 + x$X1 * x$X2,
      effect = ifelse(x$X1 > -0.2, right, left)
    )
  }),
  "a round peak" = effect_design(2000, columns_of(8), function(x) {
    list(
      chance = stats::plogis(x$X3), base = x$X3 + cos(2 * x$X4),
      effect = 5 * exp(-((x$X1 - x$X2)^2 + (x$X2 + x$X3)^2) / 3)
    )
  })
)

#' Real covariates and real confounding, with new random modifiers in every run
#'
#' @param cohort List from `as_cohort()`.
#' @param rows Integer.
#' @param spread Number: the standard deviation of the effect; if `binary`, of the log odds ratio.
#' @param binary Logical.
cohort_design <- function(cohort, rows, spread, binary = FALSE) {
  covariates <- function(count) {
    chosen <- sample.int(nrow(cohort$x), count, replace = count > nrow(cohort$x))
    structure(cohort$x[chosen, ], log_odds = cohort$log_odds[chosen])
  }
  effect_design(rows, covariates, binary = binary, function(x) {
    terms <- function(count) {
      vapply(sample(term_shapes, count, TRUE), function(f) standardise(f(x)), numeric(nrow(x)))
    }
    mix <- function(terms) standardise(drop(terms %*% stats::rnorm(ncol(terms))))
    shared <- cbind(terms(4), standardise(attr(x, "log_odds")))
    chance <- stats::plogis(attr(x, "log_odds") + 0.5 * mix(shared))
    base <- 1.2 * mix(cbind(shared, terms(2)))
    effect <- 0.5 + spread * standardise(rowSums(terms(4)))
    if (binary) {
      risks <- stats::plogis(base - 0.7 + outer(effect, c(-0.5, 0.5)))
      base <- rowMeans(risks)
      effect <- risks[, 2] - risks[, 1]
    }
    list(chance = chance, base = base, effect = effect)
  })
}

effect_designs <- function() {
  cohorts <- real_cohorts()
  c(made_designs, later_designs, list(
    "SUPPORT" = cohort_design(cohorts$SUPPORT, 1500, 0.8),
    "Rotterdam" = cohort_design(cohorts$Rotterdam, 1500, 1.2),
    "Lalonde" = cohort_design(cohorts$Lalonde, 700, 0.7),
    "Rotterdam, binary" = cohort_design(cohorts$Rotterdam, 1900, 1, binary = TRUE),
    "SUPPORT, weak" = cohort_design(cohorts$SUPPORT, 1200, 0.3)
  ))
}

#' Draw rows to learn from, and others to be judged on
#'
#' @param design List from `effect_design()`.
#' @param tests Integer.
#' @return A list: the `data` and their `truth`; and the `test` rows, their `effect` and `base`.
draw_effects <- function(design, tests = 1000) {
  x <- design$covariates(design$rows + tests)
  truth <- as.data.frame(lapply(design$truth(x), rep_len, nrow(x)))
  arm <- stats::rbinom(nrow(x), 1, truth$chance)
  mean <- truth$base + (arm - 0.5) * truth$effect
  outcome <- if (design$binary) stats::rbinom(nrow(x), 1, mean) else stats::rnorm(nrow(x), mean)
  own <- seq_len(design$rows)
  list(
    data = cbind(x, A = arm, Y = outcome)[own, ], truth = truth[own, ], test = x[-own, ],
    effect = truth$effect[-own], base = truth$base[-own]
  )
}
