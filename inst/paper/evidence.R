# Measures the false trees and the power of `selection = "evidence"`, beside `"test"`, and writes
# evidence-false.csv and evidence-power.csv. From the package's root:
#
#   Rscript inst/paper/evidence.R
#
# Both selections search the same cross-fitted scores, from one draw of the folds. The linear test
# is a sandwich test of the treatment's interaction with every covariate, in least squares. grf is
# slow, so it has fewer runs and 500 trees.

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

write_results(name = "evidence-false", Map(function(name, design) {
  found <- run_cell(paste("evidence false", name), design$runs, run_false, design)
  cbind(design = name, rows = design$size, summarise_runs(found))
}, names(null_designs), null_designs))

write_results(name = "evidence-power", Map(function(name, design) {
  measure <- function(what, runs, ...) summarise_runs(run_cell(paste(what, name), runs, ...))
  set.seed(1)
  forests <- measure("evidence grf", 40, run_grf, design)
  cbind(
    design = name, rows = design$size,
    measure("evidence power", design$runs, run_true, design, modifiers_in(design)),
    measure("evidence linear", design$runs, run_linear, design)[-1],
    grf_runs = forests$runs, forests[-1]
  )
}, names(power_designs), power_designs))
