# A study is the checked input of one analysis, as plain data. The fit keeps it, so that pruning,
# the bootstrap and the diagnostics need neither the data frame nor a formula's environment.

#' Read and check everything that `cit()` was given about the data
#'
#' @inheritParams cit
#' @param data List from `as_columns()`.
#' @param treatment List from `find_treatment()`.
#' @param models List: the arguments `propensity` and `outcome`.
#' @param labels List: the arguments `treated` and `event`.
#' @param rows List: the arguments `subset` and `na.action`.
#' @param settings List from `check_settings()`.
#' @return A list. `y`, `arm` and `covariates` have one value for each row used, and the tree may
#'   split on the first `n_split` covariates.
#' @noRd
read_study <- function(formula, data, treatment, confounders, models, options, rows, settings) {
  treatment$values <- plain_vector(treatment$values, treatment$name)
  treatment$columns <- c(
    treatment$columns, design_columns(rows$weights, rows$cluster, data), attr(data, "matching")
  )
  terms <- study_terms(formula, confounders, names(data), treatment)
  mentioned <- unlist(lapply(terms$covariates, all.vars))
  in_models <- setdiff(unlist(lapply(lapply(c(models, options["censoring"]), model_formula), all.vars)), treatment$name)
  columns <- plain_columns(data, c(all.vars(terms$outcome), mentioned, in_models))
  outcome_name <- term_name(terms$outcome)
  y <- evaluate_outcome(terms$outcome, columns, environment(formula))
  check_outcome_class(y, outcome_name)
  check_follow_up_options(y, options, outcome_name)
  values <- Map(evaluate_term, terms$covariates, list(columns), terms$environments)

  required <- stats::setNames(list(y, treatment$values), c(outcome_name, treatment$name))
  if (options$missing_outcome == "adjust") required <- required[-1]
  optional <- Filter(is.atomic, c(values, columns[intersect(in_models, names(columns))]))
  weights <- if (!is.null(rows$weights)) weight_values(rows$weights)
  chosen <- choose_rows(attr(data, "size"), rows$subset, required, optional, rows$na.action, weights)
  kept <- if (!is.null(rows$subset) || !is.null(chosen$na.action)) chosen$kept
  arm <- read_treatment(take_rows(treatment$values, kept), treatment$name, options$treated)
  y <- take_rows(y, kept)
  outcome <- if (inherits(y, "Surv")) {
    read_follow_up(y, outcome_name, arm$values, options)
  } else if (anyNA(y)) {
    read_partial_outcome(y, outcome_name, arm$values, options)
  } else {
    read_outcome(y, outcome_name, options$family, options$event)
  }

  covariates <- Map(function(value, name, expression, env) {
    covariate <- read_covariate(take_rows(value, kept), name, is_explicit_factor(expression))
    covariate$recipe <- term_recipe(expression, value, columns, env)
    covariate
  }, values, names(values), terms$covariates, terms$environments)
  ignored <- screen_covariates(covariates, outcome$values, arm$values)
  study <- list(
    y = outcome$values, arm = arm$values, family = outcome$family,
    covariates = covariates[is.na(ignored)], n_split = sum(is.na(ignored[seq_len(terms$n_split)])),
    outcome = list(
      name = outcome_name, levels = outcome$levels, expression = plain_code(terms$outcome)
    ),
    treatment = list(name = treatment$name, levels = arm$levels),
    ignored = ignored[!is.na(ignored)], rows = chosen
  )
  study$follow_up <- outcome$follow_up
  if (!is.null(weights)) {
    study$weights <- read_weights(take_rows(weights, kept), rows$weights$name)
    study$weights_name <- rows$weights$name
  }
  if (!is.null(rows$cluster)) {
    study$cluster <- read_cluster(rows$cluster, kept)
    study$cluster_name <- rows$cluster$name
  }
  source <- list(columns = columns, kept = kept, dot = intersect(mentioned, names(columns)))
  study$models <- read_models(models, study, source, settings)
  if (!is.null(options$censoring)) {
    model <- formula_model(options$censoring, "censoring", study, source)
    columns <- Map(function(a, b) ifelse(study$arm == 1, b, a), model$design$control, model$design$treated)
    study$censoring <- list(label = model$label, columns = stats::setNames(columns, sprintf("v%d", seq_along(columns))))
  }
  if (length(terms$covariates) > terms$n_split) warn_if_unadjusted(study, settings)
  study
}

#' The expressions in `formula` and `confounders`
#'
#' @inheritParams read_study
#' @param available Character vector: the data's column names.
#' @return A list: the `outcome`; the `covariates`, the first `n_split` of them from `formula`; and
#'   their `environments`.
#' @noRd
study_terms <- function(formula, confounders, available, treatment) {
  if (!inherits(formula, "formula") || length(formula) != 3) {
    refuse(formula, "formula", "a formula with the outcome on its left, such as y ~ age + sex")
  }
  if (!is.null(confounders) && (!inherits(confounders, "formula") || length(confounders) != 2)) {
    refuse(confounders, "confounders", "a one-sided formula, such as ~ site + year")
  }
  outcome <- formula[[2]]
  if (identical(term_name(outcome), treatment$name)) {
    abort("formula", in_ticks(treatment$name), " cannot be both the outcome and the treatment.")
  }
  covariates_in <- function(listed, name) {
    variables <- listed_variables(listed, available, name)
    written <- all.vars(listed[[length(listed)]])
    from_dot <- vapply(variables, is.name, NA) & !names(variables) %in% written
    is_response <- names(variables) %in% c(treatment$columns, all.vars(outcome))
    variables <- variables[!(from_dot & is_response)]
    if (treatment$name %in% unlist(lapply(variables, all.vars))) {
      abort(
        "formula", in_ticks(name), " has the treatment ", in_ticks(treatment$name), " among its ",
        "covariates. Leave it out: `treatment` already names it."
      )
    }
    variables
  }
  splits <- covariates_in(formula, "formula")
  adjusted <- if (!is.null(confounders)) covariates_in(confounders, "confounders")
  # `confounders = ~ .` means the rest; a variable that it names is never split on.
  splits <- splits[!names(splits) %in% names(adjusted) | "." %in% all.vars(confounders)]
  adjusted <- adjusted[!names(adjusted) %in% names(splits)]
  check_limit(length(splits) + length(adjusted), "covariates", "The analysis", "Use fewer.")
  list(
    outcome = outcome, covariates = c(splits, adjusted), n_split = length(splits),
    environments = rep(
      list(environment(formula), environment(confounders)), c(length(splits), length(adjusted))
    )
  )
}

#' Warn of confounders that a model's own formula leaves out
#'
#' @param study List from `read_study()`.
#' @param settings List from `check_settings()`.
#' @noRd
warn_if_unadjusted <- function(study, settings) {
  models <- study$models[estimators[[settings$estimator]]$models]
  if (!all(vapply(models, function(model) model$kind == "formula", NA))) {
    return(invisible())
  }
  confounders <- study$covariates[seq_along(study$covariates) > study$n_split]
  needed <- unlist(lapply(confounders, function(covariate) covariate$recipe$columns))
  left_out <- setdiff(needed, unlist(lapply(models, `[[`, "variables")))
  if (length(left_out) > 0) {
    warn(
      "confounders", "`confounders` enter the default models only, and the formulas given leave ",
      "out ", listing(in_ticks(left_out)), ". Add them there to adjust for them."
    )
  }
}
