# Real covariates, with a treatment and an outcome drawn from a new random function in every run.

#' A cohort's covariates, and the log odds of its real treatment by logistic regression
#'
#' @param x Data frame of covariates.
#' @param treated Vector of 0 and 1.
#' @param size Integer: the rows drawn in each run, without replacement.
as_cohort <- function(x, treated, size) {
  model <- stats::glm(treated ~ ., stats::binomial, cbind(x, treated))
  list(x = x, log_odds = unname(stats::predict(model)), size = size)
}

real_cohorts <- function() {
  support <- causalit::rhc
  rotterdam <- survival::rotterdam
  lalonde <- MatchIt::lalonde
  list(
    SUPPORT = as_cohort(support[!names(support) %in% c("death30", "rhc")], support$rhc, 1500),
    Rotterdam = as_cohort(rotterdam[rotterdam_covariates], rotterdam$chemo, 1500),
    Lalonde = as_cohort(lalonde[!names(lalonde) %in% c("treat", "re78")], lalonde$treat, 614)
  )
}

# The arguments of `cit()` for four cohorts, with their real treatments and outcomes.
real_studies <- function() {
  list(
    SUPPORT = list(formula = death30 ~ ., data = causalit::rhc, treatment = "rhc"),
    mgus2 = list(
      formula = survival::Surv(futime, death) ~ age + sex + creat + mspike,
      data = cbind(survival::mgus2, anaemic = survival::mgus2$hgb < 12),
      treatment = "anaemic", horizon = 120
    ),
    Lalonde = list(formula = re78 ~ ., data = MatchIt::lalonde, treatment = "treat"),
    Rotterdam = list(
      formula = survival::Surv(dtime, death) ~ age + meno + size + grade + nodes + pgr + er + year,
      data = survival::rotterdam, treatment = "hormon", horizon = 5 * 365.25
    )
  )
}

rotterdam_covariates <- c("year", "age", "meno", "size", "grade", "nodes", "pgr", "er", "hormon")

#' Standardise values, and cut their tails at four standard deviations
#'
#' @param values Numeric or logical vector.
standardise <- function(values) {
  if (stats::sd(values) == 0) 0 * values else pmin(pmax(drop(scale(values)), -4), 4)
}

#' A random covariate as numbers. A factor's levels get random values.
#'
#' @param x Data frame.
random_covariate <- function(x) {
  values <- x[[sample.int(ncol(x), 1)]]
  if (!is.numeric(values)) values <- stats::rnorm(nlevels(factor(values)))[factor(values)]
  standardise(values)
}

#' The rows on one side of a random cut of a random covariate
#'
#' @param x Data frame.
#' @param shares Two numbers: the least and the greatest share of the rows that may be chosen.
random_side <- function(x, shares = c(0.15, 0.85)) {
  repeat {
    values <- sample(c(-1, 1), 1) * random_covariate(x)
    side <- values > sample(values, 1)
    if (mean(side) >= shares[1] && mean(side) <= shares[2]) {
      return(side)
    }
  }
}

term_shapes <- list(
  line = random_covariate,
  threshold = random_side,
  square = function(x) (random_covariate(x) - stats::runif(1, -1, 1))^2,
  wave = function(x) sin(stats::runif(1, 1, 2.5) * random_covariate(x) + stats::runif(1, 0, 6)),
  product = function(x) random_covariate(x) * random_covariate(x),
  box = function(x) Reduce(`&`, replicate(sample(2:3, 1), random_side(x, c(0.3, 0.85)), FALSE)),
  switch = function(x) random_covariate(x) * (2 * random_side(x) - 1)
)

#' Draw rows of a cohort, and a treatment and an outcome for them
#'
#' Four to eight random terms act on both, and two more on each alone. The real treatment's log odds
#' act on both too. In a third of the runs, a group of 10% to 30% of the rows is never treated. The
#' effect is 0.5, the noise has a standard deviation of 1, and the mean under control one of 1 to 2.
#'
#' @param cohort List from `as_cohort()`.
#' @param extra Number: what is added to the effect on one side of a random cut.
#' @return A list: the `data`, and each row's true `effect`.
draw_cohort <- function(cohort, extra) {
  rows <- sample.int(nrow(cohort$x), cohort$size)
  x <- cohort$x[rows, ]
  draw_terms <- function(count) {
    vapply(sample(term_shapes, count, TRUE), function(shape) standardise(shape(x)), 0 * rows)
  }
  mix <- function(terms, spread) {
    sum <- drop(cbind(terms, draw_terms(2)) %*% stats::rnorm(ncol(terms) + 2))
    sum * stats::runif(1, spread[1], spread[2]) / stats::sd(sum)
  }
  shared <- draw_terms(sample(4:8, 1))
  chance <- stats::plogis(cohort$log_odds[rows] + mix(shared, c(0.7, 1.4)))
  if (stats::runif(1) < 1 / 3) {
    never <- random_side(x, c(0.1, 0.3))
    chance[never] <- 0
    shared <- cbind(shared, standardise(never))
  }
  baseline <- mix(cbind(shared, standardise(cohort$log_odds[rows])), c(1, 2))
  effect <- 0.5 + extra * random_side(x, c(0.3, 0.7))
  arm <- stats::rbinom(cohort$size, 1, chance)
  outcome <- baseline + effect * arm + stats::rnorm(cohort$size)
  list(data = cbind(x, A = arm, Y = outcome), effect = effect, baseline = baseline, chance = chance)
}
