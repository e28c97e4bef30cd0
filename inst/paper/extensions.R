# Measures what the package adds to the paper, and writes extensions.csv. From the package's root:
#
#   Rscript tools/install-dependencies.R compare
#   Rscript inst/paper/extensions.R

source("inst/paper/runner.R")
source("inst/paper/designs.R")
options(causalit.threads = 1)

#' @param data Data frame.
#' @param ... Arguments of `cit()`.
fit_without_models <- function(data, ...) {
  causalit::cit(Y ~ ., data, "A", nuisance = "crossfit", selection = "test", ...)
}

# Each run_*() function simulates one data set and returns one row of measures.

#' @param arguments List of arguments of `cit_simulate()`.
run_accuracy <- function(arguments) {
  simulation <- do.call(causalit::cit_simulate, arguments)
  causalit::cit_evaluate(fit_without_models(simulation$data), simulation)
}

#' @param draw Function that returns a data frame.
run_constant <- function(draw) data.frame(any_split = nrow(fit_without_models(draw())$frame) > 1)

run_three_leaves <- function() {
  fit <- fit_without_models(three_leaves(1000)$data)
  test <- three_leaves(1000)
  rules <- causalit::subgroups(fit)$rule
  data.frame(
    mse = mean((stats::predict(fit, test$data) - test$effect)^2),
    correct = length(rules) == 3 && sum(grepl("X4 in {B, D} & X1", rules, fixed = TRUE)) == 2
  )
}

#' The share of a fit's 95% intervals that hold the true effect in their leaves
#'
#' @param fit A `"cit"` object.
#' @param simulation List from `cit_simulate()`, with enough test rows to give the truth.
coverage <- function(fit, simulation) {
  truth <- tapply(simulation$truth$effect, stats::predict(fit, simulation$test, "node"), mean)
  limits <- stats::confint(fit)[names(truth), , drop = FALSE]
  data.frame(coverage = mean(limits[, 1] <= truth & truth <= limits[, 2]))
}

#' @param design String.
run_honest <- function(design) {
  simulation <- causalit::cit_simulate(design = design, n_test = 20000)
  coverage(fit_without_models(simulation$data, honest = 0.5), simulation)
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
  coverage(fit, simulation)
}

#' The three methods see the same data. rpart is pruned at its least cross-validated error.
#'
#' @param arguments List of arguments of `cit_simulate()`.
run_peers <- function(arguments) {
  simulation <- do.call(causalit::cit_simulate, arguments)
  data <- simulation$data
  as_matrix <- function(frame) stats::model.matrix(~ . - A - Y, frame)[, -1]
  forest <- grf::causal_forest(as_matrix(data), data$Y, data$A, num.threads = 1)
  tree <- rpart::rpart(
    Y ~ . - A, replace(data, "Y", list(grf::get_scores(forest))),
    cp = 0, minbucket = 30
  )
  tree <- rpart::prune(tree, cp = tree$cptable[which.min(tree$cptable[, "xerror"]), "CP"])
  error <- function(predicted) mean((predicted - simulation$truth$effect)^2)
  data.frame(
    mse = error(stats::predict(fit_without_models(data), simulation$test)),
    mse_grf = error(stats::predict(forest, as_matrix(simulation$test), num.threads = 1)[[1]]),
    mse_rpart = error(stats::predict(tree, simulation$test))
  )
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
each <- function(study, designs, runs, run_once) {
  Map(function(name, design) cell(study, name, runs, run_once, design), names(designs), designs)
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
  each("stress", stress_designs, 300, run_constant),
  each("homogeneous", homogeneous, 1000, run_constant),
  each("accuracy", heterogeneous, 1000, run_accuracy),
  list(cell("accuracy", "three leaves", 1000, run_three_leaves)),
  each("honest", c(continuous = "continuous", binary = "binary"), 1000, run_honest),
  Map(function(estimator, nuisance) {
    cell("fixed tree", paste(estimator, nuisance), 1000, run_fixed_tree, estimator, nuisance)
  }, methods$estimator, methods$nuisance),
  each("peers", heterogeneous, 100, run_peers)
)
write.csv(stack_frames(results), "inst/paper/extensions.csv", row.names = FALSE, quote = FALSE)
