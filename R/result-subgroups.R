#' The subgroups, and their effects
#'
#' The subgroups that the tree found or, with `by`, those that were planned in advance.
#'
#' @section Intervals:
#' A subgroup is found because its effect stands out, partly by luck. A plain interval from the same
#' rows ignores that, and can miss the true effect half the time. `glance(fit)$intervals` says which
#' kind a fit has:
#' * `"adjusted"`, with `selection = "evidence"` or `"test"`, and no `honest`. The intervals allow
#'   for the search, and are valid. They stretch toward the other subgroups' effects, the more so
#'   the nearer a split came to being missed, so the estimate need not be at their centre. After a
#'   strong, sharp split they are all but the plain ones. They stay adjusted under [prune()].
#' * `"honest"` or `"independent"`: valid, as other rows chose the tree. See `honest` in [cit()],
#'   and [cit_refit()].
#' * `"overall"`: valid, as there is no subgroup, and the overall effect was not searched for.
#' * `"exploratory"`: plain intervals from the rows that chose the tree.
#'
#' The estimates, `std.error` and `vcov()` are never adjusted. So an interval or a test that is
#' built from them, here or by another package, does not allow for the search.
#'
#' @section Several arms:
#' Each leaf has a row for each contrast, named by the columns `arm` and `versus`. In the other
#' columns' names, "treated" means that row's `arm`, and "control" its `versus`. `n` counts the rows
#' of all arms, and every arm's mean is for that same population, so differences add up.
#'
#' @section Planned subgroups:
#' Each term of `by` divides the rows into groups, and `a:b` crosses two. The effects come from the
#' fit's scores under its root's models, on all rows even if the fit is honest. The tree plays no
#' part, so the intervals are valid if the terms were chosen before seeing the data. Rows with a
#' missing value are shown as a group, and take no part in the term's test.
#'
#' A variable that the fit's models lack may confound, or decide whose outcome is seen. So they
#' are refitted with it, and the output says so.
#'
#' @param fit,object A fit from [cit()].
#' @param level Number: the confidence level.
#' @param by A one-sided formula of planned subgroups, such as `~ sex + I(age >= 65)`.
#' @param data A data frame: the one given to [cit()], in any order. Needed only if `by` has
#'   columns that are not among the fit's covariates.
#' @inheritParams print.cit
#' @param adjust Logical: whether intervals allow for the search, where they can.
#' @param contrasts String, for several arms: each against the `"reference"`, or `"pairwise"`.
#' @param simultaneous Logical: whether all the intervals hold at once, by Bonferroni's rule.
#' @param scale,per,nnt A string, a number and a logical: another scale, effects per 100 or 1,000,
#'   and the number needed to treat. See [causalit-scales].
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
#'     freedom; for a ratio, on the log scale. See "Intervals".}
#'   \item{`caution`}{Why its interval cannot be trusted, or `NA`: see [causalit-cautions].}
#'   \item{`events_treated`, `events_control`}{The events seen; `NA` for a continuous outcome.}
#'   \item{`ess_treated`, `ess_control`}{The effective sizes after weighting.}
#'   \item{`n_clusters`, `censored_treated`, `censored_control`}{Where the study has them.}
#'   \item{`time_treated`, `time_control`}{A rate's person-time.}
#' }
#' With `by`, there is a row for each `level` of each `term`, and no `node`. `p.interaction` tests
#' that the term's effects are equal, with no allowance for the number of terms. `untested` marks a
#' level that cannot take part, as when it lacks an arm or lies in one cluster. The result has the
#' class `"cit_subgroups"`, which `plot()` draws as a forest plot. Neither table holds the rows. For
#' doses and instruments, see [causalit-doses].
#'
#' `coef()` gives the effects, named by node, and `vcov()` their covariance matrix. `nobs()` gives
#' the number of rows used, and `df.residual()` the fewest degrees of freedom of any subgroup.
#' @examples
#' set.seed(1)
#' fit <- cit(Y ~ ., cit_simulate(1000)$data, "A", selection = "evidence")
#' subgroups(fit)
#' subgroups(fit, by = ~ I(X1 > 0) + I(X4 > 0))
#' @export
subgroups <- function(fit, level = 0.95, by = NULL, data = NULL, labels = FALSE, adjust = TRUE,
                      contrasts = c("reference", "pairwise"), simultaneous = FALSE, scale = NULL,
                      per = 1, nnt = FALSE) {
  fit <- with_scale(with_adjust(check_fit(fit), adjust), scale, per, nnt)
  if (!is.null(by)) {
    return(planned_subgroups(fit, level, by, data, contrasts, simultaneous, labels))
  }
  fit <- with_labels(fit, labels)
  if (!is.null(data)) {
    abort("argument", "`data` serves only `by`. For the effects in other data, use cit_refit().")
  }
  with_scale_columns(leaf_rows(fit, contrast_table(fit, level, contrasts, simultaneous)), fit)
}

