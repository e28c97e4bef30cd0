# What the C++ core is given.

# The study as the C++ core reads it. `models`: each model's design or predictions. `covariates`:
# list of the covariates that the core may split on or learn from.
core_study <- function(study, settings, models, covariates = split_covariates(study)) {
  c(core_design(study), list(
    y = study$y, arm = study$arm, variables = core_variables(covariates),
    propensity = as.list(models$propensity), outcome = as.list(models$outcome),
    family = study$family, estimator = settings$estimator, nuisance = settings$nuisance,
    clip = settings$control$clip, weights = fitting_weights(study), time = study[["at_risk"]]$time,
    estimand = settings$estimand, scale = core_scales[[settings$scale]],
    of_odds = settings$scale == "odds", is_risk = has_risk_outcome(study),
    bounds = mean_bounds(study), safeguards = settings$safeguards, arms = arm_count(study),
    contrast = arm_pairs(study)[[1]], target_arm = target_arm(study, settings$estimand),
    falls_back = TRUE
  ))
}

# Odds ratios and hazard ratios are shown, and never searched on.
core_scales <- c(difference = "difference", ratio = "ratio", odds = "ratio", hazard = "difference")

has_risk_outcome <- function(study) study[["is_risk"]] %||% (study$family == "binomial")

# The limits of a mean outcome, or NA where only the data can tell.
mean_bounds <- function(study) {
  as.double(study[["bounds"]] %||% if (has_risk_outcome(study)) 0:1 else c(NA, NA))
}

split_covariates <- function(study) study$covariates[seq_len(study$n_split)]

core_variables <- function(covariates) {
  list(
    values = lapply(covariates, `[[`, "values"),
    levels = vapply(covariates, function(covariate) length(covariate$levels), 0L),
    ordered = vapply(covariates, function(covariate) covariate$kind != "factor", NA)
  )
}

# The designs or predictions that the core needs.
core_models <- function(study, roles, predictions = NULL) {
  if (!is.null(predictions)) {
    return(lapply(predictions[roles], function(values) list(predictions = values)))
  }
  # Both default models point to the same columns, which the core then gathers once.
  delayedAssign("columns", default_columns(study$covariates))
  Map(function(model, role) {
    switch(model$kind,
      ready = model["predictions"],
      formula = model$design,
      default_design(columns, role, arm_count(study))
    )
  }, study$models[roles], roles)
}

# The weights that make each arm stand for the estimand's population. `chances`: some rows' chances
# of each arm, not clipped. Returns a list of numeric vectors: each row's `balancing` weight in its
# arm, and its weight in the `population`.
row_tilt <- function(chances, arm, study, settings) {
  estimand <- settings$estimand
  core_tilt(chances, arm, estimand, target_arm(study, estimand), settings$control$clip)
}
