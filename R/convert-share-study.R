# What a shared model keeps of its study: how to read other data, and nothing of its own.

# `needed`: the numbers of the covariates that predictions use. `outline`: the outline's study.
shared_study <- function(fit, needed, outline) {
  study <- fit$study
  check_by_row(study$covariates[stats::na.omit(needed)])
  covariates <- Map(shared_coding, study$covariates, seq_along(study$covariates) %in% needed)
  outline$outcome <- study$outcome
  outcome <- outcome_of(study)
  outline$recalled <- list(
    mean_name = outcome$mean_name(study), measure = outcome$measure(fit),
    outcomes = describe_outcomes(fit, brief = TRUE), strategy = outcome$strategy(fit, TRUE),
    sampling = describe_sampling(study)
  )
  c(outline, list(
    covariates = covariates, n_split = study$n_split, family = study$family,
    models = lapply(study$models, shared_nuisance_model),
    blueprint = shared_blueprint(study$blueprint, covariates),
    # Only that there were any.
    weights = study[["weights"]][0], weights_name = study[["weights_name"]],
    cluster = study[["cluster"]][0], survey = if (!is.null(study[["survey"]])) list()
  ))
}

shared_coding <- function(covariate, is_needed) {
  coding <- only(covariate, c("kind", "levels", "codes", "text", "zone", "units", "clock", "label"))
  # A confounder with many levels, such as the hospital, has them learnt afresh in each cohort.
  if (!is_needed && covariate$kind == "factor" && length(coding$levels) > most_constants) {
    coding$levels <- character()
    coding$codes <- NULL
  }
  recipe <- covariate$recipe
  is_recoded <- recoded_name(recipe$expression) %in% names(recipe$types)
  if (is_recoded && covariate$kind == "factor" && count_values(recipe$types) > most_constants) {
    # factor(site) goes by its own levels.
    recipe$types <- NULL
  }
  c(coding, list(recipe = shared_recipe(recipe)))
}

shared_blueprint <- function(blueprint, covariates) {
  # Of a term that was ignored, only the text is left.
  for (code in names(blueprint$ignored)) check_constants(lengths(strsplit(code, ",")), code)
  identifiers <- c("cluster", "second_cluster", "strata", "id")
  arguments <- Map(function(argument, name) {
    if (name %in% identifiers) argument$recipe$types <- NULL
    list(name = argument$name, recipe = shared_recipe(argument$recipe))
  }, blueprint$arguments, names(blueprint$arguments))
  c(only(blueprint, c("na.action", "n_split", "ignored", "trim_seed")), list(
    outcome = shared_recipe(blueprint$outcome), terms = lapply(blueprint$terms, shared_recipe),
    arguments = arguments, options = single_values(blueprint$options),
    models = lapply(blueprint$models, shared_recipe, is_model = TRUE),
    codings = c(
      only(blueprint$codings, c("treatment", "outcome", "family", "status")),
      list(covariates = covariates)
    )
  ))
}

# A recipe has the values that its code took from its environment, and the levels of the columns
# that it reads. Text's serve only to catch misspellings, and a model of the cohort needs none.
shared_recipe <- function(recipe, is_model = FALSE) {
  recipe <- only(
    recipe, c("expression", "written", "columns", "types", "constants", "by_row", "label")
  )
  is_many <- vapply(recipe$types, count_values, 0) > most_constants
  recipe$types[is_many & (is_model | vapply(recipe$types, is.character, NA))] <- NULL
  counts <- c(
    count_values(c(recipe$constants, list(recipe$expression))), count_values(recipe[["written"]]),
    vapply(recipe$types, count_values, 0)
  )
  check_constants(max(counts), term_name(recipe$expression))
  recipe
}

check_constants <- function(count, code) {
  if (count > most_constants) {
    abort(
      "shared", "The code ", in_ticks(strtrim(code, 60)), " carries ", with_commas(count),
      " values or levels with it, which could be someone's data. Make its result a column, and ",
      "fit again."
    )
  }
}

# The values within an object, or the levels of a column's type. Single ones written in code are its
# author's, and do not count.
count_values <- function(x) {
  if (is.call(x) || is.pairlist(x)) {
    # A long formula is nested too deeply for recursion.
    parts <- as.list(x)
    while (any(nested <- vapply(parts, is.call, NA))) {
      parts <- c(parts[!nested], do.call(c, lapply(unname(parts[nested]), as.list)))
    }
    return(sum(vapply(parts[lengths(parts) > 1 | vapply(parts, is.list, NA)], count_values, 0)))
  }
  if (is.list(x)) {
    return(sum(vapply(x, count_values, 0)))
  }
  if (is.atomic(x)) max(length(x), lengths(attributes(x))) else 0
}

# A formula is kept by the blueprint. The user's own learner may hold anything, and so may an
# argument of a forest.
shared_nuisance_model <- function(model) {
  arguments <- model[["arguments"]]
  if (model$kind == "custom" || length(single_values(arguments)) < length(arguments)) {
    return(unclass(learner_boosted()))
  }
  c(single_values(model[names(model) != "allocation"]), only(model, c("arguments", "allocation")))
}
