# What an ensemble learns from, and what ties it to the fit's overall effect.

# How the tree's search would weigh the rows: NULL for overlap weights, which serve every estimand
# unless a confounder modifies the effect.
averaging_weights <- function(fit) {
  search <- searched_data(fit, by_noise = FALSE)[["search"]]
  if (!is.null(search[["modifiers"]])) search
}

# The `z` and `v` of `search_scores()`, with weights from `averaging_weights()`.
pair_scores <- function(fit, pair, averaging = NULL) {
  data <- fit_data(fit)
  data$search <- averaging
  search_scores(fit, pair, data)
}

# The scores from which one pair's effect is learnt. Returns a list: `z` and `v`; each row's
# `cluster`; and its part in the estimand's `population`.
learning_scores <- function(fit, pair, plan) {
  study <- working_study(fit)
  scores <- pair_scores(fit, pair, plan$averaging)
  weight <- 1
  # The noise follows every covariate, and a weight must not follow one that modifies the effect
  # from outside `formula`.
  if (is.null(plan$averaging)) {
    rows <- which(study$arm %in% pair)
    means <- fit$predictions$outcome
    chances <- fit$predictions$propensity[rows, pair + 1L] + 1e-12
    residual <- study$y[rows] - means[cbind(rows, study$arm[rows] + 1L)]
    expected <- rowSums(chances * means[rows, pair + 1L]) / rowSums(chances)
    weight <- replace(
      rep(1, length(study$y)), rows, steady_weights(residual, expected, plan$sequence$fold[rows])
    )
  }
  list(
    z = weight * scores$z, v = weight * scores$v, cluster = study[["cluster"]],
    population = plan$scores$population
  )
}

# Weights that fall where the outcome is noisier. `residual`, `expected`: the outcome model's
# errors, and its mean for each row. The noise is measured in the other folds: a weight that knew a
# row's own outcome would take away the rare events and large costs that carry the effect.
steady_weights <- function(residual, expected, fold) {
  group <- findInterval(expected, stats::quantile(expected, c(0.03, 0.15, 0.4, 0.6, 0.85, 0.97)))
  group <- factor(group)
  weight <- rep(1, length(residual))
  for (own in split(seq_along(fold), fold)) {
    squares <- residual[-own]^2 / mean(residual[-own]^2)
    if (!all(is.finite(squares))) next
    # With heavy tails, it takes more rows to show a variance.
    prior <- 10 * mean(squares^2)
    variance <- (tapply(squares, group[-own], sum, default = 0) + prior) /
      (tabulate(group[-own], nlevels(group)) + prior)
    # Half of the variance is taken as common, so that no group is nearly ignored.
    weight[own] <- 2 / (1 + variance[group[own]])
  }
  weight
}

# The members lean on the rows where both arms are common, and are shrunk towards the effect there.
# So their mean may stray from the estimand's overall effect, by at most this many of its standard
# errors. Holding them to it exactly would pass all of its noise on to every prediction.
widest_stray <- 0.75

# Returns a function of a model's mean prediction in the estimand's population, and of the rows that
# it learnt from, which gives the amount to add to its predictions.
overall_anchor <- function(fit, pair, plan) {
  population <- plan$scores$population
  score <- arm_difference(plan$scores$arms, pair)
  effect_in <- function(rows) sum(score[rows]) / sum(population[rows])
  reported <- reporting_rows(fit)
  effect <- effect_in(reported)
  influence <- (score - effect * population)[reported] / sum(population[reported])
  se <- summed_estimates(fit$study, effect, as.matrix(influence), reported)$se
  function(mean, rows = reported) {
    gap <- effect_in(rows) - mean
    beyond <- abs(gap) - widest_stray * se * sqrt(length(reported) / length(rows))
    if (isTRUE(beyond > 0)) sign(gap) * beyond else 0
  }
}
