# Scores are made once, in the core. Everything that is reported comes from them.

# Fit whatever is cross-fitted, in each of `parts` apart. Returns a list: the `study` with unknown
# outcomes completed, and the fields that this `completed` changed; the cross-fitted `predictions`
# and their `doubts`, if any; and the core's `data`.
fit_ahead <- function(study, settings, parts) {
  completed <- NULL
  treatment <- treatment_of(study)
  if (anyNA(study$y)) {
    whole <- complete_outcomes(study, settings, parts)
    completed <- whole[!mapply(identical, whole, study[names(whole)])]
    study <- whole
  }
  crossfitted <- if (settings$nuisance == "crossfit") treatment$crossfit(study, settings, parts)
  list(
    study = study, completed = completed, predictions = crossfitted$predictions,
    doubts = crossfitted$doubts, data = treatment$core(study, settings, crossfitted$predictions)
  )
}

# A fit's study, with pseudo-outcomes in place of any that are censored or missing.
working_study <- function(fit) replace(fit$study, names(fit[["completed"]]), fit[["completed"]])

# What the core is given for a fit, and for the contrast that it describes.
fit_data <- function(fit) {
  data <- treatment_of(fit$study)$core(working_study(fit), fit$settings, fit$predictions)
  replace(data, "contrast", list(fit$contrast))
}

# The doubly robust scores of the fit's estimand, under its root's models and times the sampling
# weights. An arm's mean in any rows is their sum of its column of `arms`, over their sum of
# `population`. `balancing` is the weight of each row's residual.
fit_scores <- function(fit, data = fit_data(fit)) {
  treatment_of(fit$study)$scores(data, seq_along(fit$study$arm), fit$settings$control)
}

arm_difference <- function(by_arm, pair) {
  by_arm[, pair[["arm"]] + 1L] - by_arm[, pair[["versus"]] + 1L]
}
