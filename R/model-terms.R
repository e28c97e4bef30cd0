# What a model's formula asks for, worked out before any rows are chosen.

# Plan each model that has a formula. Returns list of plans, by role, less any that is too large and
# that the estimator does not use.
plan_models <- function(models, blueprint, data, treatment, settings) {
  formulas <- lapply(models, model_formula)
  formulas <- formulas[lengths(formulas) > 0]
  if (length(formulas) == 0) {
    return(list())
  }
  used <- c(estimators[[settings$estimator]]$models, "censoring")
  Filter(length, Map(function(formula, role) {
    tryCatch(
      c(plan_model(formula, role, blueprint, data, treatment), is_used = role %in% used),
      causalit_error_limit = function(condition) if (role %in% used) stop(condition)
    )
  }, formulas, names(formulas)))
}

# `role`: "propensity", "outcome" or "censoring". Returns a list. `terms` has no response and
# nothing that was taken away. For each of its `variables`, `has_treatment` says whether it involves
# the treatment; if not, its values are found under its name in `keys`. `extra` are the variables
# that the study does not have.
plan_model <- function(formula, role, blueprint, data, treatment) {
  outcome <- blueprint$outcome$expression
  covariates <- lapply(blueprint$terms, `[[`, "expression")
  response <- if (role == "outcome") term_name(outcome) else treatment
  if (length(formula) == 3 && term_name(formula[[2]]) != response) {
    abort(
      "model", in_ticks(role), " must be one-sided, or have ", in_ticks(response), " on its left."
    )
  }
  right <- formula[[length(formula)]]
  env <- environment(formula)
  written <- written_variables(right)
  removable <- c(names(covariates), treatment)
  if (is.null(blueprint$codings)) check_written(written, data, env, role, removable)
  dot <- model_dot(covariates, names(written$variables)[written$removed])
  if (role == "censoring") dot <- c(as.name(treatment), dot)
  in_full <- replace_dot(right, dot)
  check_term_count(right, length(dot), role)
  expanded <- used_terms(eval(call("~", in_full), baseenv()), role)
  variables <- as.list(attr(expanded, "variables"))[-1]
  names(variables) <- vapply(variables, term_name, "")
  symbols <- lapply(variables, all.vars)
  check_model_symbols(unlist(symbols), role, outcome, treatment)

  has_treatment <- vapply(symbols, function(used) treatment %in% used, NA)
  # `I(x > limit)` may mean one thing here and another in `formula`.
  is_own <- names(variables) %in% names(written$variables)[!written$removed] &
    !vapply(symbols, function(used) all(used %in% names(data)), NA)
  keys <- replace(names(variables), is_own, paste(names(variables)[is_own], "in", role))
  beside <- intersect(setdiff(unlist(symbols[has_treatment]), treatment), names(data))
  extra <- c(stats::setNames(variables, keys)[!has_treatment], sapply(beside, as.name))
  label <- attr(formula, "label") %||% deparse1(call("~", right))
  list(
    role = role, label = label, terms = expanded, env = env,
    treatment = treatment, variables = variables, keys = keys, has_treatment = has_treatment,
    extra = extra[!names(extra) %in% names(covariates)],
    recipe = c(model_recipe(in_full, symbols, blueprint, data, env, treatment), label = label)
  )
}

# What a dot in a model stands for: the study's covariates, as they were written. `removed`: what
# the model takes away. `- site` takes `factor(site)` too.
model_dot <- function(covariates, removed) {
  columns <- setdiff(removed, names(covariates))
  Filter(function(code) !any(all.vars(code) %in% columns), covariates)
}

# A one-sided formula's terms, without the variables that it takes away.
used_terms <- function(formula, role) {
  terms <- with_context(
    suppressWarnings(stats::terms(formula)), "formula",
    paste(in_ticks(role), "is not a valid formula")
  )
  factors <- attr(terms, "factors")
  used <- if (length(factors) > 0) rowSums(factors) > 0 else logical()
  attr(terms, "variables") <- attr(terms, "variables")[c(1, 1 + which(used))]
  if (any(used)) attr(terms, "factors") <- factors[used, , drop = FALSE]
  terms
}

# Refuse a model that has what it should predict among its covariates.
check_model_symbols <- function(symbols, role, outcome, treatment) {
  # The baseline in `I(after - before)` is a fair covariate; nothing in a Surv() is.
  is_whole <- called_name(outcome) == "Surv" || length(all.vars(outcome)) == 1
  forbidden <- c(if (is_whole) all.vars(outcome), if (role == "propensity") treatment)
  found <- intersect(forbidden, symbols)
  if (length(found) > 0) {
    abort(
      "model", "The ", in_ticks(role), " model cannot have ", in_ticks(found[1]), " as a covariate."
    )
  }
}

# Record a model's formula, with the columns and constants that it and its dot use. `symbols`: the
# names in each variable that it keeps.
model_recipe <- function(right, symbols, blueprint, data, env, treatment) {
  calls <- Filter(function(term) is.call(term$expression), unname(blueprint$terms))
  inherited <- lapply(calls, function(x) code_recipe(x$expression, data, x$env)$constants)
  used <- as.call(c(quote(list), lapply(setdiff(unlist(symbols), treatment), as.name)))
  recipe <- code_recipe(used, data, env)
  constants <- c(recipe$constants, unlist(inherited, recursive = FALSE))
  replace(recipe, c("expression", "constants"), list(right, constants[unique(names(constants))]))
}

# The variables that the models need, beyond the study's covariates. Returns named list, each of an
# `expression` and its `env`.
extra_variables <- function(plans) {
  extra <- list()
  for (plan in plans) {
    extra[names(plan$extra)] <- lapply(plan$extra, function(x) list(expression = x, env = plan$env))
  }
  extra
}
