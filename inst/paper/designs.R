# Designs beyond the paper's. Each function draws a data frame of covariates, `A` and `Y`.

#' The paper's continuous design with a constant effect, with some of its parts replaced
#'
#' @param x Data frame of covariates.
#' @param log_odds,baseline,noise Numeric vectors: of treatment; the mean outcome under control; and
#'   what is added to that mean.
constant_effect <- function(x = normal_covariates(),
                            log_odds = 0.6 * (x$X1 - x$X2 + x$X3),
                            baseline = 2 * (x$X1 < 0) + exp(x$X2) + 3 * (x$X4 > 0) + x$X5^3,
                            noise = stats::rnorm(nrow(x))) {
  arm <- stats::rbinom(nrow(x), 1, stats::plogis(log_odds))
  cbind(x, A = arm, Y = 2 + 2 * arm + baseline + noise)
}

#' @param count Integer.
normal_covariates <- function(count = 6) causalit:::correlated_normals(1000, count)

support_risk <- stats::fitted(stats::glm(death30 ~ . - rhc, stats::binomial, causalit::rhc))

stress_designs <- list(
  "10% treated" = function(x = normal_covariates()) {
    constant_effect(x, log_odds = -2.5 + 0.6 * (x$X1 - x$X2 + x$X3))
  },
  "5% binary outcome" = function(data = constant_effect()) {
    risk <- 0.8 * stats::plogis(-3.2 + 0.5 * data$X1 + 0.5 * data$X4) + 0.02 * data$A
    replace(data, "Y", list(stats::rbinom(nrow(data), 1, risk)))
  },
  "t(3) errors" = function() constant_effect(noise = stats::rt(1000, 3)),
  "noise that depends on a covariate" = function(x = normal_covariates()) {
    constant_effect(x, noise = stats::rnorm(1000, sd = exp(0.7 * x$X6)))
  },
  "non-linear confounding" = function(x = normal_covariates()) {
    constant_effect(
      x,
      log_odds = 0.9 * abs(x$X1) - 0.7 + sin(2 * x$X2) + 0.8 * ((x$X3 > 0.5) - 0.3),
      baseline = x$X1^2 + 2 * sin(2 * x$X2) + 2 * (x$X3 > 0.5)
    )
  },
  "50 covariates" = function() constant_effect(normal_covariates(50)),
  "a 20-level factor" = function(x = normal_covariates()) {
    x$site <- factor(sample(20, 1000, replace = TRUE))
    site_effect <- stats::rnorm(20)[x$site]
    data <- constant_effect(x, log_odds = 0.6 * (x$X1 - x$X2 + x$X3) + 0.4 * site_effect)
    replace(data, "Y", list(data$Y + site_effect))
  },
  "SUPPORT covariates and treatment" = function() {
    rows <- sample(nrow(causalit::rhc), 1000)
    x <- causalit::rhc[rows, ]
    risk <- 0.9 * support_risk[rows] + 0.05 * x$rhc
    cbind(x[!names(x) %in% c("death30", "rhc")], A = x$rhc, Y = stats::rbinom(1000, 1, risk))
  },
  # No additive model can describe this one, so it shows the default learner's limit.
  "confounding by a product of covariates" = function(x = normal_covariates()) {
    constant_effect(x, log_odds = 0.6 * x$X1 * x$X2, baseline = x$X1 * x$X2)
  }
)

#' A true tree with three leaves, on the covariates of the paper's binary design
#'
#' @param size Integer: the rows.
#' @return A list: the `data`, and each row's true `effect`.
three_leaves <- function(size) {
  data <- causalit::cit_simulate(size, "binary", n_test = 2)$data
  effect <- 1 + (data$X4 %in% c("B", "D")) * (2 + 2 * (data$X1 > 0))
  data$Y <- exp(data$X2) + data$X3 + effect * data$A + stats::rnorm(size)
  list(data = data, effect = effect)
}
