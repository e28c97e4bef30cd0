# Why the g-formula finds the true tree less often here than in the paper when its model is wrong.
# Writes g-formula.csv. From the package's root:
#
#   Rscript inst/paper/g-formula.R

source("inst/paper/runner.R")
options(causalit.threads = 1)

#' The g-formula's statistic for the true split, from a linear model
#'
#' @param data Data frame.
#' @param formula A formula for the outcome model.
#' @param whole_gradient Logical: whether the gradient sets the treatment in the interaction columns
#'   too, as the package does, or only in its own column, as the authors' scripts do.
true_split_statistic <- function(data, formula, whole_gradient) {
  model <- stats::lm(formula, data)
  covariance <- sandwich::vcovHC(model, type = "HC0")
  difference <- variance <- 0
  for (arm in 0:1) {
    x <- stats::model.matrix(formula, replace(data, "A", arm))
    predicted <- drop(x %*% stats::coef(model))
    if (!whole_gradient) x <- stats::model.matrix(model)
    x[, "A"] <- arm
    for (side in c(-1, 1)) {
      child <- sign(data$X4) == side
      gradient <- colMeans(x[child, ])
      spread <- mean((predicted[child] - mean(predicted[child]))^2)
      variance <- variance + drop(gradient %*% covariance %*% gradient) + spread / sum(child)
      difference <- difference + side * (2 * arm - 1) * mean(predicted[child])
    }
  }
  difference^2 / variance
}

#' Whether the tree is right, and whether 200 rows would validate the true split under each gradient
#'
#' @param specification String: "misspecified" or "unmeasured".
run_gradients <- function(specification) {
  simulation <- causalit::cit_simulate(n_test = 200)
  models <- simulation$models[[specification]]
  fit <- causalit::cit(models$formula, simulation$data, "A", "g", outcome = models$outcome)
  validates <- function(whole_gradient) {
    formula <- stats::update(models$outcome, Y ~ .)
    true_split_statistic(simulation$test, formula, whole_gradient) > stats::qchisq(0.95, 1)
  }
  data.frame(
    correct = causalit::cit_evaluate(fit, simulation)$correct,
    validated_ours = validates(TRUE), validated_authors = validates(FALSE)
  )
}

results <- lapply(c("misspecified", "unmeasured"), function(models) {
  cbind(models, summarise_runs(run_cell(paste("gradients", models), 10000, run_gradients, models)))
})
write.csv(stack_frames(results), "inst/paper/g-formula.csv", row.names = FALSE, quote = FALSE)
