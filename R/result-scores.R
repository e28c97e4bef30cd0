#' Each row's score for each arm
#'
#' A row's doubly robust score for an arm is the outcome that the model predicts under that arm,
#' corrected by its weighted residual if the row had that arm. The mean of a column over any group
#' of rows estimates the group's mean outcome under that arm, and the difference of two columns its
#' effect. Use them for an analysis of your own, or pass them to survey or policytree. That seeks
#' the highest score, so change their signs where lower is better.
#'
#' The scores rest on cross-fitted models. If the fit has none, they are made, with a message.
#' Censored and missing outcomes are allowed for as in the fit.
#'
#' For an estimand other than the ATE, each row is also weighted by its part in that population, so
#' that the mean over all rows is the arm's mean there. Within a group, divide by the group's mean
#' of `cit_scores(fit, "population")`.
#'
#' @param fit A fit from [cit()].
#' @param type String: `"arms"` for the scores, or `"population"` for each row's part in the
#'   estimand's population, which is 1 for the ATE.
#' @param weighted Logical: whether to multiply each row by its sampling weight. Use `TRUE` for
#'   policytree, which takes no weights, and `FALSE` for survey, which applies its own.
#' @return A numeric matrix with a row for each row used and a column for each arm, named by the
#'   treatment's levels. Its row names are the rows' numbers in the data. With
#'   `na.action = na.exclude`, dropped rows have NA. For `"population"`, a vector.
#' @examples
#' set.seed(1)
#' colMeans(cit_scores(cit(Y ~ ., cit_simulate(500)$data, "A", selection = "evidence")))
#' @export
cit_scores <- function(fit, type = c("arms", "population"), weighted = FALSE) {
  fit <- check_verb(check_fit(fit), "cit_scores")
  type <- check_choice(type, "type", c("arms", "population"))
  weighted <- check_flag(weighted, "weighted")
  scores <- fit_scores(with_cross_fitting(fit, "cit_scores"))
  values <- as.matrix(scores[[type]]) / mean(scores$population)
  if (!weighted) values <- values / score_weights(fit$study)
  values <- stats::napredict(fit$na.action, unname(values))
  rows <- stats::napredict(fit$na.action, fit$study$rows$kept)
  if (anyNA(rows)) rows[is.na(rows)] <- fit$study$rows$left_out
  dimnames(values) <- list(rows, if (type == "arms") fit$study$treatment$levels)
  if (type == "arms") values else values[, 1]
}

# The differences for each contrast, as `predict()` gives them. Returns a vector for two arms, and
# otherwise a matrix with a column for each contrast.
contrast_columns <- function(by_arm, fit, contrasts) {
  columns <- lapply(arm_pairs(fit$study, contrasts), arm_difference, by_arm = by_arm)
  contrast_matrix(columns, fit, contrasts)
}

check_difference_scale <- function(fit, caller, why) {
  if (is_ratio(fit)) {
    abort(
      "unsupported", caller, "() cannot be used with `scale = \"ratio\"`: ", why,
      ". Fit again with `scale = \"difference\"`."
    )
  }
}
