#' Estimate each patient's effect with an ensemble
#'
#' A tree answers "which groups benefit?". An ensemble answers "what about this patient?", tests
#' whether the effect varies at all, and says how much of that variation the tree left out. It is
#' the better predictor wherever the effect changes gradually, or with many variables. No interval
#' for one patient's effect would be valid, so none is given. A fit without cross-fitted models has
#' them made, with a message.
#'
#' @section How it is made:
#' No one kind of model predicts effects best everywhere, so several are averaged:
#'
#' | member | is best when the effect |
#' | --- | --- |
#' | the overall effect | is constant |
#' | straight lines, shrunk towards zero | depends a little on many variables |
#' | curves, steps and their products | depends on a few variables |
#' | tested trees, on subsamples | differs among a few subgroups |
#' | deep trees, on half-samples | has no simple form |
#' | the fit's outcome model | is strong, or follows the risk without treatment |
#'
#' Each is fitted to the fit's doubly robust scores ten times, leaving out a tenth of the rows (five
#' times above 20,000 rows). The members' weights follow how well they predict the rows left out, by
#' the loss of Nie and Wager (2021). Where one treatment is almost never given, an effect is an
#' extrapolation.
#'
#' The effect is that of the fit's estimand, given the variables in `formula`: it is averaged over
#' the `confounders`. The predictions' mean is kept within a standard error of the overall effect.
#' With several arms, each pair has an ensemble, and these are reconciled so that contrasts add up.
#'
#' @param fit A fit from [cit()].
#' @param trees Integer: how many deep trees are averaged. There are a quarter as many tested ones.
#'   By default 200, or 50 above 20,000 rows.
#' @param threads,progress As in [cit_control()]. By default, the fit's.
#' @return An object of class `"cit_ensemble"`. It contains the `fit`, with its data, and the
#'   members' `weights`. `predict()` gives each row's effect; with several arms, a column for each
#'   contrast.
#' @references Nie X, Wager S (2021). Quasi-oracle estimation of heterogeneous treatment effects.
#'   *Biometrika* 108, 299-319.
#' @seealso [summary.cit_ensemble()], [cit_policy()], [cit_validate()], `vignette("ensemble")`
#' @examples
#' set.seed(1)
#' data <- cit_simulate(1000)$data
#' ensemble <- cit_ensemble(cit(Y ~ ., data, "A", selection = "evidence"))
#' predict(ensemble, data[1:3, ])
#' @export
cit_ensemble <- function(fit, trees = NULL, threads = NULL, progress = NULL) {
  original <- check_verb(check_fit(fit), "cit_ensemble")
  control <- merge_control(
    original$settings$control, Filter(Negate(is.null), list(threads = threads, progress = progress))
  )
  original$settings$control[c("threads", "progress")] <- control[c("threads", "progress")]
  if (!is.null(trees)) trees <- check_count(trees, "trees", 10, 1e4)
  check_difference_scale(
    original, "cit_ensemble", "one patient's ratio is undefined wherever the predicted risk nears 0"
  )
  if (original$study$n_split == 0) {
    abort("formula", "The fit's `formula` has no variable on which the effect could depend.")
  }
  check_divisible(original$study, "cit_ensemble")
  fit <- with_cross_fitting(original, "cit_ensemble")

  coding <- ensemble_coding(fit)
  plan <- ensemble_plan(fit, coding, trees)
  pairs <- arm_pairs(fit$study, "pairwise")
  stacks <- lapply(pairs, learn_pair, fit = fit, plan = plan)
  rounds <- lapply(stacks, `[[`, "rounds")
  loadings <- pair_loadings(fit, pairs)
  by_arm <- function(by_pair) do.call(cbind, by_pair) %*% loadings
  weights <- do.call(cbind, lapply(stacks, `[[`, "weights"))
  colnames(weights) <- contrast_names(fit, "pairwise")
  ensemble <- structure(class = "cit_ensemble", list(
    format_version = ensemble_format, fit = original, predictions = fit$predictions,
    weights = weights, coding = coding, models = lapply(stacks, `[[`, "model"), loadings = loadings,
    out_of_fold = by_arm(lapply(stacks, `[[`, "effect")), sequence = plan$sequence,
    rounds = lapply(do.call(Map, c(list, rounds)), by_arm), lots = plan$lots,
    averaging = plan$averaging
  ))
  ensemble[c("variation", "importance")] <- describe_ensemble(ensemble, fit, plan)
  ensemble
}

# One pair's stack, with its `rounds` of validation.
learn_pair <- function(fit, pair, plan) {
  scores <- learning_scores(fit, pair, plan)
  anchor <- overall_anchor(fit, pair, plan)
  c(stack_pair(fit, pair, scores, anchor, plan), list(rounds = validate_pair(scores, anchor, plan)))
}

