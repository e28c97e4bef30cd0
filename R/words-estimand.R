# What was estimated, in words: the contrast, the population, and the design of the study.

describe_estimand <- function(fit) {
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

# What an arm's mean is, such as "risk of death = 1".
describe_measure <- function(fit) outcome_of(fit$study)$measure(fit)

# The kind of effect, short enough for an axis or a column.
effect_name <- function(fit) {
  fit[["words"]]$effect %||%
    paste(outcome_of(fit$study)$mean_name(fit$study), if (is_ratio(fit)) "ratio" else "difference")
}

# How many outcomes are censored, missing, or lost with their rows.
describe_outcomes <- function(fit, brief = FALSE) {
  outcome <- outcome_of(fit$study)
  parts <- c(outcome$events(fit$study, brief), outcome$losses(fit, brief))
  if (length(parts) > 0) paste(parts, collapse = "; ")
}

describe_contrast <- function(fit) {
  measure <- describe_measure(fit)
  effect <- if (!is_ratio(fit)) {
    paste("difference in", measure)
  } else if (is_risk(fit)) {
    sub("^risk of", "risk ratio for", measure)
  } else {
    paste("ratio of", measure)
  }
  paste0(effect, ", ", treatment_of(fit$study)$comparison(fit))
}

describe_population <- function(fit) {
  whole <- treatment_of(fit$study)$population(fit)
  if (!is_trimmed(fit$settings)) {
    return(whole)
  }
  left <- describe_trimmed(fit$study, fit$settings$control$trim)
  if (fit$settings$estimand == "ATE") left else paste0(whole, ", among ", left)
}
