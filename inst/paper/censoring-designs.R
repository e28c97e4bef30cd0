# Confounded cohorts in which about a third of the outcomes are unknown. Each draw_*() function
# returns the `data`, and each row's true `effect`.

horizon <- 365

#' Six standard normal covariates, and a treatment that depends on three
#'
#' @param n Integer.
draw_baseline <- function(n) {
  data <- as.data.frame(matrix(stats::rnorm(6 * n), n, dimnames = list(NULL, paste0("X", 1:6))))
  data$A <- stats::rbinom(n, 1, stats::plogis(0.5 * data$X1 - 0.4 * data$X2 + 0.2 * data$X4))
  data
}

#' Add the `time` and `status` that censoring leaves
#'
#' @param data Data frame.
#' @param event,censoring Numeric vectors of times.
#' @param cause Integer vector.
observe <- function(data, event, censoring, cause = 1) {
  cbind(data, time = pmin(event, censoring), status = cause * (event <= censoring))
}

#' Risks that treatment lowers by a set amount, so that hazards are not proportional
#'
#' @param n Integer.
#' @param effects Numeric vector: the risk difference where X4 is at most 0, and where it is above.
#' @param measure String: "risk", "rmst" or "competing".
draw_additive <- function(n, effects, measure = "risk") {
  data <- draw_baseline(n)
  effect <- effects[1 + (data$X4 > 0)]
  risk <- 0.35 + 0.4 * stats::plogis(data$X1 + data$X2 - 0.5 * data$X3) + data$A * effect
  cause <- stats::rbinom(n, 1, risk)
  if (measure == "competing") {
    cause <- cause + 2 * (1 - cause) * stats::rbinom(n, 1, stats::plogis(data$X1 - data$A - 0.5))
  }
  # An event by the horizon comes, on average, with 3 / 7 of the time still to go.
  event <- horizon * ifelse(cause > 0, stats::runif(n)^0.75, 2)
  rate <- exp(-0.95 + 0.4 * data$A + 0.4 * data$X1 + 0.3 * data$X3 + 0.3 * data$A * data$X2)
  data <- observe(data, event, horizon * stats::rexp(n, rate), pmax(cause, 1))
  if (measure == "competing") data$status <- factor(data$status, 0:2, c("none", "main", "other"))
  list(data = data, effect = effect * if (measure == "rmst") -horizon * 3 / 7 else 1)
}

#' Proportional hazards, where X5 raises the hazard of the event, and of censoring among the treated
#'
#' @param n Integer.
draw_proportional <- function(n) {
  data <- draw_baseline(n)
  rate <- exp(-0.5 + 0.4 * data$X1 + 0.3 * data$X2 + 0.7 * data$X5)
  event <- horizon * stats::rexp(n, rate * exp(-0.4 * data$A))^(1 / 1.3)
  leaving <- exp(-0.65 + 0.2 * data$A + 0.2 * data$X1 + (0.9 * data$A - 0.2) * data$X5)
  list(
    data = observe(data, event, horizon * stats::rexp(n, leaving)),
    effect = exp(-rate) - exp(-rate * exp(-0.4))
  )
}

#' Log-normal times and censoring, both curved in the covariates and recorded in whole months
#'
#' @param n Integer.
draw_curved <- function(n) {
  data <- draw_baseline(n)
  centre <- 0.8 - 0.4 * data$X1 - 0.6 * abs(data$X3) - 0.5 * (data$X2 > 0.5)
  gain <- 0.3 + 0.2 * data$X1
  leaving <- 0.7 - 0.3 * data$X1 - 0.5 * data$A * data$X3^2 - 0.4 * (1 - data$A) * (data$X2 > 0)
  in_months <- function(log_years) horizon * (ceiling(12 * exp(stats::rnorm(n, log_years))) / 12)
  list(
    data = observe(data, in_months(centre + gain * data$A), in_months(leaving - 0.35)),
    effect = stats::pnorm(-centre - gain) - stats::pnorm(-centre)
  )
}

#' A registry that closes on one day, so that late entrants (high X3) cannot reach the horizon
#'
#' @param n Integer.
draw_staggered <- function(n) {
  data <- draw_baseline(n)
  risk <- 0.3 + 0.3 * stats::plogis(data$X1 + data$X2 - data$X3) - 0.1 * data$A
  event <- horizon * ifelse(stats::runif(n) < risk, stats::runif(n)^1.5, 2)
  closing <- 0.3 + 2.7 * stats::pnorm(-data$X3)
  list(data = observe(data, event, horizon * pmin(closing, stats::rexp(n, 0.2))), effect = -0.1)
}

#' A continuous outcome that is more often missing where the effect is larger
#'
#' @param n Integer.
draw_missing <- function(n) {
  data <- draw_baseline(n)
  effect <- 1 + 2 * (data$X4 > 0)
  data$Y <- data$X1 + 0.5 * data$X2^2 + 0.5 * data$X4 + data$A * effect + stats::rnorm(n)
  data$Y[stats::runif(n) < stats::plogis(-1 + data$X4 + 0.3 * data$A)] <- NA
  list(data = data, effect = effect)
}
