# Estimating a fit again: on new data, at a new horizon, for a new outcome or with more covariates.

# The fit's tree, with its models fitted afresh to `study` and its effects estimated from them.
# `parts` is the fit's own division of the rows, or NULL to use them all for everything. `kept`
# names what is not fitted again: the "propensity" or "outcome" predictions, and the "completed"
# outcomes. Without `report`, only the fit's scores may be used: its frames are still the old ones.
estimate_again <- function(fit, study, settings = fit$settings, parts = NULL, kept = character(),
                           report = TRUE) {
  all <- seq_along(study$y)
  if (is.null(parts)) {
    settings$honest <- 0
    parts <- list(building = all, validation = integer(), estimation = all)
  }
  # The two parts of an honest fit learn nothing from each other.
  apart <- c(list(sort(c(parts$building, parts$validation))), if (settings$honest > 0) parts[3])
  completed <- if ("completed" %in% kept) fit[["completed"]]
  fitted <- replace(study, names(completed), completed)
  for (role in intersect(kept, names(fit$predictions))) {
    fitted$models[[role]] <- list(kind = "ready", predictions = fit$predictions[[role]])
  }
  models <- with_stream_of(fit, fit_ahead(fitted, settings, apart))
  # The limits of the search belong to the scores that were searched.
  changed <- list(
    study = study, settings = settings, parts = parts, predictions = models$predictions,
    completed = completed %||% models$completed, search_limits = NULL
  )
  fit[names(changed)] <- changed
  if (report) {
    return(report_effects(fit, models))
  }
  warn_of_doubts(models$doubts, NULL, settings)
  fit
}

# Draw the random numbers that the fit's own models drew, and leave R's generator as it was. The
# same question to the same fit then gets the same answer.
with_stream_of <- function(fit, code) with_stream(fit$stream, code)

# A fit as it would be with the doubly robust estimator and cross-fitted models, for its scores.
with_cross_fitting <- function(fit, caller) {
  absent <- setdiff(c("propensity", "outcome"), names(fit$predictions))
  if (length(absent) == 0) {
    return(fit)
  }
  message(
    caller, "() needs cross-fitted models, so it is fitting the ", listing(absent),
    if (length(absent) > 1) " models" else " model", " now. To use the fit's own, give cit() ",
    "`nuisance = \"crossfit\"`",
    if (fit$settings$estimator != "dr") " and `estimator = \"dr\"`", "."
  )
  wanted <- with_predictions(fit, fit$predictions)
  settings <- with_repeats(wanted$settings, working_study(wanted))
  kept <- c("propensity", "outcome", "completed")
  made <- estimate_again(fit, wanted$study, settings, kept = kept, report = FALSE)
  replace(wanted, "predictions", made["predictions"])
}

# The same, from cross-fitted `predictions` that were made earlier.
with_predictions <- function(fit, predictions) {
  if (fit$settings$nuisance != "crossfit") {
    # A model that the user did not choose becomes the default learner.
    unchosen <- vapply(fit$study$models, function(model) model$kind == "default", NA)
    fit$study$models[unchosen] <- list(unclass(learner_boosted()))
  }
  fit$settings[c("estimator", "nuisance", "safeguards")] <- list("dr", "crossfit", TRUE)
  replace(fit, "predictions", list(predictions))
}
