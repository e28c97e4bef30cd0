# Why the g-formula's results differ from the paper's when its model is wrong. Writes
# g-formula.csv. From the package's root:
#
#   Rscript inst/paper/g-formula.R

source("inst/paper/runner.R")
options(causalit.threads = 1)

#' The g-formula's statistic for one split
#'
#' @param model A `glm` object.
#' @param left Logical vector: which of its rows go left.
#' @param whole_gradient Logical: whether the gradient sets the treatment in the interaction columns
#'   too, as the package does, or only in its own column, as the authors' scripts do.
split_statistic <- function(model, left, whole_gradient) {
  covariance <- sandwich::vcovHC(model, type = "HC0")
  difference <- variance <- 0
  for (arm in 0:1) {
    x <- stats::model.matrix(model$formula, replace(model$data, "A", arm))
    predicted <- model$family$linkinv(drop(x %*% stats::coef(model)))
    if (!whole_gradient) x <- stats::model.matrix(model)
    x[, "A"] <- arm
    for (child in list(left, !left)) {
      gradient <- colMeans((x * model$family$variance(predicted))[child, ])
      spread <- mean((predicted[child] - mean(predicted[child]))^2)
      variance <- variance + drop(gradient %*% covariance %*% gradient) + spread / sum(child)
    }
    difference <- difference + (2 * arm - 1) * (mean(predicted[left]) - mean(predicted[!left]))
  }
  difference^2 / variance
}

#' Whether the tree is right, and whether 200 rows would validate the true split under each gradient
#'
#' @param design String: "continuous" or "binary".
#' @param specification String: "misspecified" or "unmeasured".
run_gradients <- function(design, specification) {
  simulation <- causalit::cit_simulate(design = design, n_test = 200)
  models <- simulation$models[[specification]]
  fit <- causalit::cit(models$formula, simulation$data, "A", "g", minarm = 1, clip = 0.1)
  model <- suppressWarnings(
    stats::glm(stats::update(models$outcome, Y ~ .), fit$study$family, simulation$test)
  )
  validates <- function(whole_gradient) {
    isTRUE(split_statistic(model, simulation$truth$subgroup, whole_gradient) > fit$settings$lambda)
  }
  data.frame(
    correct = causalit::cit_evaluate(fit, simulation)$correct,
    validated_ours = validates(TRUE), validated_authors = validates(FALSE)
  )
}

cells <- expand.grid(
  models = c("misspecified", "unmeasured"), design = c("continuous", "binary"),
  stringsAsFactors = FALSE
)
results <- Map(function(design, models) {
  runs <- if (design == "continuous") 2000 else 500
  measures <- run_cell(paste("gradients", design, models), runs, run_gradients, design, models)
  cbind(design, models, summarise_runs(measures))
}, cells$design, cells$models)
write_results(results, "g-formula")
