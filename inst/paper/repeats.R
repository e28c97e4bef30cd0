# Measures what the default `repeats` gains over one draw of the folds, on the same data sets, and
# writes repeats.csv. From the package's root:
#
#   Rscript inst/paper/repeats.R

source("inst/paper/runner.R")
options(causalit.threads = 1)

#' @param effect Number: the subgroup's extra effect.
run_repeats <- function(effect) {
  simulation <- causalit::cit_simulate(heterogeneous = effect > 0, effect = effect)
  is_correct <- function(fit) causalit::cit_evaluate(fit(simulation$data), simulation)$correct
  data.frame(once = is_correct(fit_once), default = is_correct(fit_recommended))
}

write_results(name = "repeats", lapply(c(0, 0.6), function(effect) {
  found <- run_cell(paste("repeats", effect), 400, run_repeats, effect)
  cbind(extra_effect = effect, summarise_runs(found))
}))
