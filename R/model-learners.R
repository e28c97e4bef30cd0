#' Learners for cross-fitting
#'
#' A learner is a way to fit one of the two models: of who is treated, or of the outcome. With
#' `nuisance = "crossfit"`, pass one to [cit()] as `propensity` or `outcome`. It sees the variables
#' of `formula` and `confounders`, and each row is predicted by a fit that never saw that row.
#'
#' | learner | what it fits |
#' | --- | --- |
#' | `learner_boosted()` | the default: curves, steps and interactions, as the data allow |
#' | `learner_additive()` | a penalised curve for each covariate, with no interactions among them |
#' | `learner_glm()` | the plain regression that the other `nuisance` options use |
#' | `learner_ranger()` | a random forest |
#' | `learner_superlearner()` | a weighted average of the models that you list |
#' | `learner()` | your own two functions |
#'
#' A learner that misses part of the confounding can make a constant effect seem to vary. That is
#' the risk of `learner_additive()` and `learner_glm()`, where covariates interact.
#'
#' @section The default learner:
#' It works in three stages, on the scale of the family's link. Each starts from the one before.
#'
#' 1. An additive model. Each number gets a line, bends and steps, each factor an effect for every
#'    level, and missing values one of their own. The outcome model has all of these again in
#'    interaction with the treatment, shrunk harder. The training rows choose every penalty.
#' 2. Products of two or three covariates, where they clearly explain more. A product can be a box
#'    such as `age > 65 & diabetic`.
#' 3. Gradient-boosted trees of depth 4, for as long as they improve the fit to a fifth of the
#'    training rows that they were not grown on.
#'
#' In a covariate's long tail, a curve levels off where the training rows run out, so that one
#' extreme laboratory value does not get an extreme propensity. Penalties follow the effective
#' number of rows under `weights` and `cluster`. Where covariates number in the hundreds, the last
#' two stages use those with the strongest additive effects.
#'
#' @section Several arms:
#' One outcome model serves all arms, so that they share what they have in common. The propensities
#' of `learner_boosted()` and `learner_glm()` come from a multinomial logistic model. Any other
#' learner is fitted once for each arm against the rest, and a row's chances are scaled to sum to 1.
#' No prediction depends on the order of the levels.
#'
#' @section Saved fits:
#' A fit keeps its learners, with copies of the objects that their code names, so it refits alike in
#' a new session. An object that the code reaches only through `get()` is not copied.
#'
#' @param products,trees Integers: the most products, and the most trees. 0 leaves that stage out.
#' @param knots Integer: the most bends, and the most steps, for one covariate. Fewer are used
#'   where rows are few or covariates many. The propensity model, which learns from less, uses a
#'   third.
#' @param formula A formula as for `propensity` or `outcome` in [cit()], or `NULL` for the default.
#' @param ... Named arguments of `ranger::ranger()` or of `SuperLearner::SuperLearner()`.
#' @param fit A function `fit(x, y)` that returns a model. `x` is a data frame of numbers and
#'   factors, with missing values filled and marked by indicators. For the outcome model, its first
#'   column is the treatment: 0 and 1, or a factor if there are several arms. `y` is numeric, and 0
#'   or 1 for a binary response or a propensity. It is also given `weights` and `cluster`, if it has
#'   arguments of those names.
#' @param predict A function `predict(model, x)` that returns one mean or probability for each row.
#' @return A learner, of class `"cit_learner"`.
#' @examples
#' set.seed(1)
#' data <- cit_simulate(500)$data
#' least_squares <- learner(
#'   fit = function(x, y) lm(y ~ ., data = cbind(x, y = y)),
#'   predict = function(model, x) predict(model, x)
#' )
#' cit(Y ~ ., data, "A", selection = "evidence", outcome = least_squares)
#' @name learner
NULL

#' @rdname learner
#' @export
learner_boosted <- function(products = 24, trees = 300) {
  new_learner(
    "boosted", "additive model with products and boosted trees",
    products = check_count(products, "products", 0, 1000),
    trees = check_count(trees, "trees", 0, 1e4)
  )
}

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

new_learner <- function(kind, label, ...) {
  structure(list(kind = kind, label = label, ...), class = "cit_learner")
}

#' @export
print.cit_learner <- function(x, ...) {
  say("A learner for cit(): ", x$label, if (!is.null(x$formula)) paste0(" ", deparse1(x$formula)))
  invisible(x)
}
