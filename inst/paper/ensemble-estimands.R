# Whether an ensemble answers its fit's question: the distance of its mean prediction from the fit's
# effect, in that effect's standard errors, and the size of its test where no variable in `formula`
# modifies the effect. Run it from the package's root.

source("inst/paper/runner.R")

#' A confounder modifies the effect, and `x` only moves the propensity
#'
#' The ATE is the same at every `x`. For the other estimands, `x` changes who is in the population,
#' and so their effect.
#'
#' @param slope Number: that of the effect on the confounder.
#' @param arms Integer.
#' @param ... More arguments of `cit()`.
modified_study <- function(slope, arms = 2, ...) {
  data <- data.frame(x = stats::rnorm(1500), u = stats::runif(1500), z = stats::rnorm(1500))
  is_treated <- stats::runif(1500) < stats::plogis(data$x + data$z - 0.5)
  data$A <- if (arms == 2) +is_treated else factor(is_treated * sample(arms - 1, 1500, TRUE))
  data$Y <- stats::rnorm(1500, data$z + data$x / 2 + is_treated * (1 + slope * data$z))
  list(data = data, formula = Y ~ x + u, confounders = ~z, ...)
}

#' Rare events, with confounding and loss to follow-up
#'
#' @inheritParams modified_study
rare_study <- function(...) {
  data <- data.frame(x = stats::rnorm(8000), u = stats::runif(8000))
  data$A <- stats::rbinom(8000, 1, stats::plogis(data$x / 2))
  event <- stats::rexp(8000, exp(data$x / 2) * ifelse(data$A == 1, 0.002, 0.007))
  lost <- stats::rexp(8000, 0.2)
  data$Y <- survival::Surv(pmin(event, lost), event < lost)
  list(data = data, formula = Y ~ x + u, horizon = 1, ...)
}

#' Treatment costs a little, and prevents rare bills with a heavy tail
costs_study <- function() {
  data <- data.frame(x = stats::rnorm(5000), u = stats::runif(5000))
  data$A <- stats::rbinom(5000, 1, stats::plogis(data$x / 2))
  is_billed <- stats::runif(5000) < exp(data$x / 2) * ifelse(data$A == 1, 0.001, 0.008)
  data$Y <- 1000 * stats::rgamma(5000, 4, 4) + 150 * data$A + is_billed * stats::rlnorm(5000, 10.5)
  list(data = data, formula = Y ~ x + u)
}

#' @param draw Function that gives the arguments of `cit()`.
judge_mean <- function(draw) {
  arguments <- draw()
  fit <- do.call(fit_once, c(arguments, threads = 1))
  ensemble <- causalit::cit_ensemble(fit, trees = 20)
  overall <- causalit::subgroups(causalit::prune(fit, nsplit = 0))
  population <- proportions(causalit::cit_scores(fit, "population"))
  gaps <- vapply(list(NULL, arguments$data), function(rows) {
    means <- colSums(population * as.matrix(stats::predict(ensemble, rows)))
    (means - overall$estimate) / overall$std.error
  }, overall$estimate)
  data.frame(
    within = all(abs(gaps) < 1), gap = mean(gaps), widest_gap = max(abs(gaps)),
    rejects = causalit::glance(ensemble)$p.value <= 0.05
  )
}

constant <- list(
  "ATE, weak modifier" = function() modified_study(0.25),
  "ATE, strong modifier" = function() modified_study(1),
  "ATE, three arms" = function() modified_study(1, 3)
)
varying <- list(
  "ATT" = function() modified_study(1, estimand = "ATT"),
  "ATC" = function() modified_study(1, estimand = "ATC"),
  "ATO" = function() modified_study(1, estimand = "ATO"),
  "ATT, three arms" = function() modified_study(1, 3, estimand = "ATT", treated = "2"),
  "rare event" = rare_study,
  "restricted mean" = function() rare_study(measure = "rmst"),
  "heavy-tailed costs" = costs_study
)
cells <- c(constant, varying)
write_results(name = "ensemble-estimands", Map(function(name, draw) {
  is_constant <- name %in% names(constant)
  runs <- run_cell(paste("estimands", name), if (is_constant) 100 else 20, judge_mean, draw)
  data.frame(
    design = name, constant = is_constant, summarise_runs(runs[names(runs) != "widest_gap"]),
    widest_gap = signif(max(runs$widest_gap), 3)
  )
}, names(cells), cells))
