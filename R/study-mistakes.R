# Mistakes that show in a study once it has been read. Nothing here changes the study.

# Name the mistakes that would make the analysis meaningless. `entry`: from `entry_times()`.
check_meaning <- function(study, settings, data, entry) {
  covariates <- c(study$covariates, study$models$propensity$covariates)
  covariates <- c(covariates, study$models$outcome$covariates)
  covariates <- covariates[!duplicated(names(covariates))]
  if (length(covariates) > 0) {
    (treatment_of(study)$check_covariates %||% check_not_dose)(covariates, study)
    warn_if_outcome_determined(covariates, study)
  }
  # With clusters, rows that are copies of each other are allowed for.
  is_alone <- is.null(study$cluster_name) && !warn_if_repeated(covariates, study)
  if (!is.null(entry)) {
    warn_if_entry_confounds(entry, covariates, study)
  } else if (is_alone && !"id" %in% names(matched_columns(data))) {
    warn_if_people_repeat(covariates, study, data)
  }
  warn_if_swapped(study, "outcome")
  is_coded <- settings$scale == "ratio" && is.null(study$follow_up)
  codes <- if (is_coded && is.null(study$outcome$levels)) sort(unique(study$y))
  if (length(codes) == 2 && codes[1] != 0) {
    warn(
      "outcome", "The outcome ", in_ticks(study$outcome$name), " has only the two values ",
      listing(codes), ", so `scale = \"ratio\"` gives a ratio of mean codes. For a risk ratio, ",
      "name the value that is the event, as with `event = ", codes[2], "`."
    )
  }
  if (length(study$covariates) > study$n_split) warn_if_unadjusted(study, settings)
}

# Warn of confounders that a model's own formula leaves out.
warn_if_unadjusted <- function(study, settings) {
  models <- study$models[estimators[[settings$estimator]]$models]
  confounders <- study$covariates[seq_along(study$covariates) > study$n_split]
  needed <- unlist(lapply(confounders, function(covariate) covariate$recipe$columns))
  left_out <- setdiff(needed, unlist(lapply(models, `[[`, "variables")))
  if (length(left_out) > 0 && all(vapply(models, function(model) model$kind == "formula", NA))) {
    warn(
      "confounders", "`confounders` enter the default models only, and the formulas given leave ",
      "out ", listing(in_ticks(left_out)), ". Add them there to adjust for them."
    )
  }
}

# Warn of a design that is probably not the one meant.
check_design <- function(study, given, data) {
  # A design whose variance cannot be computed is refused before anything is fitted.
  if (!is.null(given[["survey"]])) survey_covariance(study, matrix(1), 1L)
  if (is.null(given$weights)) warn_if_unweighted(data)
  warn_of_matched_strata(given, data)
  warn_of_reused_rows(study, data)
  if (has_treatment_weights(study)) {
    warn(
      "weights", "The weights ", in_ticks(study$weights_name), " look like treatment or matching ",
      "weights made from `propensity`. Used with it, they adjust twice, which biases the effects. ",
      "Leave out `weights`, which is for sampling weights: the treatment weights are computed for ",
      "you. For a matched sample, leave out `propensity` instead."
    )
  } else if (is.null(contradicted_propensity(study))) {
    warn_if_swapped(study, "propensity")
  } else {
    warn_if_contradicted(study)
  }
}

# Whether the weights already adjust for the propensities that were given with them. Such weights
# fall as the chance of the arm received rises, and leave the propensities with no bearing on who
# was treated.
has_treatment_weights <- function(study) {
  weights <- study[["weights"]]
  chances <- study$models$propensity[["predictions"]]
  if (is.null(weights) || is.null(chances) || !is.null(study$models$propensity[["allocation"]])) {
    return(FALSE)
  }
  received <- cbind(seq_along(weights), study$arm + 1L)
  follows <- vapply(split(seq_along(weights), study$arm), function(rows) {
    logs <- log(cbind(weights[rows], chances[received][rows]))
    length(rows) >= 10 && all(apply(logs, 2, stats::sd) > 1e-8) && stats::cor(logs)[1, 2] < -0.9
  }, NA)
  centred <- scale(log(chances), scale = FALSE)
  surprise <- centred[received] - rowSums(chances * centred)
  z <- function(terms) sum(terms) / sqrt(sum(terms^2))
  any(follows) || isTRUE(z(weights * surprise) < min(-3, z(surprise) - 3))
}
