# Rules with a budget, on the ensemble's designs: the share of new rows that they treat, and their
# true gain over treating nobody, beside that of ranking by grf's predictions. Run it from the
# package's root. To save time the fits have `repeats = 1`, and grf has 500 trees.

source("inst/paper/ensemble-peers.R")

budgets <- c(0.1, 0.3, 0.5)

#' One draw of a design, with a row for each budget. Gains are in the effects' root mean square.
#'
#' @param design List from `effect_design()`.
judge_budgets <- function(design) {
  draw <- draw_effects(design, 2000)
  fit <- suppressWarnings(fit_once(draw$data, threads = 1), classes = "causalit_warning")
  ensemble <- causalit::cit_ensemble(fit)
  columns <- peer_columns(draw)
  forest <- grf::causal_forest(
    columns$x, draw$data$Y, draw$data$A, num.trees = 500, num.threads = 1
  )
  predicted <- stats::predict(forest, columns$test, num.threads = 1)$predictions
  size <- sqrt(mean(draw$effect^2))
  # Those who are predicted to gain most in the new rows, if they gain at all.
  ranked <- function(x, budget) rank(-x, ties.method = "first") <= budget * length(x) & x > 0
  gain <- function(given) mean(given * draw$effect) / size
  do.call(rbind, lapply(budgets, function(budget) {
    policy <- causalit::cit_policy(ensemble, "higher", budget = budget)
    given <- stats::predict(policy, draw$test) == "1"
    rationed <- stats::predict(policy, draw$test, ration = TRUE) == "1"
    claimed <- causalit::tidy(policy)[2, c("difference.low", "difference.high")] / size
    data.frame(
      budget = budget, share = mean(given), rationed_share = mean(rationed), gain = gain(given),
      rationed_gain = gain(rationed), grf_gain = gain(ranked(predicted, budget)),
      best_gain = gain(ranked(draw$effect, budget)),
      covered = claimed[[1]] <= gain(given) && gain(given) <= claimed[[2]]
    )
  }))
}

designs <- effect_designs()
runs <- 2
write_results(name = "budgets", lapply(names(designs), function(name) {
  found <- lapply(seq_len(runs), function(run) {
    set.seed(2000 * sum(utf8ToInt(name)) + run)
    saved(paste("budgets", name, run), judge_budgets(designs[[name]]))
  })
  data.frame(design = name, runs = runs, signif(Reduce(`+`, found) / runs, 3))
}))