# Anything that changes what an ensemble stores needs a new format, and a migration below.
ensemble_format <- 2L

# Format 1 always learnt and tested with overlap weights.
ensemble_from_format_1 <- function(ensemble) {
  ensemble[c("averaging", "format_version")] <- list(NULL, 2L)
  ensemble
}

# Refuse anything but an ensemble that this release can read. Returns the ensemble, with a `fit`
# that has its cross-fitted models.
check_ensemble <- function(ensemble, name) {
  if (!inherits(ensemble, "cit_ensemble") || !is_number(ensemble$format_version)) {
    refuse(ensemble, name, "an ensemble from cit_ensemble()")
  }
  if (ensemble$format_version > ensemble_format) {
    abort(
      "format", "This ensemble was saved in format ", ensemble$format_version, " by a newer ",
      "release of causalit; this one reads formats up to ", ensemble_format, ". Update the package."
    )
  }
  if (ensemble$format_version == 1) ensemble <- ensemble_from_format_1(ensemble)
  ensemble$fit <- with_predictions(check_fit(ensemble$fit), ensemble$predictions)
  ensemble
}

# Everything random, and what all pairs of arms share. Returns a list. `lots` is a random order of
# the rows, and `probes` are up to 20,000 of them.
ensemble_plan <- function(fit, coding, trees) {
  study <- fit$study
  size <- length(study$y)
  is_large <- size > most_rows_in_every_order
  folds <- sequence_folds * if (is_large) 1L else 2L
  fold <- draw_folds(seq_len(size), study, folds, "cit_ensemble()")
  trees <- trees %||% if (is_large) 50L else 200L
  lots <- sample.int(size)
  list(
    table = coded_table(coding, lapply(split_covariates(study), `[[`, "values"), size),
    fold = fold, sequence = plan_sequence((fold - 1L) %% sequence_folds + 1L), trees = trees,
    step_trees = as.integer(ceiling(trees / folds / 2)), seeds = draw_seeds(sequence_folds^2),
    lots = lots, probes = which(lots <= most_rows_in_every_order), control = fit$settings$control,
    scores = fit_scores(fit), averaging = averaging_weights(fit)
  )
}

# What turns the pairs' effects into one effect for each arm, so that contrasts add up. It is least
# squares, in which each pair counts by its information. Returns a matrix of pairs by arms. Only
# differences between its columns have a meaning.
pair_loadings <- function(fit, pairs) {
  count <- arm_count(fit$study)
  signs <- t(vapply(pairs, arm_difference, numeric(count), by_arm = diag(count)))
  information <- vapply(pairs, function(pair) sum(pair_scores(fit, pair)$v), 0)
  weighted <- signs * (information / max(information, 1e-300) + 1e-6)
  weighted %*% solve(crossprod(signs, weighted) + 1)
}

# Each arm's effect, from all the folds' models.
ensemble_effects <- function(ensemble, table) {
  control <- ensemble$fit$settings$control
  do.call(cbind, lapply(ensemble$models, core_model_effects, table, control)) %*% ensemble$loadings
}

# How much the effects vary, and with what. Returns a list of two matrices, with a column for each
# pairwise contrast: the effects' `sd` and the share that the tree `explained`; and each variable's
# importance.
describe_ensemble <- function(ensemble, fit, plan) {
  pairs <- arm_pairs(fit$study, "pairwise")
  population <- proportions(plan$scores$population)
  effects <- ensemble_effects(ensemble, plan$table)
  variation <- vapply(pairs, function(pair) {
    effect <- arm_difference(effects, pair)
    apart <- effect - sum(population * effect)
    total <- if (diff(range(effect)) > 1e-9 * max(abs(effect))) sum(population * apart^2) else 0
    leaves <- rowsum(cbind(population * apart, population), fit$where)
    between <- sum(leaves[, 1]^2 / leaves[, 2], na.rm = TRUE)
    c(sd = sqrt(total), explained = if (total > 0) round(between / total, 12) else NA)
  }, c(sd = 0, explained = 0))

  draws <- replicate(2, sample.int(length(population), 2000, TRUE, population), simplify = FALSE)
  changes <- do.call(cbind, lapply(ensemble$models, function(model) {
    c(core_model_changes(model, plan$table, draws[[1]], draws[[2]], plan$control))
  }))
  # Another row's value is as far again from a variable's typical value, hence the half.
  importance <- lapply(pairs, function(pair) {
    moved <- changes %*% arm_difference(ensemble$loadings, pair)
    rowMeans(matrix(moved^2, length(ensemble$coding))) / 2
  })
  list(variation, do.call(cbind, importance))
}
