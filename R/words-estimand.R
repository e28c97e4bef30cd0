# What was estimated, in words: the contrast, the population, and the design of the study.

describe_estimand <- function(fit) {
  treatment_of(fit$study)$estimand(fit) %||%
    paste0("average effect in ", describe_population(fit), " (", fit$settings$estimand, ")")
}

describe_weights <- function(fit) {
  study <- fit$study
  if (!is.null(study[["weights"]])) {
    paste("sampling weights from", sub("^(the design)'s weights$", "\\1", study$weights_name))
  }
}

# The same in a few sentences, for the foot of a table or a figure.
describe_analysis <- function(fit) {
  outcomes <- describe_outcomes(fit, brief = TRUE)
  as_sentences(c(
    describe_contrast(fit), describe_estimand(fit), outcome_of(fit$study)$strategy(fit, TRUE),
    describe_weights(fit), describe_sampling(fit$study),
    if (!is.null(outcomes)) paste("Outcomes:", outcomes)
  ))
}

is_risk <- function(fit) outcome_of(fit$study)$mean_name(fit$study) == "Risk"

# How many outcomes are censored, missing, or lost with their rows.
describe_outcomes <- function(fit, brief = FALSE) {
  outcome <- outcome_of(fit$study)
  parts <- c(outcome$events(fit$study, brief), outcome$losses(fit, brief))
  if (length(parts) > 0) paste(parts, collapse = "; ")
}

describe_population <- function(fit) {
  whole <- treatment_of(fit$study)$population(fit)
  if (!is_trimmed(fit$settings)) {
    return(whole)
  }
  left <- describe_trimmed(fit$study, fit$settings$control$trim)
  if (fit$settings$estimand == "ATE") left else paste0(whole, ", among ", left)
}
