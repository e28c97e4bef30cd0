# The tests and intervals that go into a paper, on the paper's two designs with 1,000 rows. Writes
# reporting.csv. From the package's root:
#
#   Rscript inst/paper/reporting.R

source("inst/paper/runner.R")
options(causalit.threads = 1)

calls <- list(bare = list(), recommended = list(nuisance = "crossfit", selection = "test"))

#' @param data Data frame.
#' @param call List of arguments of `cit()`.
#' @param ... More of them.
fit_call <- function(data, call, ...) do.call(causalit::cit, c(list(Y ~ ., data, "A", ...), call))

#' The share of a fit's intervals that cover, and of its leaves that have a caution
#'
#' @param fit A `"cit"` object.
#' @param population List from `cit_simulate()`, with enough test rows to give the truth.
judge_leaves <- function(fit, population) {
  table <- causalit::subgroups(fit)
  truth <- tapply(population$truth$effect, stats::predict(fit, population$test, "node"), mean)
  list2DF(list(
    coverage = mean(covers(table, truth[as.character(table$node)]), na.rm = TRUE),
    cautioned = mean(!is.na(table$caution))
  ))
}

# Each run_*() function simulates one data set and returns one row of measures.

#' @param design String.
#' @param call List of arguments of `cit()`.
#' @inheritParams judge_leaves
run_honest <- function(design, call, population) {
  judge_leaves(fit_call(causalit::cit_simulate(1000, design)$data, call, honest = 0.5), population)
}

#' @inheritParams run_honest
run_refit <- function(design, call, population) {
  simulation <- causalit::cit_simulate(1000, design)
  judge_leaves(causalit::cit_refit(fit_call(simulation$data, call), simulation$test), population)
}

#' With a constant effect: the test of any heterogeneity, and those of two planned terms
#'
#' @inheritParams run_honest
run_tests <- function(design, call, population) {
  fit <- fit_call(causalit::cit_simulate(1000, design, FALSE)$data, call)
  by <- if (design == "binary") ~ I(X2 > 0) + X4 else ~ I(X2 > 0) + cut(X4, c(-Inf, -0.5, 0.5, Inf))
  planned <- causalit::subgroups(fit, by = by)$p.interaction
  list2DF(list(
    heterogeneity = causalit::glance(fit)$p.value < 0.05, two_levels = planned[1] < 0.05,
    more_levels = planned[3] < 0.05
  ))
}

#' With a constant effect: the test that the leaves of a maximal honest tree of depth 2 are equal
#'
#' @param design,nuisance Strings.
run_equality <- function(design, nuisance) {
  data <- causalit::cit_simulate(1000, design, FALSE)$data
  # Models in each child are slow to search with, so there the covariates are coarsened for it.
  formula <- if (nuisance == "child") Y ~ round(X1) + round(X2) + round(X3) else Y ~ .
  fit <- causalit::cit(
    formula, data, "A",
    confounders = ~., nuisance = nuisance, selection = "none", honest = 0.5, maxdepth = 2
  )
  list2DF(list(equality = isTRUE(summary(fit)$equality$p.value < 0.05)))
}

#' How often a split recurs in subsamples, beside how often it is found in new data
#'
#' @param effect Number: the subgroup's extra effect. Without one, any split counts.
run_stability <- function(effect) {
  fit <- fit_call(causalit::cit_simulate(effect = effect)$data, calls$recommended)
  variable <- if (effect == 0) fit$frame$var[1] else "X4"
  found <- variable %in% setdiff(fit$frame$var, "<leaf>")
  recurs <- NA_real_
  if (found) {
    shares <- causalit::cit_stability(fit, R = 10)$variables
    recurs <- shares$split[shares$variable == variable]
  }
  list2DF(list(found = found, recurs = recurs))
}

#' @param study,design,call Strings.
#' @param runs Integer.
#' @param ... Arguments of `run_cell()`.
cell <- function(study, design, call, runs, ...) {
  cbind(study, design, call, summarise_runs(run_cell(paste(study, design, call), runs, ...)))
}

results <- list()
for (design in c("continuous", "binary")) {
  set.seed(1)
  population <- causalit::cit_simulate(design = design, n_test = 20000)
  each_call <- function(study, run_once, names) {
    lapply(names, function(name) {
      cell(study, design, name, 1000, run_once, design, calls[[name]], population)
    })
  }
  results <- c(
    results, each_call("honest leaves", run_honest, names(calls)),
    each_call("refit", run_refit, "recommended"), each_call("tests", run_tests, "recommended"),
    lapply(c("node", "root", "child", "crossfit"), function(nuisance) {
      cell("equality", design, nuisance, 1000, run_equality, design, nuisance)
    })
  )
}
results <- c(results, list(
  cell("stability", "a weak subgroup", "recommended", 300, run_stability, 0.4),
  cell("stability", "no subgroup", "recommended", 1000, run_stability, 0)
))
write_results(results, "reporting")
