# How each kind of outcome was handled, as sentences for a paper.

# `unknown`: what those outcomes are called. `models`: what their pseudo-outcomes come from.
pseudo_outcome_methods <- function(fit, unknown, models) {
  if (anyNA(fit$study$y)) {
    paste0(
      "We adjusted for ", unknown, " with ", models, ": ", outcome_of(fit$study)$losses(fit, FALSE),
      "."
    )
  }
}

missing_outcome_methods <- function(fit) {
  pseudo_outcome_methods(
    fit, "missing outcomes",
    "doubly robust pseudo-outcomes, from cross-fitted models of the outcome and of its being seen"
  )
}

censored_methods <- function(fit) {
  c(competing_methods(fit$study), pseudo_outcome_methods(
    fit, "censoring before the horizon",
    "doubly robust pseudo-outcomes, from cross-fitted models of the hazards of events and censoring"
  ))
}

competing_methods <- function(study) {
  if (any(study[["follow_up"]]$status == 2L)) {
    "Competing events were not treated as censoring: after one, the event could no longer happen."
  }
}

visit_methods <- function(fit) {
  strategy <- describe_strategy(fit, brief = TRUE)
  c(
    "Each person had one or more rows, and the subgroups are defined by their values at the start.",
    if (!is.null(strategy)) paste0("The strategy was ", strategy, "."),
    if (has_history(fit$study)) {
      c(competing_methods(fit$study), pseudo_outcome_methods(
        fit, "losses during follow-up",
        "sequentially doubly robust pseudo-outcomes, from cross-fitted models of each visit"
      ))
    } else {
      one_row_outcome(fit$study)$methods(fit)
    }
  )
}

rate_methods <- function(fit) {
  paste(
    "A rate is the events over the time at risk, standardised to the person-time of that",
    "population. The models were weighted by the time at risk."
  )
}
