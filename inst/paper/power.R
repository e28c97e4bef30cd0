# Measures how often a subgroup is found with all the rows and with half, and writes power.csv.
# From the package's root:
#
#   Rscript inst/paper/power.R
#
# The effect is larger in half the rows, by `effect` standard deviations of the noise. The folds are
# drawn once. `test` is `selection = "test"` on all the rows; the others are `"evidence"`.

source("inst/paper/runner.R")
source("inst/paper/search-designs.R")
source("inst/paper/evidence-designs.R")
options(causalit.threads = 1)

#' Whether the first split is the true one, in the same data
#'
#' @param design List from `search_design()`.
run_power <- function(design) {
  data <- draw_data(design)
  fit <- function(honest) {
    causalit::cit(Y ~ ., data, "A", selection = "evidence", honest = honest, repeats = 1)
  }
  whole <- fit(0)
  data.frame(
    all_rows = whole$frame$var[1] == "X4", honest = fit(0.5)$frame$var[1] == "X4",
    test = tested_tree(whole)$variable[1] %in% 4
  )
}

cells <- expand.grid(effect = c(0.25, 0.5, 0.75, 1), rows = c(500, 1000, 2000, 4000))
write_results(name = "power", Map(function(rows, effect) {
  design <- search_design(step(effect), 100, rows)
  found <- run_cell(paste("power", rows, effect), design$runs, run_power, design)
  cbind(rows, effect, summarise_runs(found))
}, cells$rows, cells$effect))
