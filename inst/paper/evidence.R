# Measures the false trees and the power of `selection = "evidence"`, beside `"test"`, and writes
# evidence-false.csv and evidence-power.csv. From the package's root:
#
#   Rscript inst/paper/evidence.R
#
# Both selections search the same cross-fitted scores, from one draw of the folds.

source("inst/paper/runner.R")
source("inst/paper/search-designs.R")
source("inst/paper/search-measures.R")
source("inst/paper/evidence-designs.R")
options(causalit.threads = 1)

run_false <- function(design) {
  fit <- fit_design(with_evidence(design))
  p_value <- fit$heterogeneity$p.value
  data.frame(
    evidence = nrow(fit$frame) > 1, test = length(tested_tree(fit)$node) > 1,
    under_0.01 = p_value < 0.01, under_0.2 = p_value < 0.2, under_0.5 = p_value < 0.5
  )
}

run_true <- function(design, modifiers) {
  fit <- fit_design(with_evidence(design))
  first <- names(fit$study$covariates)[c(fit$tree$variable[1], tested_tree(fit)$variable[1])]
  wrong <- ifelse(is.na(first), NA, !first %in% modifiers)
  data.frame(
    evidence = !is.na(first[1]), test = !is.na(first[2]),
    wrong_evidence = wrong[1], wrong_test = wrong[2]
  )
}

write_results(name = "evidence-false", Map(function(name, design) {
  found <- run_cell(paste("evidence false", name), design$runs, run_false, design)
  cbind(design = name, rows = design$size, summarise_runs(found))
}, names(null_designs), null_designs))

write_results(name = "evidence-power", Map(function(name, design) {
  set.seed(1)
  modifiers <- modifiers_in(design)
  found <- run_cell(paste("evidence power", name), design$runs, run_true, design, modifiers)
  cbind(design = name, rows = design$size, summarise_runs(found))
}, names(power_designs), power_designs))
