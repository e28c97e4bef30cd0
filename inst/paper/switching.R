# A sustained strategy where more and more people switch at a visit that records a crisis. Writes
# switching.csv. From the package's root:
#
#   Rscript inst/paper/switching.R

source("inst/paper/runner.R")
options(causalit.threads = 1)
horizon <- 1.9

#' People whose hazard rises tenfold at a crisis, which starts a row. The treatment does nothing.
#'
#' @param n Integer.
#' @param switching Number: the share who switch at their crisis.
#' @param onset Number: the hazard of a crisis.
#' @return A list: the long `data`, and each person's `time` to the event.
draw_crises <- function(n, switching, onset) {
  age <- sample(drop(scale(causalit::rhc$age)), n, replace = TRUE)
  arm <- stats::rbinom(n, 1, 0.5)
  crisis <- stats::rexp(n, onset * exp(0.3 * age))
  early <- stats::rexp(n, 0.1)
  time <- ifelse(early < crisis, early, crisis + stats::rexp(n))
  end <- pmin(time, 2)
  has_crisis <- crisis < end
  first <- data.frame(
    id = seq_len(n), start = 0, stop = pmin(crisis, end), status = time <= 2 & !has_crisis,
    A = arm, age, crisis = 0
  )
  second <- data.frame(
    id = seq_len(n), start = crisis, stop = end, status = time <= 2,
    A = ifelse(stats::runif(n) < switching, 1 - arm, arm), age, crisis = 1
  )
  list(data = rbind(first, second[has_crisis, ]), time = time)
}

#' @inheritParams draw_crises
#' @param truth Number: the risk in either arm.
run_switching <- function(n, switching, onset, truth) {
  fit <- fit_once(
    draw_crises(n, switching, onset)$data, survival::Surv(start, stop, status) ~ age + crisis,
    id = "id", horizon = horizon, strategy = "sustained", maxdepth = 0
  )
  overall <- causalit::subgroups(fit)
  cautioned <- !is.na(overall$caution)
  error <- overall$mean_control - truth
  # An arm's mean has about 0.7 of the effect's standard error.
  right <- abs(error) <= stats::qnorm(0.975) * overall$std.error / sqrt(2)
  data.frame(
    bias = error, cautioned, right_or_cautioned = right | cautioned,
    uncautioned_bias = if (cautioned) NA else error, coverage = covers(overall, 0)
  )
}

cells <- rbind(
  expand.grid(switching = c(0.5, 0.7, 0.78, 0.82, 0.9, 0.95, 0.98), n = c(1000, 8000), onset = 0.6),
  expand.grid(switching = c(0.5, 0.82, 0.9, 0.98), n = 4000, onset = 0.05)
)
results <- Map(function(switching, n, onset) {
  set.seed(1)
  truth <- mean(draw_crises(200000, 0, onset)$time <= horizon)
  name <- paste("switching", switching, n, onset)
  runs <- run_cell(name, if (n > 4000) 40 else 100, run_switching, n, switching, onset, truth)
  cbind(switching, people = n, onset, truth = signif(truth, 3), summarise_runs(runs))
}, cells$switching, cells$n, cells$onset)
write_results(results, "switching")
