# Measures the fits to censored and missing outcomes, and writes censoring.csv. From the package's
# root:
#
#   Rscript tools/install-dependencies.R compare
#   Rscript inst/paper/censoring.R
#
# Every fit has `repeats = 1`.

source("inst/paper/runner.R")
source("inst/paper/censoring-designs.R")
options(causalit.threads = 1)
rows <- 2000

followed <- survival::Surv(time, status) ~ .

#' @param code An expression.
cpu_seconds <- function(code) sum(system.time(code, gcFirst = FALSE)[c("user.self", "sys.self")])

#' The mean effect in the population
#'
#' @param draw Function of the number of rows.
true_effect <- function(draw) {
  set.seed(1)
  mean(draw(2e6)$effect)
}

# Each run_*() function simulates one data set and returns one row of measures.

draw_subgroups <- function(n) draw_additive(n, c(-0.05, -0.3))

run_subgroups <- function() {
  data <- draw_subgroups(rows)$data
  test <- draw_subgroups(1000)
  seconds <- cpu_seconds({
    fit <- fit_recommended(data, followed, horizon = horizon, repeats = 1)
    predicted <- stats::predict(fit, test$data)
  })
  data.frame(
    unknown = mean(is.na(fit$study$y)),
    correct = identical(fit$frame$var, c("X4", rep("<leaf>", 2))),
    mse = mean((predicted - test$effect)^2), seconds
  )
}

run_forest <- function() {
  data <- draw_subgroups(rows)$data
  test <- draw_subgroups(1000)
  seconds <- cpu_seconds({
    forest <- grf::causal_survival_forest(
      data[1:6], data$time, data$A, data$status,
      target = "survival.probability", horizon = horizon, num.threads = 1
    )
    predicted <- -stats::predict(forest, test$data[1:6], num.threads = 1)$predictions
  })
  data.frame(mse = mean((predicted - test$effect)^2), seconds)
}

#' @param draw Function of the number of rows.
#' @param truth Number: the overall effect.
#' @inheritParams fit_recommended
run_overall <- function(draw, truth, formula = followed, ...) {
  fit <- fit_recommended(draw(rows)$data, formula, repeats = 1, ...)
  overall <- causalit::subgroups(causalit::prune(fit, nsplit = 0))
  data.frame(
    unknown = mean(is.na(fit$study$y)), any_split = nrow(fit$frame) > 1,
    coverage = covers(overall, truth), cautioned = !is.na(overall$caution),
    bias = overall$estimate - truth, std_error = overall$std.error
  )
}

run_missing_subgroups <- function() {
  fit <- fit_recommended(draw_missing(rows)$data, Y ~ ., missing_outcome = "adjust", repeats = 1)
  groups <- causalit::subgroups(fit, by = ~ I(X4 > 0))
  covered <- covers(groups, c(1, 3))
  data.frame(coverage = mean(covered), coverage_most_missing = covered[2])
}

#' @param case String.
#' @param runs Integer.
#' @param ... Arguments of `run_cell()`.
cell <- function(case, runs, ...) {
  cbind(case, summarise_runs(run_cell(paste("censoring", case), runs, ...)))
}

#' @inheritParams cell
#' @inheritParams run_overall
overall_cell <- function(case, draw, ..., runs = 500) {
  truth <- true_effect(draw)
  result <- cell(case, runs, run_overall, draw, truth, ...)
  cbind(result, bias_in_errors = signif(result$bias / result$std_error, 3))
}

#' @param measure String.
constant <- function(measure) function(n) draw_additive(n, c(-0.1, -0.1), measure)

without_x5 <- survival::Surv(time, status) ~ . - X5
stored <- kept_results("censoring")
results <- list(
  cell("subgroups", 500, run_subgroups),
  overall_cell("constant risk", constant("risk"), horizon = horizon),
  overall_cell("constant restricted mean", constant("rmst"), horizon = horizon, measure = "rmst"),
  overall_cell("constant competing risk", constant("competing"), horizon = horizon, event = "main"),
  overall_cell("censoring model wrong", draw_proportional, horizon = horizon, censoring = ~1),
  overall_cell(
    "event model wrong", draw_proportional, without_x5,
    horizon = horizon, censoring = ~ A * X5 + X1
  ),
  overall_cell("both models wrong", draw_proportional, without_x5, horizon = horizon, runs = 100),
  overall_cell("curved and tied", draw_curved, horizon = horizon),
  overall_cell("staggered entry", draw_staggered, horizon = horizon),
  overall_cell("missing adjusted", draw_missing, Y ~ ., missing_outcome = "adjust"),
  overall_cell("missing dropped", draw_missing, Y ~ ., runs = 100),
  cell("missing in planned subgroups", 500, run_missing_subgroups),
  if (is.null(stored)) cell("subgroups by grf", 20, run_forest) else stored[nrow(stored), ]
)
write_results(results, "censoring")
