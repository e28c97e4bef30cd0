# What was estimated, in words: the contrast, the population, and the design of the study.

is_ratio <- function(fit) fit$settings$scale == "ratio"

is_risk <- function(fit) {
  study <- fit$study
  !is.null(study$outcome$levels) || identical(study[["follow_up"]]$measure, "risk")
}

describe_horizon <- function(follow_up) {
  horizon <- format(follow_up$horizon, big.mark = ",", decimal.mark = ".", scientific = FALSE)
  if (is.null(follow_up$units)) paste("time", horizon) else paste(horizon, follow_up$units)
}

# What an arm's mean is, such as "risk of death = 1".
describe_measure <- function(fit) {
  outcome <- fit$study$outcome
  follow_up <- fit$study[["follow_up"]]
  name <- shown_name(fit, outcome$name)
  if (is.null(follow_up)) {
    measure <- if (is_risk(fit)) c("risk of", name, "=", outcome$levels[2]) else c("mean", name)
    paste0(paste(measure, collapse = " "), describe_final_visit(fit))
  } else {
    event <- c(follow_up$event, if (name == outcome$name) "the event" else name)[1]
    paste(switch(follow_up$measure,
      risk = paste("risk of", event, "by"),
      rmtl = paste("restricted mean time lost to", event, "up to"),
      "restricted mean survival time up to"
    ), describe_horizon(follow_up))
  }
}

# Each arm, as in "drug = 1".
describe_arms <- function(fit) {
  paste(shown_name(fit, fit$study$treatment$name), "=", fit$study$treatment$levels)
}

describe_contrast <- function(fit) {
  arms <- describe_arms(fit)
  measure <- describe_measure(fit)
  effect <- if (!is_ratio(fit)) {
    paste("difference in", measure)
  } else if (is_risk(fit)) {
    sub("^risk of", "risk ratio for", measure)
  } else {
    paste("ratio of", measure)
  }
  names <- arm_names(fit$study)
  if (has_several_arms(fit$study)) {
    paste0(
      effect, ", among the ", length(arms), " arms of ", shown_name(fit, fit$study$treatment$name),
      "; the reference is ", names[reference_arm(fit$study) + 1L]
    )
  } else {
    arms <- paste0(arms, " (", names, ")")
    paste0(effect, ", with ", arms[2], " rather than ", arms[1])
  }
}

# The kind of effect, short enough for an axis or a column.
effect_name <- function(fit) {
  measure <- if (is_risk(fit)) "Risk" else toupper(fit$study[["follow_up"]]$measure)
  if (length(measure) == 0) measure <- "Mean"
  paste(measure, if (is_ratio(fit)) "ratio" else "difference")
}

describe_population <- function(fit) {
  target <- target_arm(fit$study, fit$settings$estimand)
  if (has_several_arms(fit$study) && !is.na(target)) {
    return(paste("those with", describe_arms(fit)[target + 1L]))
  }
  switch(fit$settings$estimand,
    ATE = "the whole population",
    ATT = "the treated",
    ATC = "the controls",
    ATO = paste(
      "the overlap population, who could well have had",
      if (has_several_arms(fit$study)) "any of the treatments" else "either treatment"
    )
  )
}

describe_estimand <- function(fit) {
  paste0("average effect in ", describe_population(fit), " (", fit$settings$estimand, ")")
}

describe_weights <- function(fit) {
  study <- fit$study
  if (!is.null(study[["weights"]])) {
    paste("sampling weights from", sub("^(the design)'s weights$", "\\1", study$weights_name))
  }
}

# How many outcomes are censored, missing, or lost with their rows. `brief`: whether to leave out
# what is assumed of them.
describe_outcomes <- function(fit, brief = FALSE) {
  study <- fit$study
  follow_up <- study[["follow_up"]]
  unknown <- sum(is.na(study$y))
  share <- paste0(with_commas(unknown), " (", as_percent(unknown / length(study$y)), ")")
  assumed <- if (unknown > 0 && !brief) {
    given <- c(study[["censoring"]]$label, "the treatment and covariates")[1]
    paste0(", assumed at random given ", given)
  }
  losses <- if (!is.null(study[["visits"]])) {
    describe_losses(fit, brief)
  } else if (!is.null(follow_up)) {
    paste0(if (unknown > 0) share else "none", " censored before then", assumed)
  } else if (unknown > 0) {
    paste0(share, " missing and adjusted for", assumed)
  }
  events <- if (!is.null(follow_up)) {
    ended <- tabulate(follow_up$status[follow_up$time <= follow_up$horizon], 2)
    paste0(
      counted(ended[1], "event"),
      if (any(follow_up$status == 2)) paste(" and", counted(ended[2], "competing event")),
      " by ", describe_horizon(follow_up), if (!brief) paste(" in", study$outcome$name)
    )
  }
  parts <- c(events, losses, describe_lost_outcomes(study, brief))
  if (length(parts) > 0) paste(parts, collapse = "; ")
}

describe_lost_outcomes <- function(study, brief) {
  lost <- study$rows$missing_outcomes
  share <- lost / (lost + length(study$y))
  if (share > 0.05 && !anyNA(study$y) && is.null(study[["follow_up"]])) {
    paste0(
      counted(lost, "row"), " (", as_percent(share), ") dropped for a missing outcome",
      if (!brief) {
        paste(
          ", which can bias the effects; `missing_outcome = \"adjust\"` keeps the rows without an",
          "outcome"
        )
      }
    )
  }
}

# The same in a few sentences, for the foot of a table or a figure.
describe_analysis <- function(fit) {
  outcomes <- describe_outcomes(fit, brief = TRUE)
  as_sentences(c(
    describe_contrast(fit), describe_estimand(fit), describe_strategy(fit, brief = TRUE),
    describe_weights(fit), describe_sampling(fit$study),
    if (!is.null(outcomes)) paste("Outcomes:", outcomes)
  ))
}
