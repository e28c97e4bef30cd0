# A treatment with two arms. Several arms refine this.

read_arms <- function(study, source, given) {
  study$arm <- as.integer(encode_column(source$treatment, study$treatment, "treatment")) - 1L
  for (arm in setdiff(seq_len(arm_count(study)), study$arm + 1L)) {
    abort(
      "treatment", "The treatment ", in_ticks(study$treatment$name), " is never ",
      in_quotes(study$treatment$levels[arm]), " in the rows used. An effect needs every arm."
    )
  }
  study
}

# The core's view of a study, cross-fitted if the settings ask for it.
estimation_data <- function(study, settings, predictions) {
  data <- core_study(
    study, settings, core_models(study, estimators[[settings$estimator]]$models, predictions)
  )
  all_split <- study$n_split == length(study$covariates)
  data$covariates <- if (all_split) data$variables else core_variables(study$covariates)
  data
}

# Each arm, as in "drug = 1".
describe_arms <- function(fit) {
  paste(shown_name(fit, fit$study$treatment$name), "=", fit$study$treatment$levels)
}

# What is kept of the core's table of effects, with each group's caution. `counts` are the
# outcome's.
arm_evidence_columns <- function(fit, nodes, counts, members) {
  study <- fit$study
  events <- c("events_treated", "events_control")
  if (study$family == "gaussian") nodes[events] <- list(rep(NA_real_, length(nodes$yval)))
  nodes[intersect(events, names(counts))] <- counts[intersect(events, names(counts))]
  nodes$caution <- node_cautions(nodes, study, fit$settings, fit$contrast, counts$caution)
  c(
    nodes[c(
      "n", "yval", "se", "n_treated", "mean_treated", "mean_control", "propensity_fallback",
      "outcome_fallback", "df", "ess_treated", "ess_control", events, "n_clusters", "caution"
    )],
    counts[setdiff(names(counts), c(events, "caution"))], nodes["n_control"]
  )
}

# A group departs from the common effect of `rows` by its sum of `residual` over its sum of `base`.
# NULL if they have no common effect.
arm_departures <- function(scores, contrast, scale, rows) {
  treated <- scores$arms[rows, contrast[["arm"]] + 1L]
  control <- scores$arms[rows, contrast[["versus"]] + 1L]
  if (scale != "ratio") {
    base <- scores$population[rows]
    return(
      list(residual = treated - control - base * sum(treated - control) / sum(base), base = base)
    )
  }
  if (sum(treated) > 0 && sum(control) > 0) {
    treated <- treated * sum(control) / sum(treated)
    list(residual = treated - control, base = (treated + control) / 2)
  }
}

# Warn of doubtful models, and give the counts of overlap that a fit keeps.
check_arm_models <- function(fit, effects, rows, doubts) {
  chances <- effects$root_chances
  overlap <- if (length(chances) > 0) {
    count_overlap(chances[rows, , drop = FALSE], rows, fit$study, fit$settings)
  }
  warn_of_doubts(doubts, overlap, fit$settings)
  warn_of_origin(effects$nodes, fit$settings)
  overlap
}

two_arms <- list(
  name = "arms", label = "a `treatment` with arms",
  supports = c(usual_features, usual_outcomes, usual_sampling),
  # Reading the treatment, and refusing what does not serve it. A member without `check_covariates`
  # refuses any that separates the arms.
  read = read_arms, check_inputs = function(models, settings, source) NULL, check_covariates = NULL,
  # The cross-fitted `predictions` and their `doubts`, and from those the core's data.
  crossfit = function(study, settings, parts) outcome_of(study)$crossfit(study, settings, parts),
  core = estimation_data,
  # The core's scores of some rows, and its effects in groups of them.
  scores = function(data, rows, control) core_scores(data, rows, control),
  effects = function(data, groups, details, control) core_effects(data, groups, details, control),
  columns = arm_evidence_columns, departures = arm_departures, check_models = check_arm_models,
  # A caution for a regression of the scores on some terms, if not that of an absent arm.
  term_caution = NULL,
  # Whether rows have propensities and weights; an effect lies within the outcome's range; and
  # `effect_range()` applies. Without propensities, the `lever` is what diagnostics look at.
  has_propensities = TRUE, is_bounded = TRUE, has_range = TRUE, lever = NULL,
  # Further columns for users' tables, and any that are printed in place of the arms' sizes.
  reported = NULL, size_columns = function(table) NULL,
  # Which groups can take part in a test. A ratio needs an event.
  is_testable = function(effects, scale) {
    events <- effects$events_treated + effects$events_control
    effects$n_treated > 0 & effects$n_control > 0 & (scale != "ratio" | !events %in% 0)
  },
  # The columns that name a contrast in a table, where there can be several.
  contrast_columns = function(study, contrast) NULL,
  # Words: what is compared with what; whose effect it is; the arms' sizes; the default model.
  comparison = function(fit) {
    arms <- paste0(describe_arms(fit), " (", arm_names(fit$study), ")")
    paste("with", arms[2], "rather than", arms[1])
  },
  population = function(fit) {
    switch(fit$settings$estimand,
      ATE = "the whole population",
      ATT = "the treated",
      ATC = "the controls",
      ATO = "the overlap population, who could well have had either treatment"
    )
  },
  sizes = function(study) rev(paste(with_commas(tabulate(study$arm + 1L, 2)), arm_names(study))),
  size_names = function(fit) paste(capitalised(arm_names(fit$study)), "rows"),
  # Whom a profile describes, if not the estimand's population.
  profiled = NULL,
  regression = "logistic", roles = c(propensity = "propensity", outcome = "outcome"),
  # What an effect is called; its unit; any estimand of the member's own; and lines of the heading.
  noun = "effect", unit = function(fit) NULL, estimand = function(fit) NULL,
  heading = function(fit) NULL,
  method_name = function(fit) estimators[[fit$settings$estimator]]$label,
  # For a paper's methods: the estimator, what it assumes, and what else each side of a split needs.
  methods = arm_methods, assumptions = arm_assumptions,
  split_needs = function(control) paste(", with", control$minarm, "in each arm compared"),
  # The type of plot that has each subgroup's curves, if any.
  curves = function(study) if (!is.null(study[["follow_up"]])) "survival",
  # A figure's note on its line at the overall effect, or NULL if it has none.
  overall_line = "The dashed line is the overall effect.",
  glance = function(fit, row) row
)
