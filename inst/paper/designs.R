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
  # No additive model can describe the rest.
  "confounding by a product of covariates" = function(x = normal_covariates()) {
    constant_effect(x, log_odds = 0.6 * x$X1 * x$X2, baseline = x$X1 * x$X2)
  },
  "confounding by a box" = function(x = normal_covariates()) {
    confounded_by(x, 2 * (x$X1 > 0 & x$X2 > 0) - 0.6)
  },
  "confounding by a covariate whose sign depends on another" = function(x = normal_covariates()) {
    confounded_by(x, x$X3 * sign(x$X6))
  }
)

#' The paper's continuous design, with one more term in both the treatment and the outcome
#'
#' @param x Data frame of covariates.
#' @param term Numeric vector.
#' @param on_outcome Numeric vector: the rest of the mean outcome under control.
confounded_by <- function(x, term, on_outcome = 3 * (x$X4 > 0)) {
  constant_effect(
    x,
    log_odds = 0.6 * (x$X1 - x$X2 + x$X3) + 0.8 * term,
    baseline = 2 * (x$X1 < 0) + exp(x$X2) + x$X5^3 + on_outcome + 1.5 * term
  )
}

#' A real table with its outcome redrawn: a linear model's fit, plus its residuals shuffled
#'
#' @param x Data frame of covariates.
#' @param arm,outcome Numeric vectors.
shuffled_residuals <- function(x, arm, outcome) {
  data <- cbind(x, A = arm, Y = outcome)
  model <- stats::lm(Y ~ ., data)
  replace(data, "Y", list(unname(stats::fitted(model) + sample(stats::residuals(model)))))
}

#' @param size Integer: the rows.
#' @param binary Logical: whether the outcome is.
rare_treatment <- function(size, binary) {
  x <- causalit:::correlated_normals(size, 6)
  data <- constant_effect(x, log_odds = -4.3 + 0.6 * (x$X1 - x$X2 + x$X3))
  risk <- 0.8 * stats::plogis(-0.5 + 0.5 * x$X1 + 0.5 * x$X4) + 0.1 * data$A
  if (binary) replace(data, "Y", list(stats::rbinom(size, 1, risk))) else data
}

# Constant effects on which the call without options is tried.
bare_designs <- list(
  "Rotterdam with shuffled residuals" = function(table = survival::rotterdam) {
    shuffled_residuals(table[rotterdam_covariates], table$chemo, log(table$rtime))
  },
  "Lalonde with shuffled residuals" = function(table = MatchIt::lalonde) {
    shuffled_residuals(table[!names(table) %in% c("treat", "re78")], table$treat, table$re78)
  },
  "2% of 1000 treated; continuous" = function() rare_treatment(1000, FALSE),
  "2% of 1000 treated; binary" = function() rare_treatment(1000, TRUE),
  "2% of 8000 treated; continuous" = function() rare_treatment(8000, FALSE),
  "2% of 8000 treated; binary" = function() rare_treatment(8000, TRUE)
)

# The paper's subgroup, where the effect is 5 instead of 2, confounded by a product too.
product_subgroup <- function() {
  x <- normal_covariates()
  data <- confounded_by(x, x$X3 * x$X5, on_outcome = 0)
  replace(data, "Y", list(data$Y + 3 * data$A * (x$X4 > 0)))
}

# Rotterdam's covariates and chemotherapy, which nobody without positive nodes had. The effect is
# 0.5, or 2 with more than three nodes.
rotterdam_subgroup <- function() {
  x <- survival::rotterdam[rotterdam_covariates]
  arm <- survival::rotterdam$chemo
  baseline <- log1p(x$nodes) + ((x$age - 55) / 15)^2 + 0.5 * as.integer(x$size) -
    0.2 * log1p(x$pgr) + x$meno * (x$grade == 3)
  cbind(x, A = arm, Y = baseline + arm * ifelse(x$nodes > 3, 2, 0.5) + stats::rnorm(nrow(x)))
}

#' The paper's continuous design, with an effect that changes smoothly along two covariates
#'
#' @return A list with the `data`, `test` and `truth$effect` of `cit_simulate()`.
smooth_effect <- function() {
  data <- constant_effect()
  test <- constant_effect()
  data$Y <- data$Y + data$A * (data$X1 + data$X4)
  list(data = data, test = test, truth = list(effect = 2 + test$X1 + test$X4))
}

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
