#' @rdname cit_simulate
#' @param fit A fit from [cit()], to the simulation's `data`.
#' @param simulation A list from `cit_simulate()`.
#' @return `cit_evaluate()` gives one row, of the paper's five measures:
#' \describe{
#'   \item{`mse`}{The mean squared error of the test rows' effects.}
#'   \item{`correct`}{Whether the tree has just the true split, at any cut, or rightly none.}
#'   \item{`noise`}{The splits on variables that do not modify the effect.}
#'   \item{`pps`}{Pairwise prediction similarity: the share of pairs of test rows that the fitted
#'     and true trees both keep together, or both keep apart.}
#'   \item{`first_split`}{Whether the maximal tree's first split is the true one.}
#' }
#' @order 2
#' @export
cit_evaluate <- function(fit, simulation) {
  fit <- check_fit(fit)
  if (!inherits(simulation, "cit_simulation")) {
    refuse(simulation, "simulation", "a list from cit_simulate()")
  }
  truth <- simulation$truth
  where <- find_leaves(fit, simulation$test, parent.frame())
  split_on <- fit$frame$var[!is_leaf(fit)]
  first_split <- if (is.null(truth$variable)) NA else is_true_first_split(fit, truth)
  list2DF(list(
    mse = mean((fit$frame$yval[where] - truth$effect)^2),
    correct = length(split_on) == length(truth$variable) && !isFALSE(first_split),
    noise = sum(!split_on %in% truth$variable),
    pps = pairwise_similarity(where, truth$subgroup),
    first_split = first_split
  ))
}

is_true_first_split <- function(fit, truth) {
  j <- fit$tree$variable[1]
  if (is.na(j) || names(fit$study$covariates)[j] != truth$variable) {
    return(FALSE)
  }
  covariate <- fit$study$covariates[[j]]
  if (is.null(truth$levels)) {
    return(TRUE)
  }
  agrees <- levels_going_left(fit$tree, 1, covariate) == covariate$levels %in% truth$levels
  all(agrees) || !any(agrees)
}

# The share of pairs on which two partitions agree.
pairwise_similarity <- function(a, b) {
  counts <- table(a, b)
  pairs <- function(sizes) sum(choose(sizes, 2))
  1 - (pairs(rowSums(counts)) + pairs(colSums(counts)) - 2 * pairs(counts)) / pairs(length(a))
}
