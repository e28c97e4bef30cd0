# Why weighting finds the correct tree less often than in the paper, in five cells with a constant
# effect. Each data set is analysed as the package does, and with one departure from the paper
# undone. Writes departures.csv. From the package's root:
#
#   Rscript inst/paper/departures.R

source("inst/paper/runner.R")
options(causalit.threads = 1)
core <- asNamespace("causalit")

#' Weighting under the published rule
#'
#' @param data Data frame.
#' @param models List of formulas, from `cit_simulate()`.
#' @param ... More arguments of `cit()`.
fit_weighted <- function(data, models, ...) {
  causalit::cit(
    models$formula, data, "A", "ipw",
    propensity = models$propensity, minarm = 1, clip = 0.1, ...
  )
}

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
#' The `control` recomputes the validation statistics here, with the right sign. The paper's
#' variance has the wrong sign on the right child's term, which makes it too large.
#'
#' @inheritParams fit_weighted
run_child <- function(data, models) {
  fit <- fit_weighted(data, models, nuisance = "child")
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
  }, c(control = 0, undone = 0))
  unsplit <- apply(statistics - fit$settings$lambda, 1, function(gain) {
    fit$cptable[which.max(core$core_candidate_scores(tree$candidate, gain)), "nsplit"] == 0
  })
  data.frame(ours = nrow(fit$frame) == 1, as.list(unsplit))
}

#' Whether the tree stays unsplit: ours, and when each factor is split only in one order
#'
#' The `control` ranks the levels by their weighted effects. The paper's ranking weights the treated
#' rows in both arms' means. Both are ranked once, on the building rows.
#'
#' @inheritParams fit_weighted
run_ranked <- function(data, models) {
  building <- data[1:800, ]
  e <- any_propensity(stats::model.matrix(models$propensity, building), building$A)
  ranked_by <- function(other_arm) {
    score <- building$Y * (building$A / e - other_arm / (1 - e))
    for (name in names(Filter(is.factor, data))) {
      data[[name]] <- ordered(data[[name]], names(sort(tapply(score, building[[name]], mean))))
    }
    data
  }
  tables <- list(ours = data, control = ranked_by(1 - building$A), undone = ranked_by(building$A))
  list2DF(lapply(tables, function(table) {
    nrow(fit_weighted(table, models, validation = 801:1000)$frame) == 1
  }))
}

#' @param cell Data frame: one row of `cells`.
run_departure <- function(cell) {
  simulation <- causalit::cit_simulate(1000, cell$design, heterogeneous = FALSE, n_test = 2)
  run <- if (cell$nuisance == "child") run_child else run_ranked
  run(simulation$data, simulation$models[[specifications[[cell$models]]]])
}

specifications <- c("Unmeasured Cov" = "unmeasured", "Mis Func" = "misspecified", True = "true")
cells <- data.frame(
  design = rep(c("continuous", "binary"), 3:2), nuisance = rep(c("child", "node"), 3:2),
  selection = "validation", estimator = "ipw", models = names(specifications)[c(1:3, 1:2)]
)
write_results(lapply(split(cells, seq_len(nrow(cells))), function(cell) {
  name <- paste("departures", paste(cell, collapse = " "))
  runs <- if (cell$nuisance == "child") 200 else 1000
  cbind(cell, summarise_runs(run_cell(name, runs, run_departure, cell)))
}), "departures")
