# cit_validate() on new cohorts: whether the intervals of the calibration slope, the area, the curve
# and a rule's value cover the truth for the model that was validated. Run it from the package's
# root. Each model serves ten cohorts. To save time the fits have `repeats = 1`, and ensembles 20
# deep trees.

source("inst/paper/runner.R")
source("inst/paper/ensemble-designs.R")

#' Draw one cohort from a population
#'
#' @param population List of covariates `x` and their `truth`.
#' @param rows Integer.
#' @param kind String: `"plain"`, `"binary"`, `"clusters"` (with weights) or `"censored"`.
draw_cohort <- function(population, rows, kind) {
  chosen <- sample.int(nrow(population$x), rows, replace = TRUE)
  data <- population$x[chosen, ]
  truth <- population$truth[chosen, ]
  data$A <- stats::rbinom(rows, 1, truth$chance)
  mean <- truth$base + (data$A - 0.5) * truth$effect
  if (kind == "censored") {
    # The mean is the risk by time 1. Those at more risk, and the treated, leave sooner.
    event <- stats::rexp(rows, -log(1 - mean))
    lost <- stats::rexp(rows, 0.3 * exp(truth$base + 0.3 * data$A))
    return(cbind(data, time = pmin(event, lost), status = event < lost))
  }
  data$Y <- if (kind == "binary") stats::rbinom(rows, 1, mean) else stats::rnorm(rows, mean)
  if (kind == "clusters") {
    # Sites differ in their outcomes, in their effects, and in how far those vary.
    site <- rep_len(1:40, rows)
    varied <- stats::rnorm(40, sd = 0.4)[site] + stats::rnorm(40, sd = 0.5)[site] * truth$effect
    data$Y <- data$Y + stats::rnorm(40, sd = 0.5)[site] + (data$A - 0.5) * varied
    data <- cbind(data, site = site, weight = stats::runif(rows, 0.3, 2))
  }
  data
}

#' A model's true slope, area, and gain beyond chance from treating a quarter
#'
#' @param predicted,effect,weight Numeric vectors, over the population.
true_measures <- function(predicted, effect, weight) {
  blocks <- rowsum(cbind(weight, weight * effect), -predicted) / sum(weight)
  gain <- stats::approxfun(c(0, cumsum(blocks[, 1])), c(0, cumsum(blocks[, 2])), rule = 2)
  beyond <- function(share) gain(share) - share * gain(1)
  c(
    slope = stats::coef(stats::lm(effect ~ predicted, weights = weight))[[2]],
    area = mean(beyond((1:2000 - 0.5) / 2000)), quarter = beyond(0.25)
  )
}

#' One model, on ten cohorts
#'
#' @param design List from `effect_design()`.
#' @param rows Integer: those of a validation cohort.
#' @param kind As for `draw_cohort()`.
#' @param model String: `"tree"` or `"ensemble"`.
#' @param estimand String: `"ATE"` or `"ATT"`.
judge_validation <- function(design, rows, kind = "plain", model = "ensemble", estimand = "ATE") {
  x <- design$covariates(5000)
  truth <- as.data.frame(lapply(design$truth(x), rep_len, nrow(x)))
  population <- list(x = x, truth = truth)
  is_timed <- kind == "censored"
  fit <- causalit::cit(
    if (is_timed) survival::Surv(time, status) ~ . else Y ~ ., draw_cohort(population, 1000, kind),
    "A",
    nuisance = "crossfit", selection = "none", maxdepth = 2, minbucket = 150, repeats = 1,
    threads = 1,
    horizon = if (is_timed) 1, estimand = estimand, cluster = if (kind == "clusters") "site",
    weights = if (kind == "clusters") "weight"
  )
  if (model == "ensemble") fit <- causalit::cit_ensemble(fit, trees = 20)
  rule <- causalit::cit_share(causalit::cit_policy(fit, "higher"))
  weight <- if (estimand == "ATT") truth$chance else rep(1, nrow(x))
  true <- true_measures(stats::predict(fit, x), truth$effect, weight)
  given <- as.integer(stats::predict(rule, x)) - 1.5
  value <- stats::weighted.mean(truth$base + given * truth$effect, weight)
  holds <- function(found, name, true) {
    found[[paste0(name, ".low")]] <= true && true <= found[[paste0(name, ".high")]]
  }
  own <- if (model == "ensemble") causalit::glance(causalit::cit_validate(fit))
  colMeans(na.rm = TRUE, t(replicate(10, {
    validation <- causalit::cit_validate(rule, draw_cohort(population, rows, kind))
    found <- causalit::glance(validation)
    curve <- causalit::tidy(validation, type = "curve")
    c(
      slope = holds(found, "slope", true[["slope"]]), area = holds(found, "area", true[["area"]]),
      curve = covers(curve[curve$share == 0.25, ], true[["quarter"]]),
      value = holds(found, "value", value),
      own_area = if (is.null(own)) NA else holds(own, "area", true[["area"]])
    )
  }))) |> as.list() |> as.data.frame()
}

cohorts <- real_cohorts()
rare_event <- effect_design(0, columns_of(6), function(x) {
  risk <- stats::plogis(-3.2 + 0.7 * x$X1)
  list(chance = stats::plogis(0.5 * x$X2), base = risk, effect = -risk * (x$X3 > 0))
})
rotterdam <- function(...) cohort_design(cohorts$Rotterdam, 0, 1, ...)
cells <- list(
  "Rotterdam" = list(rotterdam(), 1000),
  "Rotterdam, censored" = list(rotterdam(binary = TRUE), 1000, "censored", "tree"),
  "Rotterdam, 40 clusters and weights" = list(rotterdam(), 1000, "clusters", "tree"),
  "Lalonde, the treated" = list(
    cohort_design(cohorts$Lalonde, 0, 0.7), 600, "plain", "tree", "ATT"
  ),
  "smooth, 40 clusters and weights" = list(made_designs[["smooth, randomised"]], 800, "clusters"),
  "a rare event" = list(rare_event, 1500, "binary", "tree")
)
results <- Map(function(name, arguments) {
  runs <- do.call(run_cell, c(list(paste("validation", name), 40, judge_validation), arguments))
  data.frame(design = name, rows = arguments[[2]], cohorts = 10 * nrow(runs), summarise_runs(runs))
}, names(cells), cells)
write_results(results, "validation")

#' The area and its standard error beside grf's, on the same scores and ranking
#'
#' @param model String: `"tree"`, whose ranking has ties, or `"ensemble"`.
against_grf <- function(model) {
  design <- made_designs[["a tree of four leaves"]]
  fit <- fit_once(draw_effects(design, 1)$data, threads = 1)
  if (model == "ensemble") fit <- causalit::cit_ensemble(fit, trees = 20)
  cohort <- draw_effects(design, 1)
  data <- cohort$data
  chance <- cohort$truth$chance
  base <- cohort$truth$base
  scores <- (data$A - chance) / (chance * (1 - chance)) * (data$Y - base)
  ours <- causalit::glance(
    causalit::cit_validate(
      fit, data, propensity = chance, outcome = cbind(base, base, deparse.level = 0)
    )
  )
  theirs <- grf::rank_average_treatment_effect.fit(scores, stats::predict(fit, data), "QINI")
  data.frame(
    difference = abs(ours$area - theirs$estimate), se_ratio = ours$area.se / theirs$std.err
  )
}

write_results(name = "validation-grf", lapply(c("tree", "ensemble"), function(model) {
  runs <- run_cell(paste("validation beside grf", model), 20, against_grf, model)
  data.frame(model = model, summarise_runs(runs), largest_difference = max(runs$difference))
}))
