# The tests and intervals that go into a paper, on the paper's two designs with 1,000 rows. Writes
# reporting.csv. From the package's root:
#
#   Rscript inst/paper/reporting.R

source("inst/paper/runner.R")
options(causalit.threads = 1)

# Each run_*() function simulates one data set and returns one row of measures.

#' @param design String.
#' @inheritParams judge_leaves
run_refit <- function(design, population) {
  simulation <- causalit::cit_simulate(1000, design)
  judge_leaves(causalit::cit_refit(fit_once(simulation$data), simulation$test), population)
}

#' With a constant effect: the test of any heterogeneity, and those of two planned terms
#'
#' @param design String.
run_tests <- function(design) {
  fit <- fit_once(causalit::cit_simulate(1000, design, FALSE)$data)
  by <- switch(design,
    binary = ~ I(X2 > 0) + X4,
    continuous = ~ I(X2 > 0) + cut(X4, c(-Inf, -0.5, 0.5, Inf))
  )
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
    confounders = ~., nuisance = nuisance, selection = "none", honest = 0.5, maxdepth = 2,
    repeats = 1
  )
  list2DF(list(equality = isTRUE(summary(fit)$equality$p.value < 0.05)))
}

#' How often a split recurs in subsamples, beside how often it is found in new data
#'
#' @param effect Number: the subgroup's extra effect. Without one, any split counts.
run_stability <- function(effect) {
  fit <- fit_once(causalit::cit_simulate(effect = effect)$data)
  variable <- if (effect == 0) fit$frame$var[1] else "X4"
  found <- variable %in% setdiff(fit$frame$var, "<leaf>")
  recurs <- NA_real_
  if (found) {
    shares <- causalit::cit_stability(fit, R = 10)$variables
    recurs <- shares$split[shares$variable == variable]
  }
  list2DF(list(found = found, recurs = recurs))
}

#' @param study,design,nuisance Strings.
#' @param runs Integer.
#' @param ... Arguments of `run_cell()`.
cell <- function(study, design, runs, ..., nuisance = "crossfit") {
  found <- run_cell(paste(study, design, nuisance), runs, ...)
  cbind(study, design, nuisance, summarise_runs(found))
}

results <- list()
for (design in c("continuous", "binary")) {
  population <- test_population(design)
  results <- c(
    results,
    list(cell("refit", design, 1000, run_refit, design, population)),
    list(cell("tests", design, 1000, run_tests, design)),
    lapply(c("node", "root", "child", "crossfit"), function(nuisance) {
      cell("equality", design, 1000, run_equality, design, nuisance, nuisance = nuisance)
    })
  )
}
results <- c(results, list(
  cell("stability", "a weak subgroup", 300, run_stability, 0.4),
  cell("stability", "no subgroup", 1000, run_stability, 0)
))
write_results(results, "reporting")
