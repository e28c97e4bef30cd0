# The "cit" object. Anything that changes what it stores needs a new format version, and a migration
# in check_fit().
format_version <- 1L

#' Refuse anything but a fit that this release can read
#'
#' @param fit Any object.
#' @param name String: the argument's name.
#' @noRd
check_fit <- function(fit, name = "fit") {
  if (!inherits(fit, "cit") || !is_number(fit$format_version)) refuse(fit, name, "a fit from cit()")
  if (fit$format_version > format_version) {
    abort(
      "format", "This fit was saved in format ", fit$format_version, " by a newer release of ",
      "causalit; this one reads formats up to ", format_version, ". Update the package."
    )
  }
  if (fit$format_version == 1) fit$settings[c("estimand", "scale")] <- list("ATE", "difference")
  fit
}

#' @param fit A `"cit"` object.
#' @noRd
selected_tree <- function(fit) candidate_tree(fit$tree, fit$candidate)

#' @param fit A `"cit"` object.
#' @noRd
fit_data <- function(fit) estimation_data(fit$study, fit$settings, fit$predictions)

#' @param fit A `"cit"` object.
#' @noRd
is_leaf <- function(fit) is.na(fit$frame$statistic)

#' Estimate the effects in the fit's candidate tree
#'
#' @param fit A `"cit"` object, perhaps without its `frame`.
#' @param data List from `core_study()`.
#' @param details Logical: whether to add the leaves' covariance and each row's leaf propensity.
#' @noRd
fit_effects <- function(fit, data = fit_data(fit), details = FALSE) {
  core_effects(data, selected_tree(fit), fit$parts$estimation, details, fit$settings$control)
}

#' Fill in the parts of a fit that describe its candidate tree
#'
#' @inheritParams fit_effects
#' @param effects List from `fit_effects()`.
#' @noRd
with_frame <- function(fit, effects) {
  tree <- selected_tree(fit)
  covariates <- split_covariates(fit$study)
  var <- as.character(names(covariates))[tree$variable]
  columns <- c(
    list(var = replace(var, is.na(var), "<leaf>")),
    effects$nodes[c("n", "yval", "se")],
    tree[c("cut", "statistic", "validation_statistic", "p.value", "n_build", "split_fallback")],
    effects$nodes[
      c("n_treated", "mean_treated", "mean_control", "propensity_fallback", "outcome_fallback")
    ]
  )
  fit$frame <- structure(columns, class = "data.frame", row.names = as.character(tree$node))
  fit$where <- core_route(
    tree, core_variables(covariates), length(fit$study$y), fit$settings$control
  )
  fit["variable.importance"] <- list(variable_importance(var, tree$statistic))
  warn_of_empty_arms(fit)
  fit
}

#' @param var Character vector: each node's split variable, or NA.
#' @param statistic Numeric vector.
#' @noRd
variable_importance <- function(var, statistic) {
  split_on <- unique(var[!is.na(var)])
  if (length(split_on) > 0) {
    totals <- vapply(split_on, function(name) sum(statistic[which(var == name)]), 0)
    totals[order(-totals)]
  }
}

#' @param fit A `"cit"` object.
#' @noRd
node_numbers <- function(fit) as.integer(rownames(fit$frame))
