# Why some trees are less often right than the paper's. Each run grows one maximal tree, and selects
# from it again with one of our departures undone. Writes departures.csv. From the package's root:
#
#   Rscript inst/paper/departures.R       200 runs of each cell
#   Rscript inst/paper/departures.R 100   that many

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

#' A regression's coefficients, whether or not it converged, with 0 for aliased columns
#'
#' @param x Matrix.
#' @param y Numeric vector.
#' @param family String.
any_coefficients <- function(x, y, family) {
  coefficients <- suppressWarnings(stats::glm.fit(x, y, family = get(family)()))$coefficients
  replace(coefficients, is.na(coefficients), 0)
}

#' The g-formula's effect in each node, from the node's own model wherever it has ten rows
#'
#' The package uses the whole sample's model where a node's own has too few rows or separates.
#'
#' @inheritParams node_members
#' @param members Matrix from `node_members()`.
#' @param columns List of the outcome model's matrices under control and under treatment.
#' @param training Logical vector: the rows to use.
effects_without_fallback <- function(fit, members, columns, training) {
  study <- fit$study
  observed <- columns[[1]] * (1 - study$arm) + columns[[2]] * study$arm
  fit_to <- function(rows) any_coefficients(observed[rows, ], study$y[rows], study$family)
  root <- fit_to(training)
  apply(members & training, 2, function(rows) {
    own <- fit$settings$nuisance != "root" && sum(rows) >= 10
    coefficients <- if (own) fit_to(rows) else root
    means <- vapply(columns, function(x) {
      mean(get(study$family)()$linkinv(x[rows, , drop = FALSE] %*% coefficients))
    }, 0)
    diff(means)
  })
}

#' The candidates that the forest selects with our effects, and with those above
#'
#' @inheritParams node_members
#' @param data Data frame: the fit's.
#' @param models List: its formulas.
select_by_forest <- function(fit, data, models) {
  tree <- fit$tree
  members <- node_members(fit)
  columns <- lapply(0:1, function(arm) stats::model.matrix(models$outcome, replace(data, "A", arm)))
  plain <- replace(core$fit_data(fit), "safeguards", FALSE)
  x <- core$learner_frame(fit$study, "outcome")
  weights <- stats::weights(fit)
  fold <- sample(rep_len(1:5, nrow(data)))
  gains <- Reduce(`+`, lapply(1:5, function(held_out) {
    training <- fold != held_out
    forest <- ranger::ranger(
      x = x[training, ], y = data$Y[training], case.weights = weights[training], num.trees = 100,
      mtry = ceiling(ncol(x) / 3), respect.unordered.factors = "order", num.threads = 1,
      oob.error = FALSE
    )
    means <- core$predict_each_arm(
      function(new) stats::predict(forest, new, num.threads = 1)$predictions, x[!training, ]
    )
    ours <- core$core_effects(plain, tree, which(training), FALSE, fit$settings$control)
    effects <- cbind(
      ours = ours$nodes$yval,
      no_fallback = effects_without_fallback(fit, members, columns, training)
    )
    apply(effects, 2, function(effect) {
      target <- means[, 2] - means[, 1]
      core$core_error_gains(tree, fit$where[!training], target, effect, rep(1, length(target)))
    })
  }))
  apply(gains, 2, function(gain) which.max(core$core_candidate_scores(tree$candidate, gain)))
}

#' One child's weighted effect, and its variance under each sign of the propensity's term
#'
#' @param x Matrix: the propensity model's columns at the child's rows.
#' @param arm,y Numeric vectors.
child_by_weighting <- function(x, arm, y) {
  e <- pmin(pmax(stats::plogis(drop(x %*% any_coefficients(x, arm, "binomial"))), 0.1), 0.9)
  score <- y * (arm / e - (1 - arm) / (1 - e))
  slope <- qr.coef(qr(crossprod(x, x * e * (1 - e))), crossprod(x, (arm - e) * score))
  term <- (arm - e) * drop(x %*% replace(slope, is.na(slope), 0))
  variance <- function(values) mean((values - mean(values))^2) / length(values)
  c(effect = mean(score), less = variance(score - term), plus = variance(score + term))
}

#' The candidates that validation selects with our statistic, and without our departures from it
#'
#' The paper's variance has the wrong sign on the right child's term, which makes it too large.
#'
#' @inheritParams select_by_forest
select_by_validation <- function(fit, data, models) {
  tree <- fit$tree
  members <- node_members(fit) & seq_len(nrow(data)) %in% fit$parts$validation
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
  }, c(no_fallback = 0, their_sign = 0))
  c(ours = fit$selected, apply(statistics, 1, function(statistic) {
    which.max(core$core_candidate_scores(tree$candidate, statistic - fit$settings$lambda))
  }))
}

#' Whether each way of selecting gives the correct tree
#'
#' @param cell Data frame: one row of `cells`.
run_departures <- function(cell) {
  simulation <- causalit::cit_simulate(1000, cell$design, cell$setting == "heterogeneous")
  models <- simulation$models[[cell$specification]]
  by_forest <- cell$selection == "forest"
  fit <- causalit::cit(
    models$formula, simulation$data, "A", cell$estimator,
    propensity = models$propensity, outcome = models$outcome, nuisance = cell$nuisance,
    selection = if (by_forest) "none" else "validation", minarm = 1, clip = 0.1
  )
  select <- if (by_forest) select_by_forest else select_by_validation
  chosen <- select(causalit::prune(fit, cp = 0), simulation$data, models)
  list2DF(lapply(chosen, function(candidate) {
    pruned <- causalit::prune(fit, nsplit = fit$cptable[candidate, "nsplit"])
    causalit::cit_evaluate(pruned, simulation)$correct
  }))
}

cells <- rbind(
  data.frame(
    design = "binary", nuisance = "node", selection = "forest", estimator = "g",
    specification = rep(c("unmeasured", "misspecified"), each = 2),
    setting = c("homogeneous", "heterogeneous")
  ),
  data.frame(
    design = "continuous", nuisance = "node", selection = "forest", estimator = "g",
    specification = "misspecified", setting = "heterogeneous"
  ),
  data.frame(
    design = "continuous", nuisance = "child", selection = "validation", estimator = "ipw",
    specification = c("misspecified", "unmeasured", "true"), setting = "homogeneous"
  )
)
runs <- c(as.integer(commandArgs(trailingOnly = TRUE)), 200)[1]
write_results(lapply(split(cells, seq_len(nrow(cells))), function(cell) {
  name <- paste("departures", paste(cell, collapse = " "))
  cbind(cell, summarise_runs(run_cell(name, runs, run_departures, cell)))
}), "departures")
