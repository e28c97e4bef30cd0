#' Validate a tree, an ensemble or a rule on a new cohort
#'
#' Holds the model's predictions fixed, and compares them with the effects in other patients. These
#' come from the cohort's own cross-fitted, doubly robust scores, for the model's estimand.
#'
#' * **Calibration**: the predicted beside the estimated effect, in a tree's subgroups or an
#'   ensemble's sorted groups. The *slope* of one on the other is 1 if the model is right, and 0 if
#'   it knows nothing. For ratios it is that of their logarithms.
#' * **Ranking**: the gain for each person in the population from treating the best-ranked share,
#'   beside treating as many at random. The *area* between the two (Qini) is 0 for a useless
#'   ranking.
#' * **A rule's value**: the mean outcome if everyone were treated by it. With a budget, it is also
#'   compared with giving the same shares of each arm at random.
#'
#' Rows that the model learnt from draw a warning. A model from [cit_share()] can tell only its
#' whole cohort, unchanged.
#'
#' @param x A result of [cit()], [cit_ensemble()], [cit_policy()] or [cit_share()]. For the methods,
#'   a validation.
#' @param data A data frame or survey design with the columns that the model used. Without it, an
#'   ensemble's ranking is judged on its own rows, each ranked by models that had not seen it.
#' @param better String: whether `"higher"` or `"lower"` outcomes are better. By default a rule's
#'   own, or `"higher"`. It turns the curve round, and leaves the area as it is.
#' @param groups Integer from 2 to 10: an ensemble's sorted groups. By default 4.
#' @param level Number: the confidence level.
#' @inheritParams subgroups
#' @param main,xlab,xlim,col,note As in [plot.cit()].
#' @param ... Not used, but for `plot()`, which takes graphical parameters.
#' @param propensity,outcome The cohort's models, as in [cit()]. By default the model's own kind,
#'   except that a trial's known propensity is estimated. A formula may name further confounders.
#' @param weights,cluster,strata String: the cohort's column, or `FALSE` for none. By default the
#'   model's.
#' @param cost Each row's cost, for a rule whose costs were given by row.
#' @return An object of class `"cit_validation"`, which holds no rows.
#'
#'   `glance()` has a row for each contrast: `nobs`; the `slope` and the `area`, each with `.se`,
#'   `.low` and `.high`; the area's `p.value`; the mean `predicted` effect, and the overall
#'   `estimate` with its limits; whether the rows are `independent`; and a rule's `value`.
#'
#'   `tidy()` gives the `"groups"`, with their `predicted` effects and the columns of [subgroups()];
#'   the `"curve"`, whose `estimate` is the `gain` less the `random` gain at each `share`; or a
#'   rule's `"values"`, as for [cit_policy()].
#' @references Yadlowsky S, Fleming S, Shah N, Brunskill E, Wager S (2021). Evaluating treatment
#'   prioritization rules via rank-weighted average treatment effects. arXiv:2111.07966.
#' @examples
#' set.seed(1)
#' fit <- cit(Y ~ ., cit_simulate(1000)$data, "A", selection = "evidence")
#' plot(cit_validate(fit, cit_simulate(1000)$data))
#' @export
cit_validate <- function(x, data = NULL, better = NULL, groups = NULL, level = 0.95,
                         contrasts = c("reference", "pairwise"), ..., propensity = NULL,
                         outcome = NULL, weights = NULL, cluster = NULL, strata = NULL,
                         cost = NULL) {
  check_dots(..., .caller = "cit_validate")
  kind <- model_kind(x)
  is_tree <- model_kind(model_source(x)) == "tree"
  if (is_tree && !is.null(groups)) {
    abort("argument", "`groups` is for an ensemble. A tree is judged in its own subgroups.")
  }
  if (kind != "rule" && !is.null(cost)) abort("argument", "`cost` is for a rule with a budget.")
  asked <- list(
    cost = cost, kind = kind, better = validation_aim(x, better), level = check_level(level),
    count = check_count(groups %||% 4, "groups", 2, 10), contrasts = check_contrasts(contrasts)
  )
  given <- with_context(
    Filter(Negate(is.null), list(
      propensity = propensity, outcome = outcome, weights = weights, cluster = cluster,
      strata = strata
    )), "argument", "An argument could not be evaluated; put a column's name in quotes"
  )
  if (!is.null(data)) {
    return(validate_on_cohort(unlocked(x), data, asked, given, parent.frame()))
  }
  if (kind != "ensemble" || is_shared(x)) {
    abort(
      "argument", "cit_validate() needs `data`, a new cohort. Only an ensemble that has its rows ",
      "can be judged without one."
    )
  }
  for (name in names(given)) abort(
    "argument", in_ticks(name), " describes `data`, which is absent."
  )
  validate_on_own_rows(check_ensemble(x, "x"), asked)
}

