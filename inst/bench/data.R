# The benchmark's data.

#' The paper's continuous design, with noise covariates beyond its six
#'
#' @param rows,covariates Integers.
make_data <- function(rows, covariates) {
  set.seed(rows)
  data <- causalit::cit_simulate(rows, n_test = 2)$data
  for (name in sprintf("X%d", seq_len(covariates)[-(1:6)])) data[[name]] <- stats::rnorm(rows)
  data
}

#' @param data Data frame from `make_data()`.
with_binary_outcome <- function(data) {
  replace(data, "Y", list(as.integer(data$Y > stats::median(data$Y))))
}

#' Replace the outcome by a time to an event, of which about a third are censored before time 1
#'
#' @inheritParams with_binary_outcome
#' @return A list of data frames: the `censored` times, and the event by time 1, `uncensored`.
with_event_times <- function(data) {
  event <- stats::rexp(nrow(data), exp(0.2 * (data$Y - mean(data$Y))))
  leaving <- stats::rexp(nrow(data), 0.6 * exp(0.4 * data$X1 + 0.3 * data$A))
  follow_up <- data.frame(time = pmin(event, leaving), status = as.integer(event <= leaving))
  list(
    censored = cbind(data[names(data) != "Y"], follow_up),
    uncensored = replace(data, "Y", list(as.integer(event <= 1)))
  )
}

#' Codes as in claims data: each is present in 0.3% to 15% of the rows, and 60 of them confound
#'
#' @inheritParams make_data
make_claims <- function(rows, covariates) {
  set.seed(covariates)
  shares <- exp(stats::runif(covariates, log(0.003), log(0.15)))
  names(shares) <- paste0("X", seq_len(covariates))
  data <- list2DF(lapply(shares, function(share) stats::rbinom(rows, 1, share)))
  risk <- function(spread) drop(as.matrix(data[1:60]) %*% stats::rnorm(60, sd = spread))
  data$A <- stats::rbinom(rows, 1, stats::plogis(risk(0.5) - 0.5))
  data$Y <- risk(1) + data$A * (1 + data[[which.max(shares)]]) + stats::rnorm(rows)
  data
}
