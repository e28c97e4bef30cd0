#' Whom to treat, and what that is worth
#'
#' Turns a tree or an ensemble into a rule: give each row the arm with the best predicted outcome.
#' The rule's *value* is the mean outcome if everyone were treated by it. It is shown beside the
#' value of giving everyone the same arm, with a caution unless it is significantly better.
#'
#' A rule judged on the rows that chose it looks better than it is. So each of five folds is treated
#' by a rule learnt only from the folds before it: a new ensemble, or a new tree with no more splits
#' than the fit's. The results are averaged over five orders (one above 20,000 rows). Those rules
#' learnt from about 60% of the data, so where the effects are hard to learn the value understates
#' that of the final rule. A tree from [cit_refit()] on independent data keeps its subgroups.
#'
#' The value and the budget are for the fit's estimand: with `"ATT"`, among those who were treated.
#' They allow for the fit's weights, clusters, and censored or missing outcomes. A fit without
#' cross-fitted models has them made, with a message.
#'
#' @section Budgets:
#' The budget goes where the benefit beyond `minimum` is greatest for each unit of cost. That sets a
#' threshold, which keeps the budget on average in new rows from the same population. Rows tied at
#' the threshold, such as a tree's last subgroup, share what is left by lot.
#'
#' @param x A fit from [cit()] or an ensemble from [cit_ensemble()].
#' @param better String: whether `"higher"` or `"lower"` outcomes are better. It has no default. For
#'   the risk of death it is `"lower"`, and for the mean survival time `"higher"`.
#' @param minimum Number, at least 0: the least benefit that is worth leaving the reference arm for,
#'   which with two arms is the control. It is a difference in the outcome's units, such as 0.02 for
#'   two points of risk. The values are still plain mean outcomes, with no cost taken off.
#' @param budget Number: the most that may be spent for each person, on average. Without `cost`, it
#'   is the largest share that may leave the reference arm.
#' @param cost What treatment costs, as known beforehand: a number, a column's name, or a vector
#'   with a number for each row. The reference arm is then free. Where arms differ, name them, as in
#'   `c(B = 10, C = 40)`, or give a matrix with a column for each. `predict()` needs it again for
#'   `newdata` only if it was numbers by row.
#' @param data The fit's data frame, if `cost` names a column that is not among its covariates.
#' @param object A policy.
#' @param newdata A data frame, as for [predict.cit()]. By default, the fit's own rows.
#' @param ... Not used.
#' @param type String: `"arm"` or `"chance"`.
#' @param ration Logical: whether to set the threshold afresh, so that the rows of `newdata` keep
#'   the budget themselves.
#' @return An object of class `"cit_policy"`, which is plain data and contains `x` with its data.
#'   [cit_share()] makes a copy without them.
#'
#'   `predict()` gives a factor: the arm for each row. Its lots are the same at every call, and a
#'   lone tied row gets the cheaper arm. To draw your own, `type = "chance"` gives a matrix of each
#'   row's chance of each arm.
#' @seealso [summary.cit_policy()], [cit_validate()]
#' @examples
#' set.seed(1)
#' fit <- cit(Y ~ ., cit_simulate(1000)$data, "A", selection = "evidence")
#' policy <- cit_policy(fit, better = "higher", budget = 20, cost = 100)
#' predict(policy, data.frame(X4 = c(-1, 1)), type = "chance")
#' summary(policy)
#' plot(policy)
#' @export
cit_policy <- function(x, better, minimum = 0, budget = NULL, cost = NULL, data = NULL) {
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
  source <- if (is_ensemble) check_ensemble(x, "x") else list(fit = check_fit(x, "x"))
  limits <- read_budget(budget, cost, data, source$fit, parent.frame())
  policy[names(limits)] <- limits
  learnt <- if (is_ensemble) source else validate_tree(source$fit, minimum)
  fit <- learnt$fit
  scores <- fit_scores(fit)
  population <- proportions(scores$population)
  own <- if (is_ensemble) {
    within_widest(learnt$out_of_fold, fit)
  } else {
    node_arm_effects(fit)[fit$where, ]
  }
  costs <- policy_costs(policy, fit, nrow(own))
  rationing <- find_rationing(own, costs, population, policy, fit)
  chances <- arm_chances(own, costs, rationing, policy, fit)
  policy$shares <- colSums(scores$population * chances) / sum(scores$population)
  benefits <- replace(own - own[, reference_arm(fit$study) + 1L], chances == 0, 0)
  policy$benefits <- benefit_sign(policy) * colSums(population * chances * benefits) / policy$shares
  if (!is.null(costs)) {
    check_affordable(costs, population, policy$budget)
    # An ensemble predicts its own rows out of fold, and so more widely than it does new ones.
    new <- if (is_ensemble) {
      find_rationing(final_effects(learnt), costs, population, policy, fit)
    }
    policy$rationing <- list(own = rationing, new = new %||% rationing)
    policy$spent <- colSums(population * chances * costs)
    policy$arm_costs <- colSums(population * costs)
    policy$random <- random_shares(policy$shares, policy$arm_costs, policy$budget)
  }
  policy$values <- policy_values(policy, chances, costs, learnt, scores)
  policy$heading <- describe_design(fit)
  policy
}

# What an ensemble would predict for new rows like its own.
final_effects <- function(ensemble) {
  fit <- ensemble$fit
  values <- lapply(split_covariates(fit$study), `[[`, "values")
  table <- coded_table(ensemble$coding, values, length(fit$where))
  within_widest(ensemble_effects(ensemble, table), fit)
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
predict.cit_policy <- function(object, newdata = NULL, ..., type = c("arm", "chance"), cost = NULL,
                               ration = FALSE) {
  check_dots(..., .caller = "predict")
  type <- check_choice(type, "type", c("arm", "chance"))
  fit <- policy_fit(object)
  effects <- if (inherits(object$source, "cit")) {
    where <- find_leaves(fit, newdata, parent.frame())
    node_arm_effects(fit)[where, , drop = FALSE]
  } else {
    arm_effects(check_ensemble(object$source, "object"), newdata, parent.frame())
  }
  costs <- policy_costs(object, fit, nrow(effects), newdata, cost)
  # Rows that na.exclude dropped keep their places.
  known <- rowSums(!is.na(effects)) > 0
  if (NROW(costs) == length(known)) costs <- costs[known, , drop = FALSE]
  effects <- effects[known, , drop = FALSE]
  places <- replace(cumsum(known), !known, NA)
  rationing <- object[["rationing"]][[if (is.null(newdata)) "own" else "new"]] %||% no_rationing
  if (check_flag(ration, "ration")) {
    if (is.null(costs) || is.null(newdata)) {
      abort("argument", "`ration` needs `newdata`, and a rule with a `budget`.")
    }
    check_affordable(costs, rep(1, sum(known)), object$budget)
    rationing <- find_rationing(effects, costs, rep(1, sum(known)), object, fit)
  }
  levels <- fit$study$treatment$levels
  if (type == "arm") {
    return(factor(levels[allotted_arms(effects, costs, rationing, object, fit)[places]], levels))
  }
  chances <- arm_chances(effects, costs, rationing, object, fit)[places, , drop = FALSE]
  structure(chances, dimnames = list(NULL, levels))
}

# What casts doubt on the fit's overall effects, and so on any other mean of its scores.
overall_cautions <- function(fit) {
  cautions <- vapply(contrast_views(fit), function(view) view$frame$caution[1], "")
  unique(cautions[!is.na(cautions)])
}