validation_aim <- function(x, better) {
  own <- if (model_kind(x) == "rule") x$better
  better <- check_choice(better %||% own %||% "higher", "better", c("higher", "lower"))
  if (better != own %||% better) refuse(better, "better", paste("the rule's own,", in_quotes(own)))
  better
}

validate_on_cohort <- function(x, data, asked, given, env) {
  fit <- check_verb(model_fit(x), "cit_validate")
  source <- model_source(x)
  # Columns that the model lacks are found before any fitting.
  ask <- function(model, ...) do.call(stats::predict, list(model, data, ...), envir = env)
  check_has_rows(as_columns(data, "data"))
  warning_once({
    predicted <- as.matrix(ask(source, contrasts = asked$contrasts))
    nodes <- if (model_kind(source) == "tree") ask(source, type = "node")
    chances <- if (asked$kind == "rule") ask(x, type = "chance", cost = asked$cost)
  })
  cohort <- cohort_fit(fit, data, given, env)
  rows <- cohort$study$rows$kept
  predicted <- predicted[rows, , drop = FALSE]
  nodes <- nodes[rows]
  check_predicted(if (is_ratio(fit)) log(predicted) else predicted, nodes)
  independent <- !has_model_rows(fit, cohort$study)
  if (!independent) warn("own_rows", own_rows_caution)

  scores <- fit_scores(cohort)
  found <- Map(function(view, j) {
    values <- predicted[, j]
    groups <- if (is.null(nodes)) {
      sorted_division(values, scores$population, asked$count)
    } else {
      leaf_division(fit, nodes)
    }
    gain <- fixed_gain(view, scores, values, benefit_sign(asked), asked$level)
    list(
      groups = calibration_table(view, scores, values, groups, asked$level), curve = gain$curve,
      summary = data.frame(
        calibration_slope(view, scores, values, asked$level), gain$area,
        predicted = if (is_ratio(fit)) NA else stats::weighted.mean(values, scores$population)
      )
    )
  }, contrast_views(cohort, asked$contrasts), seq_len(ncol(predicted)))
  result <- new_validation(cohort, found, asked, independent)
  result$absent <- if (!is.null(nodes)) setdiff(node_numbers(fit)[is_leaf(fit)], nodes)
  if (!is.null(chances)) {
    chances <- chances[rows, , drop = FALSE]
    result$values <- cohort_values(cohort, scores, chances, !is.null(x[["budget"]]), asked$level)
    result$summary <- data.frame(result$summary, named_estimate(result$values[1, ], "value"))
  }
  result
}

own_rows_caution <- paste(
  "These data have rows that the model learnt from, so it looks better here than it is. Validate",
  "it on other patients."
)

check_predicted <- function(predicted, nodes) {
  unknown <- rowSums(!is.finite(predicted)) > 0
  if (any(unknown)) {
    abort(
      "unsupported", "The model has no effect to predict for ", counted(sum(unknown), "row"),
      if (!is.null(nodes)) paste(", in", name_nodes(unique(nodes[unknown]))),
      ". Prune the tree until every subgroup has an estimate."
    )
  }
}

validate_on_own_rows <- function(ensemble, asked) {
  fit <- check_verb(ensemble$fit, "cit_validate")
  scores <- fit_scores(fit)
  groups <- groups_table(ensemble, asked$contrasts, asked$count, asked$level)
  groups <- groups[!is.na(groups$n), ]
  views <- contrast_views(fit, asked$contrasts)
  found <- Map(function(view, own) {
    gain <- sequential_gain(ensemble, view, scores, benefit_sign(asked), asked$level)
    summary <- data.frame(no_slope(), gain$area, predicted = NA_real_)
    list(groups = own, curve = gain$curve, summary = summary)
  }, views, split(groups, first_seen(row_contrasts(groups))))
  result <- new_validation(fit, found, asked, TRUE)
  replace(result, c("is_internal", "ranked"), list(TRUE, describe_ranked_rows(ensemble)))
}

# `found`: for each contrast, its `groups`, its `curve` and its row of the `summary`.
new_validation <- function(fit, found, asked, independent) {
  found <- Map(function(tables, view) {
    overall <- reported_columns(view, view$frame[1, ], asked$level)
    tables$summary <- data.frame(
      nobs = length(fit$where), tables$summary, overall[c("estimate", "conf.low", "conf.high")],
      independent = independent
    )
    lapply(tables, with_arm_names, view)
  }, found, contrast_views(fit, asked$contrasts))
  tables <- lapply(stats::setNames(nm = c("groups", "curve", "summary")), function(name) {
    data.frame(do.call(rbind, lapply(found, `[[`, name)), row.names = NULL)
  })
  structure(class = "cit_validation", c(tables, asked[c("kind", "better", "level")], list(
    outline = fit_outline(fit), measure = describe_measure(fit), is_internal = FALSE,
    cautions = c(if (!independent) own_rows_caution, overall_cautions(fit))
  )))
}
