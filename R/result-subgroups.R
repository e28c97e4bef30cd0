#' The subgroups, and their effects
#'
#' The subgroups that the tree found or, with `by`, those that were planned in advance.
#'
#' @section Cautions:
#' A `caution` says why a subgroup's interval cannot be trusted, and what to do. It is given where:
#' * an arm has an effective size under 15. Under 5 there is no interval;
#' * an arm has in effect fewer than three events, or would have fewer than five at both arms' rate
#'   and has under 15; and likewise for non-events;
#' * many of its rows could hardly have had the other treatment, so the effect is extrapolated;
#' * there are fewer than ten clusters, or in effect fewer than five in an arm;
#' * the outcome model has a coefficient for every five rows of an arm, or predicts far outside the
#'   outcome's range;
#' * plain weighting depends on where the outcome's zero lies;
#' * few remain under observation: see [causalit-censoring].
#'
#' The absence of a caution says nothing of confounders that were not measured.
#'
#' @section Planned subgroups:
#' Each term of `by` divides the rows into groups, and `a:b` crosses two. The effects come from the
#' fit's scores under its root's models, on all rows even if the fit is honest. The tree plays no
#' part, so the intervals are valid if the terms were chosen before seeing the data. Rows with a
#' missing value are shown as a group, and take no part in the term's test.
#'
#' @param fit,object,x A fit from [cit()].
#' @param level Number: the confidence level.
#' @param by A one-sided formula of planned subgroups, such as `~ sex + I(age >= 65)`.
#' @param data A data frame: the one given to [cit()]. Needed only if `by` has columns that are not
#'   among the fit's covariates.
#' @inheritParams print.cit
#' @param ... Not used.
#' @return `subgroups()` gives a data frame with one row per leaf.
#' \describe{
#'   \item{`node`, `rule`}{Its number, and who is in it.}
#'   \item{`n`, `n_treated`, `n_control`}{The rows behind its estimate: the held-out ones, if the
#'     fit is honest and has a split.}
#'   \item{`mean_treated`, `mean_control`}{The adjusted means in the estimand's population.}
#'   \item{`estimate`, `std.error`}{Their difference or ratio, and its standard error. A ratio's,
#'     divided by the ratio, is that of its logarithm.}
#'   \item{`conf.low`, `conf.high`, `df`}{The limits, from a t distribution on `df` degrees of
#'     freedom; for a ratio, on the log scale. They are exploratory unless the fit is honest.}
#'   \item{`caution`}{Text, or `NA` where there is none.}
#'   \item{`events_treated`, `events_control`}{The events seen; `NA` for a continuous outcome.}
#'   \item{`ess_treated`, `ess_control`}{The effective sizes after weighting.}
#'   \item{`n_clusters`, `censored_treated`, `censored_control`}{Where the study has them.}
#' }
#' With `by`, there is a row for each `level` of each `term`, and no `node`. `p.interaction` tests
#' that the term's effects are equal, with no allowance for the number of terms. The result has the
#' class `"cit_subgroups"`, which `plot()` draws as a forest plot.
#'
#' `coef()` gives the effects, named by node, and `vcov()` their covariance matrix. `nobs()` gives
#' the number of rows used, and `formula()` the outcome and the split variables.
#' @examples
#' set.seed(1)
#' fit <- cit(Y ~ ., cit_simulate(1000)$data, "A", nuisance = "crossfit", selection = "test")
#' subgroups(fit)
#' subgroups(fit, by = ~ I(X1 > 0) + I(X4 > 0))
#' @export
subgroups <- function(fit, level = 0.95, by = NULL, data = NULL, labels = FALSE, adjust = TRUE,
                      contrasts = c("reference", "pairwise"), simultaneous = FALSE) {
  fit <- with_adjust(with_labels(check_fit(fit), labels), adjust)
  if (!is.null(by)) {
    return(planned_subgroups(fit, level, by, data))
  }
  if (!is.null(data)) {
    abort("argument", "`data` serves only `by`. For the effects in other data, use cit_refit().")
  }
  leaf_rows(fit, contrast_table(fit, level, contrasts, simultaneous))
}

#' @param fit A `"cit"` object.
#' @param table Data frame with a column `node`.
#' @noRd
leaf_rows <- function(fit, table) {
  table <- table[table$node %in% node_numbers(fit)[is_leaf(fit)], ]
  rownames(table) <- NULL
  table
}

#' `subgroups()` for every node
#'
#' @inheritParams node_table
#' @inheritParams subgroups
#' @noRd
contrast_table <- function(fit, level, contrasts = "reference", simultaneous = FALSE,
                           rules = node_rules(fit)$rule) {
  if (check_flag(simultaneous, "simultaneous")) {
    level <- simultaneous_level(level, sum(is_leaf(fit)) * length(arm_pairs(fit$study, contrasts)))
  }
  by_contrast(fit, contrasts, function(view) node_table(view, level, rules))
}

#' The same for the one contrast that a fit's frame describes
#'
#' @inheritParams subgroups
#' @param rules Character vector: each node's description.
#' @noRd
node_table <- function(fit, level, rules = node_rules(fit)$rule) {
  rules <- rep_len(rules, nrow(fit$frame))
  columns <- reported_columns(fit, fit$frame, level, frame_search_limits(fit))
  list2DF(c(list(node = node_numbers(fit), rule = rules), columns))
}

#' Effects under the names that users see, with their intervals
#'
#' @inheritParams wald_limits
#' @noRd
reported_columns <- function(fit, effects, level, search = NULL) {
  effects <- as.list(effects)
  optional <- c(
    if (!is.null(fit$study[["cluster"]])) "n_clusters", "censored_treated", "censored_control"
  )
  c(
    effects[c("n", "n_treated", "mean_treated", "mean_control")],
    list(estimate = effects$yval, std.error = effects$se),
    wald_limits(fit, effects, level, search),
    effects[c("caution", "events_treated", "events_control", "n_control")],
    effects[c("df", "ess_treated", "ess_control", intersect(optional, names(effects)))]
  )
}

#' @rdname subgroups
#' @export
coef.cit <- function(object, ...) {
  fit <- check_fit(object, "object")
  stats::setNames(fit$frame$yval, rownames(fit$frame))[is_leaf(fit)]
}

#' @rdname subgroups
#' @export
vcov.cit <- function(object, ...) {
  fit <- check_fit(object, "object")
  effects <- coef.cit(fit)
  covariance <- fit_effects(fit, details = TRUE)$covariance
  unknown <- is.na(diag(covariance))
  covariance[unknown, ] <- covariance[, unknown] <- NA
  dimnames(covariance) <- list(names(effects), names(effects))
  covariance
}

#' @rdname subgroups
#' @importFrom stats nobs
#' @export
nobs.cit <- function(object, ...) length(check_fit(object, "object")$where)
