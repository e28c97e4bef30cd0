#' Learners for cross-fitting
#'
#' With `nuisance = "crossfit"`, pass one of these to [cit()] as `propensity` or `outcome`. A
#' learner sees the split variables and the confounders, and each row is predicted by a fit that
#' never saw it.
#'
#' `learner_additive()` is the default. It is a ridge-penalised additive model with the family's
#' canonical link. Each numeric covariate gets a line, and hinges and steps at quantiles; each
#' factor gets its dummies. The outcome model has all of these again in interaction with the
#' treatment, shrunk harder. Every group of terms has its own penalty, chosen from the training
#' rows. The model has no interactions between covariates: if those drive confounding, use a formula
#' or a forest.
#'
#' `learner_glm()` is the unpenalised regression that the other `nuisance` options use.
#' `learner_ranger()` is a regression forest. `learner()` wraps anything else.
#'
#' @param knots Integer: the most hinges, and the most steps, for one covariate. Fewer are used
#'   where rows are few or covariates many. The propensity model, which learns from less, uses a
#'   third.
#' @param formula A formula as for `propensity` or `outcome` in [cit()], or `NULL` for the default.
#' @param ... Named arguments of `ranger::ranger()`.
#' @param fit A function `fit(x, y)` that returns a model. `x` is a data frame of numbers and
#'   factors, with missing values filled and marked by indicators. For the outcome model, its first
#'   column is the treatment as 0 and 1. `y` is numeric, and 0 or 1 for a binary response.
#' @param predict A function `predict(model, x)` that returns one mean or probability for each row.
#' @return A learner, of class `"cit_learner"`.
#' @section Saved fits:
#' A fit holds no functions, so it keeps the predictions of a `learner()` but not the learner. The
#' bootstrap and [cit_stability()] refit it, and find it again by evaluating the fit's call, as
#' [update()] does.
#' @examples
#' set.seed(1)
#' data <- cit_simulate(500)$data
#' least_squares <- learner(
#'   fit = function(x, y) lm(y ~ ., data = cbind(x, y = y)),
#'   predict = function(model, x) predict(model, x)
#' )
#' cit(Y ~ ., data, "A",
#'   nuisance = "crossfit", selection = "test",
#'   propensity = learner_glm(), outcome = least_squares
#' )
#' @name learner
NULL

#' @rdname learner
#' @export
learner_additive <- function(knots = 15) {
  new_learner("additive", "penalised additive model", knots = check_count(knots, "knots", 0, 100))
}

#' @rdname learner
#' @export
learner_glm <- function(formula = NULL) {
  if (!is.null(formula) && !inherits(formula, "formula")) {
    refuse(formula, "formula", "a formula or NULL")
  }
  new_learner("default", "regression", formula = formula)
}

#' @rdname learner
#' @export
learner_ranger <- function(...) {
  need_package("ranger", "learner_ranger()")
  ours <- c(
    "formula", "data", "x", "y", "probability", "classification", "num.threads", "verbose", "..."
  )
  check_dots(
    ..., .caller = "learner_ranger", .allowed = setdiff(names(formals(ranger::ranger)), ours)
  )
  new_learner("ranger", "random forest", arguments = list(...))
}

#' @param kind,label Strings.
#' @param ... Its other fields.
#' @noRd
new_learner <- function(kind, label, ...) {
  structure(list(kind = kind, label = label, ...), class = "cit_learner")
}

#' @param x A `"cit_learner"` object.
#' @param ... Not used.
#' @noRd
#' @export
print.cit_learner <- function(x, ...) {
  say("A learner for cit(): ", x$label, if (!is.null(x$formula)) paste0(" ", deparse1(x$formula)))
  invisible(x)
}
