# Fitting and weighing the members, for one pair of arms.

# In the core's order, with the weight that each is expected to have. Together these count for
# about as much as a chi-squared of their sum, so only a clear signal moves the weights far.
member_priors <- c(
  "overall effect" = 0.1, "straight lines" = 1, "curves" = 0.9, "tested trees" = 0.25,
  "deep trees" = 0.15, "outcome model" = 0.8
)

draw_seeds <- function(count) sample.int(1e9, count, replace = TRUE)

# Fit the members without each fold in turn, and weigh them by how they predict it. Returns a list:
# the `model`, the members' `weights`, and each row's out-of-fold `effect`.
stack_pair <- function(fit, pair, scores, anchor, plan) {
  control <- plan$control
  learner <- outcome_member(fit, pair, plan)
  folds <- max(plan$fold)
  learnt <- core_members(
    plan$table, scores, plan$fold, 1L + diag(1L, folds), plan$seeds,
    as.integer(ceiling(plan$trees / folds)), TRUE, "Growing the ensemble", control
  )
  predictions <- do.call(rbind, learnt$predictions)[order(order(plan$fold)), , drop = FALSE]
  if (!is.null(learner)) {
    predictions <- cbind(predictions, learner$effect)
    learnt$members <- c(learnt$members, list(learner$model))
  }
  weights <- stack_weights(stack_evidence(predictions, scores))
  shift <- function(effects) anchor(stats::weighted.mean(effects, scores$population))
  model <- core_weighted_sum(learnt$members, weights)
  model$constant <- model$constant + shift(core_model_effects(model, plan$table, control))
  effect <- drop(predictions %*% weights)
  list(model = model, effect = effect + shift(effect), weights = weights)
}

# What the fit's own outcome model says of the effect. It is a member only if it knows no more than
# the variables in `formula`. Returns a list of each row's out-of-fold `effect` and a `model` of
# them, or NULL.
outcome_member <- function(fit, pair, plan) {
  study <- fit$study
  outcome <- study$models$outcome
  columns <- unlist(lapply(split_covariates(study), function(covariate) covariate$recipe$columns))
  knows_more <- length(study$covariates) > study$n_split || outcome$kind == "ready" ||
    !all(outcome[["variables"]] %in% c(columns, study$treatment$name))
  if (knows_more) {
    return(NULL)
  }
  effect <- arm_difference(fit$predictions$outcome, pair)
  weight <- row_weights(study)
  model <- core_imitate(
    plan$table, list(z = weight * effect, v = weight, cluster = NULL), plan$probes, plan$seeds[1],
    plan$control
  )
  list(effect = effect, model = model)
}

# The R-learner's loss, as a quadratic in the members' weights. Returns a list of sums over the
# rows, which can be added to those of other rows.
stack_evidence <- function(predictions, scores) {
  # Since the weights sum to 1, any member may be taken from all; that keeps the sums small.
  centre <- rowMeans(predictions)
  apart <- predictions - centre
  residual <- scores$z - scores$v * centre
  terms <- apart * residual
  together <- if (is.null(scores$cluster)) terms else rowsum(terms, scores$cluster)
  list(
    gram = crossprod(apart * sqrt(scores$v)), cross = colSums(terms), squares = sum(residual^2),
    total = sum(scores$v), spread = c(sum(together^2), sum(terms^2))
  )
}

stack_weights <- function(evidence) {
  prior <- member_priors[seq_along(evidence$cross)]
  dispersion <- evidence$squares / evidence$total *
    max(1, evidence$spread[1] / evidence$spread[2], na.rm = TRUE)
  weights <- if (isTRUE(dispersion > 0)) {
    core_stack(evidence$gram / dispersion, evidence$cross / dispersion, prior)
  } else {
    prior / sum(prior)
  }
  # A member that hardly counts is not worth keeping.
  weights[weights < 0.01] <- 0
  stats::setNames(weights / sum(weights), names(prior))
}
