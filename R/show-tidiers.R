#' @importFrom generics tidy
#' @export
generics::tidy

#' @importFrom generics glance
#' @export
generics::glance

#' @importFrom generics augment
#' @export
generics::augment

#' Tidy a tree, as broom does
#'
#' @param x A fit from [cit()].
#' @param conf.int Logical: whether to include the confidence limits.
#' @param conf.level Number: their level.
#' @param data,newdata A data frame to add the predictions to; either name will do. By default, the
#'   fit's own rows of its outcome, treatment and covariates.
#' @param ... Not used.
#' @return A data frame.
#'
#'   `tidy()` gives the columns of [subgroups()], after a `term` that matches the names of `coef()`.
#'
#'   `glance()` gives one row: the `estimator`, `nuisance` and `selection`; the kind of `intervals`;
#'   `nobs` and `n_treated`; the number of `subgroups`; the overall `estimate` and its `std.error`;
#'   and the share of the root's propensities that were `clipped`.
#'
#'   `augment()` adds each row's `.node` and `.rule`, and its subgroup's effect `.fitted` with the
#'   standard error `.se.fit`.
#' @examples
#' set.seed(1)
#' fit <- cit(Y ~ ., cit_simulate(1000)$data, "A", nuisance = "crossfit", selection = "test")
#' tidy(fit)
#' glance(fit)
#' head(augment(fit))
#' @method tidy cit
#' @export
tidy.cit <- function(x, conf.int = TRUE, conf.level = 0.95, ...) {
  check_dots(..., .caller = "tidy")
  table <- subgroups(check_fit(x, "x"), check_level(conf.level, "conf.level"))
  if (!check_flag(conf.int, "conf.int")) table[c("conf.low", "conf.high")] <- NULL
  data.frame(term = as.character(table$node), table)
}

#' @rdname tidy.cit
#' @method glance cit
#' @export
glance.cit <- function(x, ...) {
  fit <- check_fit(x, "x")
  data.frame(
    fit$settings[c("estimator", "nuisance", "selection")],
    intervals = interval_kind(fit), nobs = length(fit$where), n_treated = sum(fit$study$arm),
    subgroups = sum(is_leaf(fit)), estimate = fit$frame$yval[1], std.error = fit$frame$se[1],
    clipped = c(fit$overlap[["clipped"]] / fit$overlap[["rows"]], NA_real_)[1]
  )
}

#' @rdname tidy.cit
#' @method augment cit
#' @export
augment.cit <- function(x, data = NULL, newdata = NULL, ...) {
  fit <- check_fit(x, "x")
  check_dots(..., .caller = "augment")
  if (!is.null(newdata)) data <- newdata
  where <- if (is.null(data)) fit$where else find_leaves(fit, data, parent.frame())
  if (is.null(data)) data <- study_frame(fit$study)
  if (!is.data.frame(data)) data <- as.data.frame(data, optional = TRUE)
  data$.node <- node_numbers(fit)[where]
  data$.rule <- node_rules(fit)$rule[where]
  data$.fitted <- fit$frame$yval[where]
  data$.se.fit <- fit$frame$se[where]
  data
}

#' A study's columns in the user's terms, with the data's row numbers as row names
#'
#' @param study List from `read_study()`.
#' @noRd
study_frame <- function(study) {
  decode <- function(values, levels) {
    if (is.null(levels) || identical(levels, c("0", "1"))) values else factor(values, 0:1, levels)
  }
  columns <- c(
    stats::setNames(list(decode(study$y, study$outcome$levels)), study$outcome$name),
    stats::setNames(list(decode(study$arm, study$treatment$levels)), study$treatment$name),
    lapply(study$covariates, decode_covariate)
  )
  frame <- list2DF(columns)
  if (!anyDuplicated(study$rows$kept)) rownames(frame) <- study$rows$kept
  frame
}
