# Measures the bands of the adjusted curves, and the effects at other horizons, and writes
# censoring-curves.csv. From the package's root:
#
#   Rscript inst/paper/censoring-curves.R
#
# The covariates are those of survival::rotterdam, whose rows are the population. Times are
# log-normal, so the hazards are not proportional. Every fit has `repeats = 1`.

source("inst/paper/runner.R")
options(causalit.threads = 1)
grDevices::pdf(NULL)

patients <- survival::rotterdam[c("age", "size", "grade", "nodes", "pgr", "year")]
times <- c(0.5, 1.5, 3, 5)
severity <- with(patients, 0.5 * log1p(nodes) + 0.25 * as.integer(size) - 0.08 * log1p(pgr) - 0.5)
older <- patients$age >= 55

#' A design: each patient's chances of the arms, and the distribution of their times
#'
#' @param arms Numeric vector: the arms' shares, but for confounding.
#' @param delay Number, added to the log times to make events rare.
#' @param competing Logical: whether other causes take about half of the events.
#' @param sites Integer: the number of clusters, or 0. They share their arm and part of their risk.
#' @param weighted Logical: whether the severely ill are sampled three times as often.
design_of <- function(arms = c(0.6, 0.4), delay = 0, competing = FALSE, sites = 0,
                      weighted = FALSE) {
  arm <- seq_along(arms) - 1
  lean <- if (sites > 0) 0 * severity else 0.6 * severity + 0.02 * (patients$age - 55)
  list(
    chances = proportions(sweep(exp(outer(lean, arm / max(arm))), 2, arms, `*`), 1),
    centre = 2 + delay - severity + outer(0.1 + 0.8 * older, arm / max(arm)),
    own_cause = if (competing) stats::plogis(1 - 1.5 * older + severity) else 1 + 0 * severity,
    sampling = if (weighted) 1 + 2 * (severity > 0.3) else 1 + 0 * severity, sites = sites
  )
}

#' @param design List from `design_of()`.
#' @param n Integer.
draw_cohort <- function(design, n) {
  rows <- sample(nrow(patients), n, TRUE, design$sampling)
  site <- if (design$sites > 0) sample(design$sites, n, TRUE) else seq_len(n)
  reached <- t(apply(design$chances[rows, ], 1, cumsum))
  arm <- rowSums(stats::runif(max(site))[site] > reached)
  noise <- 0.3 * stats::rnorm(max(site))[site] + sqrt(0.91) * stats::rnorm(n)
  event <- exp(design$centre[cbind(rows, arm + 1)] + noise)
  cause <- 2 - stats::rbinom(n, 1, design$own_cause[rows])
  leaving <- stats::rexp(n, 0.08 * exp(0.12 * (patients$year[rows] - 1988) + 0.5 * severity[rows]))
  cbind(
    patients[rows, ],
    A = factor(arm), site, w = 1 / design$sampling[rows], time = pmin(event, leaving),
    status = factor(cause * (event <= leaving), 0:2, c("censored", "cancer", "other"))
  )
}

#' @inheritParams draw_cohort
#' @param arm Integer, from 0.
#' @param time Number.
#' @param weight Numeric vector: each patient's in the population of interest.
true_risk <- function(design, arm, time, weight) {
  risk <- design$own_cause * stats::pnorm(log(time) - design$centre[, arm + 1])
  stats::weighted.mean(risk, weight)
}

#' @inheritParams draw_cohort
#' @param options List: arguments of `cit()`, in place of the recommended call's.
fit_cohort <- function(design, n, options) {
  formula <- survival::Surv(time, status) ~ age + size + grade + nodes + pgr + year
  do.call(causalit::cit, utils::modifyList(list(
    formula = formula, data = draw_cohort(design, n), treatment = "A", event = "cancer",
    horizon = max(times), nuisance = "crossfit", selection = "test", repeats = 1, maxdepth = 0
  ), options))
}

#' Whether each arm's band covers at each of the `times`, on average over the subgroups
#'
#' @inheritParams fit_cohort
#' @param planned Logical: whether the subgroups are by age, and not the tree's.
run_bands <- function(design, n, options = list(), planned = FALSE) {
  fit <- fit_cohort(design, n, options)
  curves <- plot(if (planned) causalit::subgroups(fit, by = ~ I(age >= 55)) else fit, "survival")
  group <- if (planned) curves$level else curves$node
  member <- if (planned) older else stats::predict(fit, patients, "node")
  target <- if (identical(options$estimand, "ATT")) design$chances[, 2] else 1
  covered <- lapply(split(cbind(curves, group), curves$arm), function(arm) {
    rowMeans(na.rm = TRUE, vapply(split(arm, arm$group), function(curve) {
      weight <- target * (member == curve$group[1])
      truth <- vapply(times, true_risk, 0,
        design = design, arm = as.integer(curve$arm[1]), weight = weight
      )
      covers(curve[findInterval(times, curve$time), ], truth)
    }, logical(length(times))))
  })
  data.frame(coverage = mean(unlist(covered), na.rm = TRUE), t(unlist(covered)))
}

#' Whether the overall effect's interval covers at each of the `times` but the first
#'
#' @inheritParams fit_cohort
run_horizons <- function(design, n, options = list()) {
  effects <- causalit::cit_horizons(fit_cohort(design, n, options), times[-1])
  everyone <- rep(1, nrow(patients))
  difference <- Vectorize(function(time) {
    true_risk(design, 1, time, everyone) - true_risk(design, 0, time, everyone)
  })
  truth <- difference(times[-1])
  if (identical(options$measure, "rmtl")) {
    truth <- vapply(times[-1], function(time) stats::integrate(difference, 0, time)$value, 0)
  }
  covered <- covers(effects, truth)
  data.frame(coverage = mean(covered), t(covered))
}

#' A case's mean coverage, and the least at any one time in any one arm
#'
#' @param case String.
#' @param ... Arguments of `run_cell()`.
#' @param runs Integer.
cell <- function(case, ..., runs = 100) {
  results <- run_cell(paste("curves", case), runs, ...)
  least <- signif(min(colMeans(results[-1], na.rm = TRUE)), 3)
  cbind(case, summarise_runs(results["coverage"]), least)
}

plain <- design_of()
results <- list(
  cell("recommended call", run_bands, plain, 1500),
  cell("bare call", run_bands, plain, 1500, list(nuisance = "node", selection = "validation")),
  cell("effect in the treated", run_bands, plain, 1500, list(estimand = "ATT")),
  cell("300 rows", run_bands, plain, 300),
  cell("an arm of 6%", run_bands, design_of(c(0.95, 0.05)), 1500),
  cell("a risk of 4%", run_bands, design_of(delay = 1.5), 1500),
  cell("competing events", run_bands, design_of(competing = TRUE), 1500),
  cell(
    "weights and 30 clusters", run_bands, design_of(sites = 30, weighted = TRUE), 1500,
    list(weights = "w", cluster = "site")
  ),
  cell("honest leaves", run_bands, plain, 2000, list(honest = 0.5, maxdepth = 2)),
  cell("searched leaves", run_bands, plain, 1500, list(maxdepth = 2)),
  cell("planned subgroups", run_bands, plain, 1500, planned = TRUE),
  cell("three arms", run_bands, design_of(c(0.45, 0.35, 0.2)), 1500),
  cell("risk at three horizons", run_horizons, plain, 1500),
  cell(
    "time lost at three horizons", run_horizons, design_of(competing = TRUE), 1500,
    list(measure = "rmtl")
  )
)
write_results(results, "censoring-curves")
