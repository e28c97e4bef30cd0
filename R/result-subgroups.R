#' The subgroups found, and their effects
#'
#' @param fit,object,x A fit from [cit()].
#' @param level Number: the confidence level.
#' @param ... Not used.
#' @return `subgroups()` gives a data frame with one row per leaf: its `node` number and `rule`; the
#'   `n` rows behind its estimate (the held-out ones in an honest fit) and `n_treated` of them; the
#'   adjusted `mean_treated` and `mean_control`; their difference, the `estimate`; its `std.error`;
#'   and the Wald limits `conf.low` and `conf.high`. The limits are exploratory unless the fit is
#'   honest. Weighted means are not confined to the outcome's range: in a small subgroup, an
#'   adjusted risk can fall outside 0 to 1.
#'
#'   `coef()` gives the effects, named by node, and `vcov()` their covariance matrix. `nobs()` gives
#'   the number of rows used, and `formula()` the outcome and the split variables.
#' @examples
#' set.seed(1)
#' fit <- cit(Y ~ ., cit_simulate(1000)$data, "A", nuisance = "crossfit", selection = "test")
#' subgroups(fit)
#' coef(fit)
#' @export
subgroups <- function(fit, level = 0.95) {
  fit <- check_fit(fit)
  table <- node_table(fit, level)[is_leaf(fit), ]
  rownames(table) <- NULL
  table
}

#' `subgroups()` for every node
#'
#' @inheritParams subgroups
#' @param rules Character vector: each node's description.
#' @noRd
node_table <- function(fit, level, rules = node_rules(fit)$rule) {
  frame <- fit$frame
  margin <- wald_margin(frame$se, level)
  data.frame(
    node = node_numbers(fit), rule = rules, n = frame$n, n_treated = frame$n_treated,
    mean_treated = frame$mean_treated, mean_control = frame$mean_control, estimate = frame$yval,
    std.error = frame$se, conf.low = frame$yval - margin, conf.high = frame$yval + margin
  )
}

#' @param se Numeric vector.
#' @param level Number.
#' @noRd
wald_margin <- function(se, level) stats::qnorm((1 + check_level(level)) / 2) * se

#' @rdname subgroups
#' @export
coef.cit <- function(object, ...) {
  fit <- check_fit(object, "object")
  stats::setNames(fit$frame$yval, rownames(fit$frame))[is_leaf(fit)]
}

#' @rdname subgroups
#' @export
vcov.cit <- function(object, ...) {
  effects <- coef.cit(object)
  covariance <- fit_effects(object, details = TRUE)$covariance
  covariance[is.na(effects), ] <- covariance[, is.na(effects)] <- NA
  dimnames(covariance) <- list(names(effects), names(effects))
  covariance
}

#' @rdname subgroups
#' @importFrom stats nobs
#' @export
nobs.cit <- function(object, ...) length(check_fit(object, "object")$where)

#' @rdname subgroups
#' @export
formula.cit <- function(x, ...) {
  study <- check_fit(x, "x")$study
  recipes <- unname(lapply(split_covariates(study), `[[`, "recipe"))
  constants <- unlist(lapply(recipes, `[[`, "constants"), recursive = FALSE)
  env <- list2env(as.list(constants), parent = globalenv())
  sum_formula(study$outcome$expression, lapply(recipes, `[[`, "expression"), env)
}
