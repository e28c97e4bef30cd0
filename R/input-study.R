# A study is the checked input of one analysis, as plain data. The fit keeps it, so that pruning,
# the bootstrap and the diagnostics need neither the data frame nor a formula's environment.

#' Read and check everything that `cit()` was given about the data
#'
#' @inheritParams cit
#' @inheritParams read_rows
#' @param models List: the arguments `propensity`, `outcome` and `censoring`.
#' @param options List: the arguments `family`, `treated`, `event`, `horizon`, `measure` and
#'   `missing_outcome`.
#' @param settings List from `check_settings()`.
#' @return A list. `y`, `arm` and `covariates` have one value for each row used, and the tree may
#'   split on the first `n_split` covariates. `weights`, `cluster`, `follow_up` and `censoring` are
#'   there only when in use. `sources` says how to read other data in the same way.
#' @noRd
read_study <- function(formula, confounders, data, given, models, options, settings) {
  terms <- study_terms(formula, confounders, data, given)
  plans <- plan_models(models, terms, data, given$treatment$name)
  source <- read_rows(
    terms, extra_variables(plans), data, given, options$missing_outcome == "adjust"
  )
  check_follow_up_options(source$y, c(options, models["censoring"]), term_name(terms$outcome))
  study <- read_responses(source, terms, given, options)
  check_treated_arm(study$treatment, settings$estimand)
  if (is.null(given$weights)) warn_if_unweighted(data)

  by_term <- Map(
    read_term, source$values[seq_along(terms$covariates)], terms$covariates, terms$environments,
    seq_along(terms$covariates) <= terms$n_split, list(source)
  )
  covariates <- as.list(unlist(unname(by_term), recursive = FALSE))
  check_limit(length(covariates), "covariates", "The analysis", "Use fewer.")
  ignored <- screen_covariates(covariates, study)
  study$covariates <- covariates[is.na(ignored)]
  study$n_split <- sum(is.na(ignored[seq_len(terms$n_split)]))
  study$ignored <- c(ignored[!is.na(ignored)], terms$ignored)
  study$models <- read_models(models, plans, study, source, settings)
  study$censoring <- if (!is.null(plans$censoring)) censoring_model(plans$censoring, study, source)
  study$sources <- list(
    outcome = code_recipe(terms$outcome, data, terms$env), treatment = given$treatment$recipe,
    weights = given$weights$recipe, cluster = given$cluster$recipe,
    models = lapply(plans, `[[`, "recipe"), missing_outcome = options$missing_outcome,
    na.action = standard_na_action(given$na.action)
  )
  check_meaning(study)
  if (length(terms$covariates) > terms$n_split) warn_if_unadjusted(study, settings)
  study
}

#' The parts of a study that are not covariates or models
#'
#' @param source List from `read_rows()`.
#' @inheritParams read_rows
#' @inheritParams read_study
#' @noRd
read_responses <- function(source, terms, given, options) {
  name <- term_name(terms$outcome)
  check_outcome_class(source$y, name)
  coding <- learn_treatment(source$treatment, given$treatment$name, options)
  arm <- list(values = level_numbers(source$treatment, coding) - 1L)
  outcome <- if (inherits(source$y, "Surv")) {
    read_follow_up(source$y, name, arm$values, options, coding)
  } else if (anyNA(source$y)) {
    read_partial_outcome(source$y, name, arm$values, options, coding)
  } else {
    read_outcome(source$y, name, options$family, options$event)
  }
  spelt <- function(name) as_spelt(name, source$columns)
  study <- list(
    y = outcome$values, arm = arm$values, family = outcome$family,
    outcome = list(
      name = spelt(name), levels = outcome$levels, expression = plain_code(terms$outcome)
    ),
    treatment = c(list(name = spelt(given$treatment$name)), Filter(length, coding)),
    rows = source$rows
  )
  study$outcome$label <- variable_label(source$columns[[name]])
  study$treatment$label <- variable_label(given$treatment$values)
  study$follow_up <- outcome$follow_up
  if (!is.null(given$weights)) {
    study$weights <- read_weights(source$weights, given$weights$name)
    study$weights_name <- spelt(given$weights$name)
  }
  if (!is.null(given$cluster)) {
    study$cluster <- read_cluster(given$cluster, source$kept)
    study$cluster_name <- spelt(given$cluster$name)
  }
  study
}

#' The covariates of one term: one, or one for each column of a basis such as a spline's
#'
#' @param value The term's values in the rows used.
#' @param expression A symbol or call.
#' @param env Its formula's environment.
#' @param splits Logical: whether the tree may split on it.
#' @inheritParams read_responses
#' @return Named list of covariates.
#' @noRd
read_term <- function(value, expression, env, splits, source) {
  name <- as_spelt(term_name(expression), source$columns)
  safe_call <- attr(value, "safe_call", exact = TRUE) %||% expression
  read <- function(value, name, code) {
    covariate <- read_covariate(value, name, is_explicit_factor(expression))
    covariate$label <- variable_label(source$columns[[recoded_name(expression)]])
    covariate$recipe <- term_recipe(code, value, source$columns, env, source$rows$kept)
    covariate
  }
  if (!is.matrix(value) || !is.numeric(value) || inherits(value, "Surv")) {
    return(stats::setNames(list(read(value, name, safe_call)), name))
  }
  if (splits) {
    abort(
      "column", in_ticks(name), " is a matrix of ", ncol(value), " columns, which the tree cannot ",
      "split on. It needs no basis for a curve: give it the variable itself, and put a spline in ",
      "`confounders` or a model's formula."
    )
  }
  indices <- as.double(seq_len(ncol(value)))
  names(indices) <- sprintf("%s[, %d]", name, indices)
  Map(function(name, j) {
    read(unclass(value)[, j], name, bquote(.(safe_call)[, .(j)]))
  }, names(indices), indices)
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
