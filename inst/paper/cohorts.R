# The benchmark on real covariates: the recommended call beside grf. It writes cohorts.csv. From the
# package's root:
#
#   Rscript tools/install-dependencies.R compare
#   Rscript inst/paper/cohorts.R
#
# `detected` is the share of runs that report heterogeneity: for us any split, and for grf a
# calibration test below 0.05. `mse` is the mean squared error in the rows' effects, out of bag for
# grf. grf is slow, so it gets 500 trees instead of 2,000 and only the first 200 data sets; our
# results on those 200 have rows of their own.

source("inst/paper/runner.R")
source("inst/paper/cohorts-designs.R")
options(causalit.threads = 1)

#' @param drawn List from `draw_cohort()`.
run_causalit <- function(drawn) {
  fit <- fit_once(drawn$data)
  data.frame(detected = nrow(fit$frame) > 1, mse = mean((stats::fitted(fit) - drawn$effect)^2))
}

#' @inheritParams run_causalit
run_grf <- function(drawn) {
  x <- stats::model.matrix(~ . - A - Y, drawn$data)[, -1]
  forest <- grf::causal_forest(x, drawn$data$Y, drawn$data$A, num.trees = 500, num.threads = 1)
  data.frame(
    detected = grf::test_calibration(forest)["differential.forest.prediction", 4] < 0.05,
    mse = mean((stats::predict(forest)$predictions - drawn$effect)^2)
  )
}

cohorts <- real_cohorts()
extras <- c("constant effect" = 0, "subgroup" = 1)
cells <- expand.grid(
  design = names(extras), cohort = names(cohorts), method = c("grf", "causalit"),
  stringsAsFactors = FALSE
)
grf_runs <- 200
shared_folder <- batch_folder
dir.create(shared_folder, showWarnings = FALSE)
stored <- kept_results("cohorts")
results <- if (!is.null(stored)) list(stored[stored$method == "grf", ])
if (!is.null(stored)) cells <- cells[cells$method != "grf", ]
for (cell in split(cells[3:1], seq_len(nrow(cells)))) {
  # A cell's name fixes its seeds, so the methods share names, and so data, in folders of their own.
  batch_folder <- file.path(shared_folder, cell$method)
  is_grf <- cell$method == "grf"
  runs <- run_cell(paste(cell$cohort, cell$design), if (is_grf) grf_runs else 1000, function() {
    drawn <- draw_cohort(cohorts[[cell$cohort]], extras[[cell$design]])
    if (is_grf) run_grf(drawn) else run_causalit(drawn)
  })
  for (count in unique(c(grf_runs, nrow(runs)))) {
    results <- c(results, list(cbind(cell, summarise_runs(runs[seq_len(count), ]))))
  }
}
results <- stack_frames(results)
write_results(list(results[order(results$design, results$cohort, results$runs), ]), "cohorts")
