# Measures the power of two other tests in the designs of evidence.R, and writes evidence-peers.csv.
# From the package's root:
#
#   Rscript tools/install-dependencies.R compare
#   Rscript inst/paper/evidence-peers.R
#
# One is a sandwich test of the treatment's interaction with every covariate, in least squares. The
# other is grf's test of calibration, with 500 trees. It is slow, and so has fewer runs.

source("inst/paper/runner.R")
source("inst/paper/search-designs.R")
source("inst/paper/evidence-designs.R")

covariate_matrix <- function(data) stats::model.matrix(~ . - A - Y, droplevels(data))[, -1]

run_linear <- function(design) {
  data <- draw_data(design)
  x <- covariate_matrix(data)
  columns <- cbind(1, data$A, x, data$A * x)
  model <- stats::lm.fit(columns, data$Y)
  kept <- which(!is.na(model$coefficients))
  inverse <- solve(crossprod(columns[, kept]), t(columns[, kept]))
  leverage <- pmin(colSums(inverse * t(columns[, kept])), 0.99)
  tested <- kept > 2 + ncol(x)
  influence <- t(inverse[tested, ]) * model$residuals / (1 - leverage)
  slopes <- model$coefficients[kept][tested]
  statistic <- sum(slopes * qr.coef(qr(crossprod(influence)), slopes), na.rm = TRUE)
  data.frame(linear = statistic > stats::qchisq(0.95, length(slopes)))
}

run_grf <- function(design) {
  data <- draw_data(design)
  forest <- grf::causal_forest(
    covariate_matrix(data), data$Y, data$A,
    W.hat = design$options$propensity, num.trees = 500, ci.group.size = 1, num.threads = 1
  )
  data.frame(grf = grf::test_calibration(forest)[2, 4] < 0.05)
}

write_results(name = "evidence-peers", Map(function(name, design) {
  measure <- function(what, runs, run_once) {
    summarise_runs(run_cell(paste(what, name), runs, run_once, design))
  }
  forests <- measure("evidence grf", 40, run_grf)
  cbind(
    design = name, measure("evidence linear", design$runs, run_linear),
    grf_runs = forests$runs, forests[-1]
  )
}, names(power_designs)[1:7], power_designs[1:7]))
