# Why weighting with "child" models splits a constant effect more often than in the paper. Each data
# set is analysed as the package does, and with the departures from the paper undone one by one.
# Writes departures.csv. From the package's root:
#
#   Rscript inst/paper/departures.R

source("inst/paper/runner.R")
options(causalit.threads = 1)
core <- asNamespace("causalit")

#' Which rows reach each node of a tree
#'
#' @param fit A `"cit"` object, pruned to its maximal tree.
#' @return A logical matrix with a column for each node.
node_members <- function(fit) {
  nodes <- fit$tree$node
  leaf <- nodes[fit$where]
  vapply(nodes, function(node) {
    leaf %/% 2^pmax(0, core$node_depth(leaf) - core$node_depth(node)) == node
  }, logical(length(leaf)))
}

#' Clipped propensities, whether or not the regression converged
#'
#' @param x Matrix: the propensity model's columns.
#' @param arm Numeric vector.
any_propensity <- function(x, arm) {
  fit <- suppressWarnings(stats::glm.fit(x, arm, family = stats::binomial()))
  pmin(pmax(fit$fitted.values, 0.1), 0.9)
}

#' One child's weighted effect, and its variance under each sign of the propensity's term
#'
#' @inheritParams any_propensity
#' @param y Numeric vector.
child_by_weighting <- function(x, arm, y) {
  e <- any_propensity(x, arm)
  score <- y * (arm / e - (1 - arm) / (1 - e))
  slope <- qr.coef(qr(crossprod(x, x * e * (1 - e))), crossprod(x, (arm - e) * score))
  term <- (arm - e) * drop(x %*% replace(slope, is.na(slope), 0))
  variance <- function(values) mean((values - mean(values))^2) / length(values)
  c(effect = mean(score), less = variance(score - term), plus = variance(score + term))
}

#' Whether `"child"` models leave the tree unsplit: ours, and with a departure undone
#'
#' In `own_fits` every child's validation rows fit their own model, however few they are.
#' `paper_sign` adds the paper's wrong sign on the right child's term, which inflates the variance.
#'
#' @param specification String: which of the simulation's models.
run_child <- function(specification) {
  simulation <- causalit::cit_simulate(1000, heterogeneous = FALSE, n_test = 2)
  data <- simulation$data
  models <- simulation$models[[specification]]
  fit <- causalit::cit(
    models$formula, data, "A", "ipw",
    propensity = models$propensity, nuisance = "child", minarm = 1, clip = 0.1
  )
  maximal <- causalit::prune(fit, cp = 0)
  tree <- maximal$tree
  members <- node_members(maximal) & seq_len(nrow(data)) %in% fit$parts$validation
  x <- stats::model.matrix(models$propensity, data)
  statistics <- vapply(tree$node, function(node) {
    children <- match(2 * node + 0:1, tree$node)
    if (anyNA(children) || any(crossprod(members[, children], cbind(data$A, 1 - data$A)) == 0)) {
      return(c(0, 0))
    }
    sides <- apply(members[, children], 2, function(rows) {
      child_by_weighting(x[rows, ], data$A[rows], data$Y[rows])
    })
    diff(sides["effect", ])^2 / (sides["less", 1] + sides[c("less", "plus"), 2])
  }, c(own_fits = 0, paper_sign = 0))
  unsplit <- apply(statistics - fit$settings$lambda, 1, function(gain) {
    fit$cptable[which.max(core$core_candidate_scores(tree$candidate, gain)), "nsplit"] == 0
  })
  data.frame(ours = nrow(fit$frame) == 1, as.list(unsplit))
}

specifications <- c("Unmeasured Cov" = "unmeasured", "Mis Func" = "misspecified", True = "true")
write_results(lapply(names(specifications), function(models) {
  runs <- run_cell(paste("departures", models), 200, run_child, specifications[[models]])
  cbind(models, summarise_runs(runs))
}), "departures")
