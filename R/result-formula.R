#' A fit's formula and data, and fitting again
#'
#' These work as they do for [lm()]. A fit keeps no environment, so a function that its formula
#' calls must be visible from where they are called.
#'
#' @param x,object,formula A fit from [cit()].
#' @param formula. A formula: changes to the fit's, such as `. ~ . - age`.
#' @param ... For `update()`, arguments of [cit()] to change; `NULL` removes one.
#' @param data A data frame to read as [cit_refit()] would, in place of the fit's own rows.
#' @param evaluate Logical: whether to fit, or only to return the call.
#' @return `formula()` and `terms()` give the outcome and the variables that the tree may split on.
#'   `model.frame()` gives these in the rows used, then the treatment and any confounders. Weights,
#'   scaled to a mean of 1, are in `(weights)`. A competing-risks status is recoded as censored, the
#'   event, or competing. `update()` gives a new fit.
#' @examples
#' set.seed(1)
#' data <- cit_simulate(500)$data
#' fit <- cit(Y ~ ., data, "A")
#' formula(fit)
#' head(model.frame(fit))
#' update(fit, . ~ . - X1, estimand = "ATT")
#' @importFrom stats update
#' @export
update.cit <- function(object, formula., ..., evaluate = TRUE) { # nolint: object_name.
  fit <- check_fit(object, "object")
  env <- parent.frame()
  call <- fit$call
  if (!missing(formula.)) call$formula <- stats::update(fit_formula(fit, env), formula.)
  changes <- match.call(expand.dots = FALSE)$...
  if (length(changes) > 0 && !all(nzchar(names(changes) %||% ""))) {
    abort("argument", "update() was given an extra argument without a name.")
  }
  call <- as.list(call)
  for (name in names(changes)) call[[name]] <- changes[[name]]
  if (!check_flag(evaluate, "evaluate")) {
    return(as.call(call))
  }
  eval(as.call(Map(unstored_argument, call, names(call), list(fit))), env)
}

# An argument's code; or, if `do.call()` gave a function that the call did not keep, its value.
unstored_argument <- function(code, name, fit) {
  if (!identical(code, quote(.not_stored))) {
    return(code)
  }
  if (name %in% names(fit$study$models)) {
    model <- fit$study$models[[name]]
    if (model$kind != "formula") {
      return(structure(model, class = "cit_learner"))
    }
  }
  (if (name == "na.action") fit$study$blueprint$na.action) %||%
    abort("argument", "The fit did not keep its ", in_ticks(name), ". Give it to update() again.")
}

#' @rdname update.cit
#' @export
formula.cit <- function(x, ...) fit_formula(check_fit(x, "x"), parent.frame())

#' @rdname update.cit
#' @importFrom stats terms
#' @export
terms.cit <- function(x, ...) stats::terms(fit_formula(check_fit(x, "x"), parent.frame()))

#' @rdname update.cit
#' @importFrom stats model.frame
#' @export
model.frame.cit <- function(formula, data = NULL, ...) {
  fit <- check_fit(formula, "formula")
  # model.matrix() passes `xlev`, and the fit's levels are those that it would give.
  check_dots(..., .caller = "model.frame", .allowed = "xlev")
  study <- if (is.null(data)) fit$study else reread_study(fit, data, parent.frame())
  y <- outcome_of(study)$response(study)
  at_risk <- study[["at_risk"]]
  offset <- if (!is.null(at_risk)) list(log(at_risk$time))
  columns <- append(
    c(stats::setNames(list(y), study$outcome$name), lapply(study$covariates, original_column)),
    stats::setNames(
      c(offset, list(decode_response(study$treatment, treatment_values(study)))),
      c(sprintf("offset(log(%s))", at_risk$name), study$treatment$name)
    ),
    after = study$n_split + 1
  )
  columns[["(weights)"]] <- study$weights
  rows <- study$rows[["names"]] %||% study$rows$kept
  structure(
    columns,
    class = "data.frame", row.names = if (anyDuplicated(rows)) make.unique(paste(rows)) else rows,
    terms = stats::terms(fit_formula(fit, parent.frame())), na.action = study$rows$na.action
  )
}

# The formula as it was written, with its dot expanded and the constants that it used.
fit_formula <- function(fit, env) {
  outcome <- fit$study$blueprint$outcome
  recipes <- unname(lapply(split_covariates(fit$study), `[[`, "recipe"))
  offset <- fit$study$blueprint$arguments[["offset"]]$recipe
  constants <- lapply(c(list(outcome, offset), recipes), `[[`, "constants")
  constants <- unlist(constants, recursive = FALSE)
  terms <- lapply(recipes, function(recipe) recipe$written %||% recipe$expression)
  if (!is.null(offset)) terms <- c(terms, bquote(offset(log(.(offset$expression)))))
  if (length(constants) > 0) env <- list2env(constants, parent = env)
  sum_formula(outcome$expression, terms, env)
}

# Build a formula from its parts.
sum_formula <- function(response, variables, env) eval(call("~", response, sum_of(variables)), env)
