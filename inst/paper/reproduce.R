# Reruns the paper's simulation tables, and writes reproduced.csv. From the package's root:
#
#   Rscript inst/paper/reproduce.R        all 88 rows, as often as planned_runs() says
#   Rscript inst/paper/reproduce.R 1000   that many times each (a day on one core)

source("inst/paper/runner.R")
options(causalit.threads = 1)

#' How often to run a row of the published tables
#'
#' @param row Data frame: one row of published.csv.
planned_runs <- function(row) {
  if (row$nuisance != "child" && row$selection != "forest") {
    return(if (is_main(row)) 1000 else 500)
  }
  # The slow rows. Those that 40 runs cannot tell from a shortfall against the paper have more.
  method <- paste(row$nuisance, row$selection, row$estimator)
  needs_more <- method == "child validation ipw" ||
    (method %in% c("node forest g", "root forest g") && row$models != "True") ||
    (method == "child forest dr" && row$models == "Both True")
  if (needs_more) 200 else 40
}

#' @inheritParams planned_runs
is_main <- function(row) {
  row$design == "continuous" && row$nuisance == "node" && row$selection == "validation"
}

#' Simulate one data set, fit one row's method to it, and score the fit
#'
#' @inheritParams planned_runs
#' @param setting String: "homogeneous" or "heterogeneous".
run_row <- function(row, setting) {
  simulation <- causalit::cit_simulate(1000, row$design, setting == "heterogeneous")
  models <- simulation$models[switch(sub("^Both ", "", row$models),
    "Unmeasured Cov" = c("unmeasured", "unmeasured"),
    "Mis Func" = c("misspecified", "misspecified"),
    "True Prop Mis Func Out" = c("true", "misspecified"),
    "True Out Mis Func Prop" = c("misspecified", "true"),
    "True" = c("true", "true")
  )]
  fit <- causalit::cit(
    models[[1]]$formula, simulation$data, "A", row$estimator,
    propensity = models[[1]]$propensity, outcome = models[[2]]$outcome,
    nuisance = row$nuisance, selection = row$selection, minarm = 1, clip = 0.1
  )
  causalit::cit_evaluate(fit, simulation)
}

#' One row of the results
#'
#' @inheritParams run_row
#' @param runs Integer.
summarise_row <- function(row, setting, runs) {
  cell <- cbind(row, setting)
  measures <- run_cell(paste(cell, collapse = " "), runs, run_row, row, setting)
  if (!is_main(row)) {
    # Fewer runs say little about an error with so long a tail.
    return(cbind(cell, summarise_runs(measures[names(measures) != "mse"])))
  }
  box <- signif(grDevices::boxplot.stats(measures$mse)$stats, 4)
  names(box) <- paste0("mse_", c("low", "q1", "median", "q3", "high"))
  cbind(cell, summarise_runs(measures), as.list(box))
}

asked <- as.integer(commandArgs(trailingOnly = TRUE))
published <- read.csv("inst/paper/published.csv")
rows <- published[c("design", "nuisance", "selection", "estimator", "models")]
results <- list()
for (row in split(rows, seq_len(nrow(rows)))) {
  runs <- if (length(asked) > 0) batch_size * ceiling(asked / batch_size) else planned_runs(row)
  for (setting in c("homogeneous", "heterogeneous")) {
    results[[length(results) + 1]] <- summarise_row(row, setting, runs)
  }
}
write_results(results, "reproduced")
