# Why an effect's interval cannot be trusted, and the way out. ?subgroups lists the limits, and
# inst/paper/coverage.R measures what they achieve.

size_advice <- "Use larger subgroups, or more data."
origin_advice <- "Use `estimator = \"dr\"` with `outcome = ~ A`, where A is the treatment."

#' Each node's caution, or NA
#'
#' @param nodes List: the core's table of effects.
#' @param study List from `read_study()`.
#' @param settings List from `check_settings()`.
#' @param more Character vector of further cautions, or NULL.
#' @noRd
node_cautions <- function(nodes, study, settings, more = NULL) {
  found <- rep(NA_character_, length(nodes$yval))
  # `text` is evaluated only if it is needed. A node keeps its first cause, which is its gravest.
  flag <- function(applies, text) {
    at <- which(applies & is.na(found))
    if (length(at) > 0) found[at] <<- rep_len(text, length(found))[at]
  }
  arms <- lapply(c("treated", "control"), arm_evidence, nodes, study, settings)
  for (check in list(flag_absence, flag_size, flag_extrapolation, flag_clusters, flag_events)) {
    for (arm in arms) check(arm, flag)
  }
  flag(!is.na(more), more)
  flag(
    pmin.int(nodes$rows_per_coefficient_treated, nodes$rows_per_coefficient_control) < 5,
    paste(
      "The outcome model has fewer than five rows of an arm for each coefficient. Use fewer",
      "covariates, or `nuisance = \"crossfit\"`."
    )
  )
  flag(nodes$out_of_range, paste(
    "The outcome model extrapolates beyond the outcome's range, and was held back. Transform",
    "skewed covariates, or use `nuisance = \"crossfit\"` and `estimand = \"ATO\"`."
  ))
  flag(
    depends_on_origin(nodes, settings) & !nodes$normalised,
    paste("Plain weighting depends here on where the outcome's zero lies.", origin_advice)
  )
  flag(is.na(nodes$se), paste("The data do not determine a standard error.", size_advice))
  found
}

#' One arm's columns of the core's table, and the words for it
#'
#' @param name String: "treated" or "control".
#' @inheritParams node_cautions
#' @noRd
arm_evidence <- function(name, nodes, study, settings) {
  fields <- c("n", "ess", "events", "clusters", "unmatched", "excluded", "weight_ratio")
  arm <- stats::setNames(nodes[paste0(fields, "_", name)], fields)
  # The estimand that asks only for this arm's own kind of patient.
  narrower <- if (settings$estimand == "ATE") c(treated = "ATT", control = "ATC")[[name]]
  c(arm, list(
    name = name, se = nodes$se, n_clusters = nodes$n_clusters, is_risk = study$family == "binomial",
    risk = (nodes$events_treated + nodes$events_control) / nodes$n,
    estimands = if (settings$estimand != "ATO") c(narrower, "ATO"), estimator = settings$estimator
  ))
}

#' @param arm List from `arm_evidence()`.
#' @noRd
suggest_estimands <- function(arm) {
  if (is.null(arm$estimands)) {
    return("More data would be needed.")
  }
  paste0(
    "Use `estimand = ", paste(in_quotes(arm$estimands), collapse = "` or `"), "`",
    if (arm$estimator != "dr") " with `estimator = \"dr\"`", ", or restrict the data."
  )
}

#' The checks of one arm
#'
#' @param arm List from `arm_evidence()`.
#' @param flag Function of where a caution applies, and its text.
#' @noRd
flag_absence <- function(arm, flag) {
  flag(arm$n == 0, paste0(
    "It has no ", arm$name, " rows, so no effect. ", size_advice
  ))
}

#' @inheritParams flag_absence
#' @noRd
flag_size <- function(arm, flag) {
  least <- 15
  ending <- function() ifelse(is.na(arm$se), ", too few for an interval. ", ". ")
  flag(arm$ess < least - 1e-6 & (arm$n < least | arm$ess > 0.8 * arm$n), paste0(
    "It has only ", arm$n, " ", arm$name, ifelse(arm$n == 1, " row", " rows"), ending(),
    size_advice
  ))
  flag(arm$ess < least - 1e-6, paste0(
    "Its ", with_commas(arm$n), " ", arm$name, " rows weigh as only ", floor(arm$ess), ending(),
    suggest_estimands(arm)
  ))
}

#' @inheritParams flag_absence
#' @noRd
flag_extrapolation <- function(arm, flag) {
  # By chance alone, a few rows' worth of the population lies beyond an arm's most extreme row.
  units <- pmin.int(arm$n, arm$clusters, na.rm = TRUE)
  unmatched <- arm$unmatched > pmax.int(0.05, pmin.int(0.2, 25 / units))
  unrepresented <- 1 - arm$weight_ratio > pmax.int(0.2, 2.5 / sqrt(arm$ess))
  share <- pmax.int(arm$unmatched, arm$excluded, (1 - arm$weight_ratio) * unrepresented)
  flag(!is.null(arm$estimands) & (unmatched | arm$excluded > 0.05 | unrepresented), paste0(
    "About ", round(100 * share), "% of it is unlike any ", arm$name, " row (poor overlap), so ",
    "the effect rests on extrapolation. ", suggest_estimands(arm)
  ))
}

#' @inheritParams flag_absence
#' @noRd
flag_clusters <- function(arm, flag) {
  advice <- "Use larger subgroups, or more clusters."
  flag(arm$n_clusters < 10, paste0(
    "It has only ", arm$n_clusters, ifelse(arm$n_clusters == 1, " cluster. ", " clusters. "), advice
  ))
  flag(arm$clusters < 5 - 1e-6, paste0(
    "Its ", arm$name, " rows weigh as fewer than five clusters. ", advice
  ))
}

#' @inheritParams flag_absence
#' @noRd
flag_events <- function(arm, flag) {
  check <- function(seen, expected, noun) {
    effective <- arm$ess / arm$n
    # Judged by the events seen alone, the arms that pass would be those with too many by luck.
    flag(seen * effective < 3 | (expected * effective < 5 & seen * effective < 15), paste0(
      "Its ", arm$name, " arm has ", ifelse(seen == 0, "no", paste("only", signif(seen, 3))), " ",
      noun, ifelse(seen == 1, "", "s"), ". ", size_advice
    ))
  }
  check(arm$events, arm$risk * arm$n, "event")
  if (arm$is_risk) check(arm$n - arm$events, (1 - arm$risk) * arm$n, "non-event")
}

#' @inheritParams node_cautions
#' @noRd
depends_on_origin <- function(nodes, settings) {
  settings$estimator == "ipw" & nodes$normalising_shift > 2
}
