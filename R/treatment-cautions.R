# Why an effect's interval cannot be trusted, and the way out. `?causalit-cautions` lists the
# limits, and inst/paper/coverage.R measures what they achieve.

size_advice <- "Use larger subgroups, or more data."
origin_advice <- "Use `estimator = \"dr\"` with `outcome = ~ A`, where A is the treatment."

# Each node's caution, or NA.
node_cautions <- function(nodes, study, settings, contrast, more = NULL) {
  found <- rep(NA_character_, length(nodes$yval))
  # `text` is evaluated only if it is needed. A node keeps its first cause, which is its gravest.
  flag <- function(applies, text) {
    at <- if (any(applies, na.rm = TRUE)) which(applies & is.na(found))
    if (length(at) > 0) found[at] <<- rep_len(text, length(found))[at]
  }
  contradiction <- contradicted_propensity(study)
  flag(!is.null(contradiction), contradiction)
  arms <- Map(arm_evidence, c("treated", "control"), contrast, MoreArgs = list(
    nodes = nodes, study = study, settings = settings
  ))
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
    "The outcome model predicts values beyond the outcome's range, which were capped. Transform",
    "skewed covariates, or use `nuisance = \"crossfit\"` and `estimand = \"ATO\"`."
  ))
  flag(
    depends_on_origin(nodes, settings) & !nodes$normalised,
    paste("Plain weighting depends here on where the outcome's zero lies.", origin_advice)
  )
  flag(is.na(nodes$se), paste("The data do not determine a standard error.", size_advice))
  with_dominant_units(found, nodes, study)
}

# Add to the cautions the row or cluster that dominates a variance.
with_dominant_units <- function(found, nodes, study) {
  units <- pmin.int(nodes$n, nodes$n_clusters, na.rm = TRUE)
  # Among few units, one often holds a third by chance.
  most <- ifelse(units < 50 | !is.na(found), 1 / 2, 1 / 3)
  at <- which(nodes$dominant_share > most & units >= 10)
  if (length(at) == 0) {
    return(found)
  }
  text <- vapply(at, function(i) {
    paste0(
      name_unit(study, nodes$dominant_row[i]), " alone gives ",
      round(100 * nodes$dominant_share[i]), "% of the effect's variance.",
      if (is.na(found[i])) " Check its values and its weight, and compare a fit without it."
    )
  }, "")
  replace(found, at, ifelse(is.na(found[at]), text, paste(found[at], text)))
}

# One arm's columns of the core's table, and the words for it. `side`: "treated" or "control", as in
# the table's names.
arm_evidence <- function(side, number, nodes, study, settings) {
  fields <- c("n", "ess", "events", "clusters", "unmatched", "excluded", "weight_ratio")
  arm <- stats::setNames(nodes[paste0(fields, "_", side)], fields)
  several <- has_several_arms(study)
  # The estimand that asks only for this arm's own kind of patient.
  narrower <- if (settings$estimand == "ATE" && !several) c("ATC", "ATT")[number + 1]
  c(arm, list(
    name = arm_words(study)[number + 1],
    is_smaller = arm$ess <= pmin.int(nodes$ess_treated, nodes$ess_control),
    randomised = !is.null(study$models$propensity$allocation),
    se = nodes$se, n_clusters = nodes$n_clusters, is_risk = study$family == "binomial",
    risk = (nodes$events_treated + nodes$events_control) / (nodes$n_treated + nodes$n_control),
    estimands = if (settings$estimand != "ATO") c(narrower, "ATO"), estimator = settings$estimator
  ))
}

suggest_estimands <- function(arm) {
  if (is.null(arm$estimands)) {
    return("More data would be needed.")
  }
  paste0(
    "Use `estimand = ", paste(in_quotes(arm$estimands), collapse = "` or `"), "`",
    if (arm$estimator != "dr") " with `estimator = \"dr\"`", ", or restrict the data."
  )
}

# The checks of one arm.
flag_absence <- function(arm, flag) {
  flag(arm$n == 0, paste0(
    "It has no ", arm$name, " rows, so no effect. ", size_advice
  ))
}

flag_size <- function(arm, flag) {
  least <- 15
  small <- arm$is_smaller & arm$ess < least - 1e-6
  ending <- function() ifelse(is.na(arm$se) & arm$ess < 5, ", too few for an interval. ", ". ")
  flag(small & (arm$ess > 0.8 * arm$n | (arm$n < least & (arm$n < 5 | arm$ess >= 5))), paste0(
    "It has only ", arm$n, " ", arm$name, ifelse(arm$n == 1, " row", " rows"), ending(),
    size_advice
  ))
  flag(small, paste0(
    if (arm$estimator == "g") "Extrapolation reduces" else "A few large weights reduce", " its ",
    with_commas(arm$n), " ", arm$name, " rows to an effective sample size of ", floor(arm$ess),
    ending(), suggest_estimands(arm)
  ))
}

flag_extrapolation <- function(arm, flag) {
  if (is.null(arm$estimands) || arm$randomised) {
    return()
  }
  # By chance alone, a few rows' worth of the population lies beyond an arm's most extreme row.
  units <- pmin.int(arm$n, arm$clusters, na.rm = TRUE)
  unmatched <- arm$unmatched > pmax.int(0.05, pmin.int(0.2, 25 / units))
  unrepresented <- 1 - arm$weight_ratio > pmax.int(0.2, 2.5 / sqrt(arm$ess))
  share <- pmax.int(arm$unmatched, arm$excluded, (1 - arm$weight_ratio) * unrepresented)
  flag(unmatched | arm$excluded > 0.05 | unrepresented, paste0(
    "About ", round(100 * share), "% of it is unlike any ", arm$name, " row (poor overlap), so ",
    "the effect rests on extrapolation. ", suggest_estimands(arm)
  ))
}

flag_clusters <- function(arm, flag) {
  advice <- "Use larger subgroups, or more clusters."
  flag(arm$n_clusters < 10, paste0(
    "It has only ", arm$n_clusters, ifelse(arm$n_clusters == 1, " cluster. ", " clusters. "), advice
  ))
  flag(arm$clusters < 5 - 1e-6, paste0(
    "Its ", arm$name, " rows come mostly from fewer than five clusters. ", advice
  ))
}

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

depends_on_origin <- function(nodes, settings) {
  settings$estimator == "ipw" & nodes$normalising_shift > 2
}

# A row or person as the user knows it, or its cluster.
name_unit <- function(study, row) {
  cluster <- study[["cluster"]]
  label <- study[["cluster_labels"]][cluster[row]]
  if (sum(cluster == cluster[row]) <= 1) {
    outcome_of(study)$name_row(study, row)
  } else if (length(label) == 0) {
    paste("The cluster that holds row", study$rows$kept[row], "of the data")
  } else {
    paste("Cluster", in_quotes(label))
  }
}
