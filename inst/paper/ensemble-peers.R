# The errors of grf and BART on the draws of ensemble-designs.R. They are slow, so each draw's are
# saved as soon as they are known.

source("inst/paper/runner.R")
source("inst/paper/ensemble-designs.R")

#' One draw of a design, the same every time
#'
#' @param designs Named list of designs.
#' @param name String.
#' @param run Integer.
fixed_draw <- function(designs, name, run) {
  set.seed(1000 * sum(utf8ToInt(name)) + run)
  draw_effects(designs[[name]], 500)
}

#' @param predicted,truth Numeric vectors or matrices.
root_error <- function(predicted, truth) sqrt(mean((predicted - truth)^2))

#' @param draw List from `draw_effects()`.
#' @return A list of numeric matrices, `x` and `test`.
peer_columns <- function(draw) {
  all <- stats::model.matrix(~ . - 1, rbind(draw$data[names(draw$test)], draw$test))
  own <- seq_len(nrow(draw$data))
  list(x = all[own, ], test = all[-own, ])
}

#' Both with their defaults. BART is given the propensities of grf's forest for them.
#'
#' @inheritParams peer_columns
peer_errors <- function(draw) {
  columns <- peer_columns(draw)
  arm <- draw$data$A
  treatment <- grf::regression_forest(
    columns$x, arm,
    num.trees = 500, ci.group.size = 1, num.threads = 1
  )
  chance <- stats::predict(treatment, num.threads = 1)$predictions
  forest <- grf::causal_forest(columns$x, draw$data$Y, arm, W.hat = chance, num.threads = 1)
  new_chance <- stats::predict(treatment, columns$test, num.threads = 1)$predictions
  new <- cbind(columns$test, chance = new_chance)
  bart <- dbarts::bart(
    cbind(columns$x, chance, arm), draw$data$Y, rbind(cbind(new, arm = 1), cbind(new, arm = 0)),
    keeptrainfits = FALSE, verbose = FALSE
  )
  is_binary <- all(draw$data$Y %in% 0:1)
  draws <- if (is_binary) stats::pnorm(bart$yhat.test) else bart$yhat.test
  means <- matrix(colMeans(draws), ncol = 2)
  predicted <- stats::predict(forest, columns$test, num.threads = 1)$predictions
  data.frame(
    grf = root_error(predicted, draw$effect),
    bart = root_error(means[, 1] - means[, 2], draw$effect)
  )
}

#' Several arms whose effects are smooth
#'
#' @param arms Integer: 3 or 4.
#' @param run Integer.
#' @return A list as from `draw_effects()`. Its `effect` has a column for each arm but the first.
draw_smooth_arms <- function(arms, run) {
  set.seed(100 * arms + run)
  x <- random_columns(2000, 8)
  effect <- cbind(x$X1 + softplus(x$X2), sin(1.5 * x$X3), 0.3 * (x$X1 - x$X4))[, seq_len(arms - 1)]
  odds <- exp(0.5 * cbind(0, x$X1, x$X5, -x$X2))[, seq_len(arms)]
  arm <- max.col(log(odds) - log(stats::rexp(length(odds))))
  mean <- x$X1 + pmax(x$X5, x$X6) + cbind(0, effect)[cbind(seq_along(arm), arm)]
  data <- cbind(x, A = factor(LETTERS[arm]), Y = stats::rnorm(nrow(x), mean))
  own <- seq_len(1500)
  list(data = data[own, ], test = x[-own, ], effect = effect[-own, ])
}

#' @param draw List from `draw_smooth_arms()`.
arms_peer_error <- function(draw) {
  columns <- peer_columns(draw)
  forest <- grf::multi_arm_causal_forest(columns$x, draw$data$Y, draw$data$A, num.threads = 1)
  predicted <- stats::predict(forest, columns$test, num.threads = 1)$predictions[, , 1]
  data.frame(grf = root_error(predicted, draw$effect), bart = NA)
}

#' @param key String.
#' @param result An expression, evaluated only if it has not been saved.
saved <- function(key, result) {
  dir.create(batch_folder, showWarnings = FALSE)
  path <- file.path(batch_folder, paste0(gsub("[^[:alnum:]]+", "-", key), ".rds"))
  if (!file.exists(path)) saveRDS(result, path)
  readRDS(path)
}