leaf_rows <- function(fit, table) {
  table <- table[table$node %in% node_numbers(fit)[is_leaf(fit)], ]
  rownames(table) <- NULL
  table
}

# `subgroups()` for every node.
contrast_table <- function(fit, level, contrasts = "reference", simultaneous = FALSE,
                           rules = node_rules(fit)$rule) {
  if (check_flag(simultaneous, "simultaneous")) {
    level <- simultaneous_level(level, sum(is_leaf(fit)) * length(arm_pairs(fit$study, contrasts)))
  }
  by_contrast(fit, contrasts, function(view) node_table(view, level, rules))
}

# The same for the one contrast that a fit's frame describes.
node_table <- function(fit, level, rules = node_rules(fit)$rule) {
  rules <- rep_len(rules, nrow(fit$frame))
  columns <- reported_columns(fit, fit$frame, level, frame_search_limits(fit))
  list2DF(c(list(node = node_numbers(fit), rule = rules), columns))
}

# Effects under the names that users see, with their intervals.
reported_columns <- function(fit, effects, level, search = NULL) {
  effects <- as.list(effects)
  means <- intersect(c("mean_treated", "mean_control"), names(effects))
  effects[means] <- lapply(effects[means], `*`, shown_per(fit))
  effects[c("yval", "se")] <- lapply(effects[c("yval", "se")], `*`, effect_multiple(fit))
  is_clustered <- sampling_of(fit$study)$unit(fit$study) == "cluster"
  optional <- c(
    if (is_clustered) "n_clusters", "censored_treated", "censored_control", "time_treated",
    "time_control", treatment_of(fit$study)$reported
  )
  columns <- c(
    only(effects, c("n", "n_treated", means)),
    list(estimate = effects$yval, std.error = effects$se),
    wald_limits(fit, effects, level, search),
    only(effects, c("caution", "events_treated", "events_control", "n_control")),
    only(effects, c("df", "ess_treated", "ess_control", optional))
  )
  with_nnt(columns, fit)
}

#' @rdname subgroups
#' @export
coef.cit <- function(object, ..., contrasts = c("reference", "pairwise")) {
  warn_of_slips(...names(), "coef", "contrasts")
  fit <- check_fit(object, "object")
  table <- leaf_effects(fit, contrasts)
  stats::setNames(table$yval, term_names(fit, table))
}

#' @rdname subgroups
#' @export
vcov.cit <- function(object, ..., contrasts = c("reference", "pairwise")) {
  warn_of_slips(...names(), "vcov", "contrasts")
  fit <- check_fit(object, "object")
  names <- term_names(fit, leaf_effects(fit, contrasts))
  structure(leaf_covariance(fit, contrasts), dimnames = list(names, names))
}

#' @rdname subgroups
#' @importFrom stats nobs
#' @export
nobs.cit <- function(object, ...) length(check_fit(object, "object")$where)

# The leaves' rows of `contrast_table()`. `overall`: whether the root's rows follow them.
leaf_table <- function(fit, ..., overall = FALSE) {
  table <- contrast_table(fit, ...)
  root <- table[overall & nrow(fit$frame) > 1 & table$node == 1, ]
  data.frame(rbind(leaf_rows(fit, table), root), row.names = NULL)
}

#' @rdname subgroups
#' @importFrom stats df.residual
#' @export
df.residual.cit <- function(object, ...) {
  fit <- check_fit(object, "object")
  freedom <- unlist(lapply(contrast_views(fit), function(view) view$frame$df[is_leaf(fit)]))
  min(length(fit$where) - 1, freedom, na.rm = TRUE)
}

# A row for each leaf and contrast, with its `node`, `yval` and `se`.
leaf_effects <- function(fit, contrasts) {
  by_contrast(fit, contrasts, function(view) {
    data.frame(node = node_numbers(view), view$frame[c("yval", "se")])[is_leaf(view), ]
  })
}

# Between all the rows of `leaf_effects()`. An old fit keeps the variances that it was saved with.
leaf_covariance <- function(fit, contrasts = "reference") {
  sets <- lapply(contrast_views(fit, contrasts), function(view) {
    estimates <- fit_effects(view, details = TRUE)$estimates
    estimates$se <- view$frame$se[is_leaf(fit)]
    diag(estimates$covariance) <- estimates$se^2
    estimates
  })
  by_leaf <- order(sequence(rep(sum(is_leaf(fit)), length(sets))))
  joint_covariance(fit$study, sets, reporting_rows(fit))[by_leaf, by_leaf, drop = FALSE]
}
