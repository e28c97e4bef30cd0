# Sets the tree's error beside that of grf and rpart, and writes peers.csv. From the package's root:
#
#   Rscript tools/install-dependencies.R compare
#   Rscript inst/paper/peers.R

source("inst/paper/runner.R")
source("inst/paper/designs.R")
options(causalit.threads = 1)
stored <- kept_results("peers")

#' The three methods see the same data. rpart is pruned at its least cross-validated error.
#'
#' @param simulate Function.
run_peers <- function(simulate) {
  simulation <- simulate()
  data <- simulation$data
  error <- function(predicted) mean((predicted - simulation$truth$effect)^2)
  if (!is.null(stored)) {
    return(data.frame(mse = error(stats::predict(fit_once(data), simulation$test))))
  }
  as_matrix <- function(frame) stats::model.matrix(~ . - A - Y, frame)[, -1]
  forest <- grf::causal_forest(as_matrix(data), data$Y, data$A, num.trees = 500, num.threads = 1)
  tree <- rpart::rpart(
    Y ~ . - A, replace(data, "Y", list(grf::get_scores(forest))),
    cp = 0, minbucket = 30
  )
  tree <- rpart::prune(tree, cp = tree$cptable[which.min(tree$cptable[, "xerror"]), "CP"])
  data.frame(
    mse = error(stats::predict(fit_once(data), simulation$test)),
    mse_grf = error(stats::predict(forest, as_matrix(simulation$test), num.threads = 1)[[1]]),
    mse_rpart = error(stats::predict(tree, simulation$test))
  )
}

designs <- list(
  continuous = causalit::cit_simulate,
  "continuous with extra effect 1" = function() causalit::cit_simulate(effect = 1),
  binary = function() causalit::cit_simulate(design = "binary"),
  "smooth effect" = smooth_effect
)
write_results(name = "peers", lapply(names(designs), function(design) {
  found <- summarise_runs(run_cell(paste("peers", design), 100, run_peers, designs[[design]]))
  replace(if (is.null(stored)) data.frame(design) else stored[stored$design == design, ],
    names(found), found)
}))
