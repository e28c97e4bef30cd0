# Measures what the package adds to the paper, and writes extensions.csv. From the package's root:
#
#   Rscript tools/install-dependencies.R compare
#   Rscript inst/paper/extensions.R

source("inst/paper/runner.R")
source("inst/paper/cohorts-designs.R")
source("inst/paper/designs.R")
options(causalit.threads = 1)

#' @inheritParams fit_recommended
fit_bare <- function(data, ...) causalit::cit(Y ~ ., data, "A", ...)

designs <- c(continuous = "continuous", binary = "binary")
populations <- lapply(designs, test_population)

# Each run_*() function simulates one data set and returns one row of measures.

#' @param arguments List of arguments of `cit_simulate()`.
run_accuracy <- function(arguments) {
  simulation <- do.call(causalit::cit_simulate, arguments)
  causalit::cit_evaluate(fit_once(simulation$data), simulation)
}

#' @param draw Function that returns a data frame.
#' @param fit Function of it.
run_constant <- function(draw, fit = fit_once) data.frame(any_split = nrow(fit(draw())$frame) > 1)

#' Whether the tree is the one true split
#'
#' @param draw Function that returns a data frame.
#' @param variable String.
#' @param cuts Two numbers, between which the cut must lie.
run_one_split <- function(draw, variable, cuts = c(-Inf, Inf)) {
  frame <- fit_once(draw())$frame
  is_true_split <- frame$var[1] == variable && findInterval(frame$cut[1], cuts) == 1
  data.frame(correct = nrow(frame) == 3 && is_true_split)
}

run_three_leaves <- function() {
  fit <- fit_once(three_leaves(1000)$data)
  test <- three_leaves(1000)
  rules <- causalit::subgroups(fit)$rule
  data.frame(
    mse = mean((stats::predict(fit, test$data) - test$effect)^2),
    correct = length(rules) == 3 && sum(grepl("X4 in {B, D} & X1", rules, fixed = TRUE)) == 2
  )
}

#' @param design String.
#' @param fit Function of a data frame and of `honest`.
run_honest <- function(design, fit) {
  judge_leaves(fit(causalit::cit_simulate(1000, design)$data, honest = 0.5), populations[[design]])
}

#' The only split on offer is the true one.
#'
#' @param estimator,nuisance Strings.
run_fixed_tree <- function(estimator, nuisance) {
  simulation <- causalit::cit_simulate()
  models <- simulation$models$true
  fit <- causalit::cit(
    Y ~ I(X4 > 0), simulation$data, "A", estimator,
    propensity = models$propensity, outcome = models$outcome,
    nuisance = nuisance, selection = "none"
  )
  judge_leaves(fit, simulation)
}

#' @param study,design Strings.
#' @param runs Integer.
#' @param ... Arguments of `run_cell()`.
cell <- function(study, design, runs, ...) {
  cbind(study, design, summarise_runs(run_cell(paste(study, design), runs, ...)))
}

#' @param study String.
#' @param designs Named list: the argument of `run_once` for each cell.
#' @param runs Integer.
#' @param run_once Function.
#' @param ... Its other arguments.
each <- function(study, designs, runs, run_once, ...) {
  lapply(names(designs), function(name) cell(study, name, runs, run_once, designs[[name]], ...))
}

heterogeneous <- list(
  continuous = list(), "continuous with extra effect 1" = list(effect = 1),
  binary = list(design = "binary")
)
homogeneous <- list(
  continuous = function() causalit::cit_simulate(heterogeneous = FALSE)$data,
  binary = function() causalit::cit_simulate(design = "binary", heterogeneous = FALSE)$data
)
methods <- expand.grid(
  estimator = c("dr", "ipw", "g"), nuisance = c("node", "root"), stringsAsFactors = FALSE
)
results <- c(
  each("stress", stress_designs, 1000, run_constant),
  each("homogeneous", homogeneous, 1000, run_constant),
  each("bare", bare_designs, 300, run_constant, fit_bare),
  each("accuracy", heterogeneous, 1000, run_accuracy),
  list(
    cell("accuracy", "continuous with extra effect 0.6", 2000, run_accuracy, list(effect = 0.6)),
    cell("accuracy", "three leaves", 1000, run_three_leaves),
    cell("accuracy", "confounding by a product", 500, run_one_split, product_subgroup, "X4"),
    cell("accuracy", "Rotterdam", 300, run_one_split, rotterdam_subgroup, "nodes", 3:4)
  ),
  each("honest", designs, 1000, run_honest, fit_once),
  each("honest bare", designs, 1000, run_honest, fit_bare),
  Map(function(estimator, nuisance) {
    cell("fixed tree", paste(estimator, nuisance), 1000, run_fixed_tree, estimator, nuisance)
  }, methods$estimator, methods$nuisance)
)
write_results(results, "extensions")
