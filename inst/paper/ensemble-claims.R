# What may be claimed of an ensemble, a projection and a rule: the size and power of the test, the
# coverage of the intervals, and the ranking of variables. Run it from the package's root.
# To save time the fits have `repeats = 1`, and the ensembles 40 deep trees.

source("inst/paper/runner.R")
source("inst/paper/ensemble-designs.R")

#' A design with another effect
#'
#' @param design List from `effect_design()`.
#' @param effect Number.
#' @param rows Integer.
with_constant <- function(design, effect, rows = design$rows) {
  truth <- design$truth
  design$truth <- function(x) replace(truth(x), "effect", effect)
  replace(design, "rows", rows)
}

#' Put the rows in clusters that share a covariate and a random effect of treatment, and weight them
#'
#' @param draw List from `draw_effects()`.
with_clusters <- function(draw) {
  rows <- nrow(draw$data)
  site <- ceiling(40 * rank(draw$data$X1 + stats::rnorm(rows, sd = 0.3)) / rows)
  shared <- stats::rnorm(40, sd = 0.5)[site] +
    (draw$data$A - 0.5) * stats::rnorm(40, sd = 0.4)[site]
  draw$data <- cbind(draw$data, site = site, weight = stats::runif(rows, 0.3, 2))
  draw$data$Y <- draw$data$Y + shared
  draw
}

#' One run. Every interval is held against the truth for the final ensemble or tree, in new rows,
#' which is harder than the truth for the rules of sequential validation.
#'
#' @param design List from `effect_design()`.
#' @param along String: the variable to project on.
#' @param clustered Logical.
#' @param roles NULL, or a list of the variables that are `modifiers` and that are only
#'   `prognostic`.
judge_claims <- function(design, along, clustered = FALSE, roles = NULL) {
  draw <- draw_effects(design, 10000)
  if (clustered) draw <- with_clusters(draw)
  fit <- fit_recommended(
    draw$data,
    repeats = 1, threads = 1, cluster = if (clustered) "site", weights = if (clustered) "weight"
  )
  ensemble <- causalit::cit_ensemble(fit, trees = 40)
  effect <- draw$effect
  predicted <- stats::predict(ensemble, draw$test)
  quarters <- tapply(effect, ceiling(rank(predicted, ties.method = "random") / 2500), mean)
  groups <- covers(causalit::tidy(ensemble)[1:4, ], quarters)

  terms <- stats::reformulate(sprintf("splines::ns(%s, 3)", along))
  curve <- causalit::cit_projection(fit, terms)
  ends <- stats::quantile(draw$data[[along]], c(0.01, 0.99))
  grid <- stats::setNames(data.frame(seq(ends[1], ends[2], length.out = 50)), along)
  basis <- splines::ns(draw$data[[along]], 3)
  best <- stats::lm.fit(cbind(1, stats::predict(basis, draw$test[[along]])), effect)$coefficients
  truth <- drop(cbind(1, stats::predict(basis, grid[[along]])) %*% best)
  line <- causalit::cit_projection(fit, stats::reformulate(along))
  slope <- stats::cov(effect, draw$test[[along]]) / stats::var(draw$test[[along]])

  # With the effect's own mean as the threshold, the choice of arm is as hard as it can be.
  judge_rule <- function(x) {
    better <- if (mean(effect) > 0) "higher" else "lower"
    policy <- causalit::cit_policy(x, better, abs(mean(effect)))
    given <- stats::predict(policy, draw$test) == "1"
    table <- causalit::tidy(policy)
    gain <- mean(given * effect)
    c(
      covers(table[1, ], mean(draw$base - effect / 2) + gain),
      table$difference.low[2] <= gain + 1e-12 && gain - 1e-12 <= table$difference.high[2]
    )
  }
  rules <- c(judge_rule(ensemble), judge_rule(fit))
  ranks <- causalit::tidy(ensemble, type = "importance")$variable
  data.frame(
    rejects = causalit::glance(ensemble)$p.value <= 0.05,
    tree_rejects = causalit::glance(fit)$p.value <= 0.05,
    groups = mean(groups, na.rm = TRUE), outer_groups = mean(groups[c(1, 4)], na.rm = TRUE),
    band = all(covers(stats::predict(curve, grid, "simultaneous"), truth)),
    slope = covers(causalit::tidy(line)[2, ], slope),
    value = rules[1], gain = rules[2], tree_value = rules[3], tree_gain = rules[4],
    ranked = if (is.null(roles)) {
      NA
    } else {
      max(match(roles$modifiers, ranks)) < min(match(roles$prognostic, ranks))
    }
  )
}

designs <- effect_designs()
cells <- list(
  "constant, confounded" = list(designs[["constant, confounded"]], "X2"),
  "constant, Rotterdam" = list(with_constant(designs$Rotterdam, 0.5, 1000), "age"),
  "constant, SUPPORT" = list(with_constant(designs$SUPPORT, 0.5, 1000), "age"),
  "constant, clusters and weights" = list(
    with_constant(designs[["smooth, randomised"]], 0.5), "X1", TRUE
  ),
  "smooth, randomised" = list(
    designs[["smooth, randomised"]], "X2", FALSE,
    list(modifiers = c("X1", "X2"), prognostic = c("X3", "X4", "X5"))
  ),
  "the paper's step" = list(
    designs[["the paper's step"]], "X4", FALSE,
    list(modifiers = "X4", prognostic = c("X1", "X2", "X5"))
  ),
  "Rotterdam" = list(designs$Rotterdam, "age"),
  "weak and diffuse, binary" = list(
    designs[["weak and diffuse, binary"]], "X4", FALSE,
    list(modifiers = c("X1", "X4", "X5"), prognostic = "X3")
  )
)
write_results(name = "ensemble-claims", Map(function(name, cell) {
  runs <- do.call(run_cell, c(list(paste("claims", name), 100, judge_claims), cell))
  data.frame(design = name, summarise_runs(runs))
}, names(cells), cells))
