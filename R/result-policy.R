#' Whom to treat, and what that is worth
#'
#' Turns a tree or an ensemble into a rule: give each row the arm with the best predicted outcome.
#' The rule's *value* is the mean outcome if everyone were treated by it. It is shown beside the
#' value of giving everyone the same arm, with the differences.
#'
#' A rule judged on the rows that chose it looks better than it is. So the rows are dealt into five
#' folds, the folds are put in order, and each is treated by a rule learnt only from those before
#' it: a new ensemble, or a new tree with no more splits than the fit's. The results are averaged
#' over five orders (one above 20,000 rows). Those rules learnt from about 60% of the data, so where
#' the effects are hard to learn the value understates that of the final rule. A tree from
#' [cit_refit()] on independent data keeps its subgroups, and only their arms are learnt afresh.
#'
#' The value is for the fit's estimand: with `"ATT"`, it is the mean outcome among those who were
#' treated. It allows for the fit's weights, clusters, and censored or missing outcomes. A fit
#' without cross-fitted models has them made, with a message. Two-way clusters are refused.
#'
#' @param x A fit from [cit()] or an ensemble from [cit_ensemble()]. For the methods, a policy.
#' @param better String: whether `"higher"` or `"lower"` outcomes are better. It has no default. For
#'   the risk of death it is `"lower"`, and for the mean survival time `"higher"`.
#' @param minimum Number, at least 0: the least benefit that is worth leaving the reference arm for,
#'   which with two arms is the control. It is a difference in the outcome's units, such as 0.02 for
#'   two points of risk. The values are still plain mean outcomes, with no cost taken off.
#' @param object A policy.
#' @param newdata A data frame, as for [predict.cit()]. By default, the fit's own rows.
#' @param level,conf.level Number: the confidence level.
#' @param conf.int Logical: whether to include the confidence limits.
#' @inheritParams print.cit
#' @return An object of class `"cit_policy"`, which is plain data and contains `x`.
#'
#'   `predict()` gives a factor: the arm for each row.
#'
#'   `tidy()` gives a row for the rule, and one for giving everyone each `arm`. `estimate` is the
#'   value, with its `std.error` and limits. For an arm, `share` is the part of the population to
#'   whom the rule gives it. `difference` is the rule's value minus the arm's, with `difference.se`,
#'   `difference.low` and `difference.high`.
#' @seealso [cit_scores()], to search for a rule with policytree.
#' @examples
#' set.seed(1)
#' data <- cit_simulate(1000)$data
#' data$Y <- data$Y - 3 * data$A
#' fit <- cit(Y ~ ., data, "A", nuisance = "crossfit", selection = "test")
#' policy <- cit_policy(fit, better = "higher")
#' policy
#' predict(policy, data.frame(X4 = c(-1, 1)))
#' tidy(cit_policy(cit_ensemble(fit), better = "higher", minimum = 0.5))
#' @export
cit_policy <- function(x, better, minimum = 0) {
  is_ensemble <- inherits(x, "cit_ensemble")
  if (!is_ensemble && !inherits(x, "cit")) {
    refuse(x, "x", "a fit from cit() or an ensemble from cit_ensemble()")
  }
  if (missing(better) || length(better) != 1) {
    abort(
      "argument", "cit_policy() needs `better`: \"higher\" if higher outcomes are better, as with ",
      "survival time, or \"lower\", as with the risk of death."
    )
  }
  policy <- structure(class = "cit_policy", list(
    source = x, better = check_choice(better, "better", c("higher", "lower")),
    minimum = check_number(minimum, "minimum", 0, open = "upper")
  ))
  learnt <- if (is_ensemble) check_ensemble(x, "x") else validate_tree(check_fit(x, "x"), minimum)
  scores <- fit_scores(learnt$fit)
  own <- if (is_ensemble) learnt$out_of_fold else node_arm_effects(learnt$fit)[learnt$fit$where, ]
  given <- best_arm(own, policy, learnt$fit)
  policy$shares <- vapply(seq_len(ncol(own)), function(arm) {
    sum(scores$population[given == arm]) / sum(scores$population)
  }, 0)
  policy$values <- policy_values(policy, given, learnt, scores)
  policy$heading <- describe_design(learnt$fit)
  policy
}

# `effects`: numeric matrix with a column for each arm, of which only the differences matter. An arm
# with NA is never chosen over the reference. Returns integer vector: each row's arm, as a column's
# number.
best_arm <- function(effects, policy, fit) {
  reference <- reference_arm(fit$study) + 1L
  benefit <- (effects - effects[, reference]) * if (policy$better == "higher") 1 else -1
  benefit[is.na(benefit)] <- 0
  best <- max.col(benefit, "first")
  gain <- benefit[cbind(seq_along(best), best)]
  replace(best, gain <= 0 | gain < policy$minimum, reference)
}

# Each arm's mean less the reference's, in each node, as the fit reports them.
node_arm_effects <- function(fit) {
  effects <- matrix(0, nrow(fit$frame), arm_count(fit$study))
  for (view in contrast_views(fit)) {
    frame <- view$frame
    effects[, view$contrast[["arm"]] + 1L] <-
      if (is_ratio(fit)) frame$mean_treated - frame$mean_control else frame$yval
  }
  effects
}

policy_fit <- function(policy) {
  check_fit(if (inherits(policy$source, "cit")) policy$source else policy$source$fit)
}

#' @rdname cit_policy
#' @export
predict.cit_policy <- function(object, newdata = NULL, ...) {
  check_dots(..., .caller = "predict")
  fit <- policy_fit(object)
  effects <- if (inherits(object$source, "cit")) {
    where <- find_leaves(fit, newdata, parent.frame())
    node_arm_effects(fit)[where, , drop = FALSE]
  } else {
    arm_effects(check_ensemble(object$source, "object"), newdata, parent.frame())
  }
  levels <- fit$study$treatment$levels
  given <- factor(levels[best_arm(effects, object, fit)], levels)
  replace(given, rowSums(!is.na(effects)) == 0, NA)
}

# What casts doubt on the fit's overall effects, and so on any other mean of its scores.
overall_cautions <- function(fit) {
  cautions <- vapply(contrast_views(fit), function(view) view$frame$caution[1], "")
  unique(cautions[!is.na(cautions)])
}
