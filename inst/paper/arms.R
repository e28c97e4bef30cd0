# Several arms: false trees, coverage, exact trees, and the error beside grf's on the same draws.
# The recommended call draws its folds once here, which is its least favourable case.

source("inst/paper/runner.R")
source("inst/paper/arms-designs.R")

#' @param call String: "recommended" or "bare".
#' @param with_grf Logical.
#' @param ... Arguments of `draw_arms()`.
run_arms <- function(call, with_grf, ...) {
  drawn <- draw_arms(...)
  data <- drawn$data
  fit <- if (call == "bare") {
    causalit::cit(Y ~ ., data, "A", outcome = ~ A * . + I(X2^2) + X1:X3, threads = 1)
  } else {
    fit_once(data, threads = 1)
  }
  effects <- drawn$means[, -1] - drawn$means[, 1]
  leaf <- stats::predict(fit, type = "node")
  table <- causalit::subgroups(fit)
  truth <- mapply(function(node, arm) mean(effects[leaf == node, arm]), table$node, table$arm)
  together <- causalit::subgroups(fit, simultaneous = TRUE)
  splits <- fit$frame$var[fit$frame$var != "<leaf>"]
  errors <- if (with_grf) {
    x <- stats::model.matrix(~ 0 + . - A - Y, data)
    forest <- grf::multi_arm_causal_forest(x, data$Y, data$A, num.threads = 1)
    predicted <- list(stats::predict(fit), stats::predict(forest)$predictions[, , 1])
    vapply(predicted, function(values) mean((as.matrix(values) - effects)^2), 0)
  } else {
    c(NA, NA)
  }
  list2DF(list(
    split = length(splits) > 0, exact = identical(splits, "X4"),
    coverage = mean(covers(table, truth), na.rm = TRUE),
    coverage_rare = mean(covers(table, truth)[table$arm == "B"], na.rm = TRUE),
    coverage_together = all(covers(together, truth), na.rm = TRUE),
    cautioned = mean(!is.na(table$caution)), mse = errors[1], grf_mse = errors[2]
  ))
}

cells <- rbind(
  data.frame(
    call = "recommended", size = 2000, arms = c(3, 4, 6), extra = 0, rare = TRUE,
    real = c(TRUE, FALSE, TRUE), with_grf = FALSE, runs = c(300, 1000, 300)
  ),
  data.frame(
    call = "bare", size = 2000, arms = c(3, 4, 6), extra = 0, rare = TRUE, real = FALSE,
    with_grf = FALSE, runs = 200
  ),
  data.frame(
    call = "recommended", size = c(1500, 2000, 2000), arms = c(3, 4, 6), extra = 1.2,
    rare = c(FALSE, TRUE, TRUE), real = c(FALSE, TRUE, FALSE), with_grf = FALSE, runs = 200
  ),
  data.frame(
    call = "recommended", size = 1500, arms = 3, extra = 1.2, rare = FALSE, real = FALSE,
    with_grf = TRUE, runs = 20
  )
)
write_results(lapply(split(cells, seq_len(nrow(cells))), function(cell) {
  design <- cell[names(cell) != "runs"]
  name <- paste("arms", paste(design, collapse = " "))
  cbind(design, summarise_runs(do.call(run_cell, c(list(name, cell$runs, run_arms), design))))
}), "arms")
