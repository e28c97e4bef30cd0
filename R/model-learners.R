#' Learners for cross-fitting
#'
#' With `nuisance = "crossfit"`, pass one of these to [cit()] as `propensity` or `outcome`. A
#' learner sees the split variables and the confounders, and each row is predicted by a fit that
#' never saw it.
#'
#' `learner_boosted()` is the default. It works in three stages, on the scale of the family's
#' canonical link. Each starts from the one before, and adds nothing that the data do not support.
#'
#' 1. An additive model. Each numeric covariate gets a line, bends, steps and jumps; each factor
#'    gets an effect for every level; missing values get one of their own. The outcome model has all
#'    of these again in interaction with the treatment, shrunk harder. The training rows choose
#'    every penalty.
#' 2. Products of two or three covariates, where their correlation with the residuals passes a
#'    threshold for the number tried. Each covariate's curve within a product is learnt too, so that
#'    a product can be a box such as `age > 65 & diabetic`.
#' 3. Gradient-boosted trees of depth 4, for as long as they improve the fit to a fifth of the
#'    training rows that they were not grown on.
#'
#' In a covariate's long tail, a curve levels off where the training rows run out, so that one
#' extreme laboratory value does not get an extreme propensity.
#'
#' Penalties and thresholds follow the effective number of rows under `weights` and `cluster`. Where
#' covariates number in the hundreds, products and trees use those with the strongest additive
#' effects.
#'
#' `learner_additive()` is a ridge-penalised additive model, with a line, hinges and steps at
#' quantiles for each numeric covariate. It has no interactions between covariates, and where those
#' drive confounding it leads to false subgroups.
#'
#' `learner_glm()` is the unpenalised regression that the other `nuisance` options use.
#' `learner_ranger()` is a regression forest. `learner()` wraps anything else.
#'
#' @section Several arms:
#' One outcome model serves all arms, so that they share what they have in common. The propensities
#' of `learner_boosted()` and `learner_glm()` come from a multinomial logistic model. Any other
#' learner is fitted once for each arm against the rest, and a row's chances are scaled to sum to 1.
#' No prediction depends on the order of the levels or on the reference.
#'
#' @section Saved fits:
#' A fit keeps its learners, and the bootstrap, [cit_stability()] and [cit_refit()] use those. For a
#' `learner()` it keeps the two functions, with copies of the objects that their code names, so it
#' refits alike after those change, in a new session, or on a parallel worker. An object that the
#' code reaches only through `get()` is not copied.
#'
#' @param products,trees Integers: the most products, and the most trees. 0 leaves that stage out.
#' @param knots Integer: the most hinges, and the most steps, for one covariate. Fewer are used
#'   where rows are few or covariates many. The propensity model, which learns from less, uses a
#'   third.
#' @param formula A formula as for `propensity` or `outcome` in [cit()], or `NULL` for the default.
#' @param ... Named arguments of `ranger::ranger()` or of `SuperLearner::SuperLearner()`.
#' @param fit A function `fit(x, y)` that returns a model. `x` is a data frame of numbers and
#'   factors, with missing values filled and marked by indicators. For the outcome model, its first
#'   column is the treatment: 0 and 1, or a factor if there are several arms. `y` is numeric, and 0
#'   or 1 for a binary response or a propensity.
#' @param predict A function `predict(model, x)` that returns one mean or probability for each row.
#' @return A learner, of class `"cit_learner"`.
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
