# A treatment with two values that an instrument moves. A subgroup's effect is that in its
# compliers: the instrument's effect on the outcome, over its effect on the treatment.

read_instrumented <- function(study, source, given) {
  coding <- study$treatment$instrument
  instrument <- encode_column(instrument_values(given$instrument, source), coding, "instrument")
  values <- list(treatment = read_arms(study, source, given)$arm, instrument = instrument)
  if (!is.null(coding$levels)) values$instrument <- instrument - 1
  with_exposures(study, values, "instrument", paste("The instrument", in_ticks(coding$name)))
}

check_instrument_covariates <- function(covariates, study) {
  for (role in names(study$exposures)) {
    for (name in copy_of_lever(covariates, study$exposures[[role]]$values)) {
      abort(
        "determined", in_ticks(name), " is the ", role, ", or determines it, so it cannot be a ",
        "covariate. Leave it out, as in y ~ . - ", as_code(name), "."
      )
    }
  }
}

fit_instrument_models <- function(study, rows, learn) {
  values <- lapply(study$exposures, function(exposure) exposure$values[rows])
  expected <- lapply(values, function(x) learn(x, if (all(x %in% 0:1)) "binomial" else "gaussian"))
  mean <- learn(study$y[rows], study$family)
  left <- Map(`-`, values, expected)
  lever <- row_weights(study)[rows] * left$instrument
  effect <- sum(lever * (study$y[rows] - mean)) / sum(lever * left$treatment)
  if (!is.finite(effect)) effect <- 0
  list(
    propensity = do.call(cbind, expected),
    outcome = cbind(mean, common = effect * left$treatment, received = effect * values$treatment)
  )
}

# 1 if a higher instrument makes treatment more likely, and otherwise -1.
instrument_direction <- function(study, predictions) {
  left <- exposure_residuals(study, predictions)
  if (sum(row_weights(study) * left$instrument * left$treatment, na.rm = TRUE) < 0) -1 else 1
}

instrument_data <- function(study, settings, predictions) {
  residuals <- exposure_residuals(study, predictions)
  residuals$instrument <- residuals$instrument * instrument_direction(study, predictions)
  slope_data(study, settings, predictions, residuals, study$y - predictions$outcome[, "received"])
}

# The usual rule of thumb. It decides only a caution: the intervals hold on both sides of it.
least_first_stage_f <- 10

describe_weak_instrument <- function(f) {
  paste0(
    "The instrument is weak: it hardly moves the treatment (first-stage F = ", signif(f, 2), "). ",
    "The estimate cannot be trusted. The interval allows for that, and is infinite if the data ",
    "set no limit to the effect."
  )
}

instrument_columns <- function(fit, nodes, counts, members) {
  treatment <- treatment_values(fit$study)
  treated <- vapply(members, function(rows) as.integer(sum(treatment[rows])), 0L)
  own <- c(
    list(n_treated = treated, n_control = nodes$n - treated),
    nodes[c("compliance", "first_stage_f", "error_correlation")]
  )
  sides <- vapply(members, function(rows) min(tabulate(fit$study$arm[rows] + 1L, 2)), 0L)
  is_two_valued <- length(fit$study$treatment$instrument$levels) == 2
  slope_columns(fit, nodes, counts, members, own, list(
    list(is_two_valued & sides < 15, paste(
      "Fewer than 15 of its rows have one of the instrument's values.", size_advice
    )),
    list(nodes$first_stage_f < least_first_stage_f, describe_weak_instrument(nodes$first_stage_f)),
    list(nodes$compliance < 0, paste(
      "The instrument moves its treatment the other way, which casts doubt on the assumption that",
      "nobody defies it."
    ))
  ))
}

check_instrument_models <- function(fit, effects, rows, doubts) {
  f <- effects$columns$first_stage_f[1]
  if (!isTRUE(f >= least_first_stage_f)) {
    treatment <- fit$study$treatment
    warn(
      "instrument", "The instrument ", in_ticks(treatment$instrument$name),
      " is weak, or unrelated ",
      "to the treatment ", in_ticks(treatment$name), " given the covariates (first-stage F = ",
      signif(f, 2), "). These data say little of the effect, or of its subgroups."
    )
  }
  NULL
}

# A regression's intervals are Wald's, which need a strong instrument in every direction.
weak_terms_caution <- function(fit, scores, x, rows) {
  moved <- scores$population[rows]
  leverage <- scores$balancing[rows]
  parts <- weakest_combinations(x, moved, leverage)
  advice <- "Use fewer terms, or subgroups(by = ), whose intervals allow for a weak instrument."
  if (min(parts$values) <= 0) {
    abort(
      "instrument", "At some values of the terms the instrument does not move the treatment, so ",
      "the effect there is not identified. ", advice
    )
  }
  errors <- core_times(x, parts$vectors)^2 * (moved - outer(leverage, parts$values))
  f <- parts$values^2 / diag(design_covariance(fit$study, errors, rows))
  if (min(f) < least_first_stage_f) {
    paste0(
      "At some values of the terms the instrument is weak (first-stage F = ", signif(min(f), 2),
      "), so these intervals cannot be trusted. ", advice
    )
  }
}

# The instrument as a named list of one column, or NULL if the study has none.
instrument_column <- function(study) {
  coding <- study$treatment[["instrument"]]
  if (!is.null(coding)) {
    stats::setNames(list(response_values(coding, study$exposures$instrument$values)), coding$name)
  }
}

instrument_name <- function(fit) shown_name(fit, fit$study$treatment$instrument$name)

describe_instrument <- function(fit) {
  levels <- fit$study$treatment$instrument$levels
  name <- instrument_name(fit)
  rises <- instrument_direction(fit$study, fit$predictions) > 0
  change <- if (length(levels) == 2) {
    paste(name, "=", levels[1 + rises], "rather than", levels[2 - rises])
  } else {
    paste(
      "each", if (is.null(levels)) "unit" else "level", if (rises) "more" else "less", "of", name
    )
  }
  c(
    Instrument = paste0(
      change, " adds ", signif(fit$frame$compliance[1], 2), " to the chance of treatment (the ",
      "compliance); the intervals allow for a weak instrument (Anderson-Rubin)"
    ),
    Assumes = instrument_assumptions(fit)
  )
}

instrument_assumptions <- function(fit) {
  paste(
    instrument_name(fit), "is as good as random given the covariates, affects the outcome only",
    "through the treatment, and moves nobody the other way"
  )
}

instrument_methods <- function(fit) {
  paste(
    "Effects in compliers were estimated with", instrument_name(fit), "as an instrument, from the",
    "residuals of the outcome, the treatment and the instrument given the covariates (double",
    "machine learning). Intervals invert the Anderson-Rubin test, to allow for a weak instrument."
  )
}

describe_compliers <- function(fit) {
  paste("the compliers, whose treatment", instrument_name(fit), "changes")
}

instrumented_treatment <- c(list(
  name = "instrument", label = "an `instrument`",
  supports = c(
    "dr", "crossfit", "test", "evidence", "weights", "honest", "planned", "cit_refit",
    "cit_stability", "cit_diagnostics", "cit_projection", "cit_evidence", "cit_share", "cit_report",
    "cit_profile", "plain", "missing", "censored", usual_sampling
  ),
  refuses = c(slope_refusals, list(list(
    with = "bootstrap", why = "its intervals fail where the instrument is weak",
    instead = "the default intervals, which do not"
  ))),
  read = read_instrumented, check_covariates = check_instrument_covariates,
  check_inputs = function(...) check_slope_inputs("an `instrument`", ...),
  crossfit = function(study, settings, parts) {
    crossfit_slopes(study, settings, parts, fit_instrument_models)
  },
  core = instrument_data, columns = instrument_columns, check_models = check_instrument_models,
  term_caution = weak_terms_caution,
  # Its extremes are found by Wald's limits, which a weak subgroup's would pass.
  has_range = FALSE, profiled = "all the rows analysed, since no one can be seen to be a complier",
  reported = c("compliance", "first_stage_f", "error_correlation", "events", "censored", "ess"),
  lever = function(fit) {
    list(
      name = "instrument", values = fit$study$exposures$instrument$values,
      expected = fit$predictions$propensity[, "instrument"]
    )
  },
  comparison = function(fit) {
    arms <- describe_arms(fit)
    paste("with", arms[2], "(treated) rather than", arms[1], "(control)")
  },
  estimand = function(fit) paste0("average effect in ", describe_compliers(fit), " (LATE)"),
  population = describe_compliers, heading = describe_instrument,
  split_needs = function(control) paste(", with", control$minarm, "on each side of the instrument"),
  methods = instrument_methods, curves = function(study) NULL,
  assumptions = function(fit) {
    paste0("A causal reading assumes that ", instrument_assumptions(fit), ".")
  },
  roles = c(propensity = "instrument, treatment", outcome = "outcome"),
  sizes = function(study) {
    paste(with_commas(tabulate(2 - treatment_values(study), 2)), c("treated", "control"))
  },
  size_columns = function(table) {
    list(
      c("rows", with_commas(table$n)), c("compliance", sprintf("%#.2g", table$compliance)),
      c("F", sub("[.]$", "", formatC(pmin(table$first_stage_f, 99999), 2, format = "fg")))
    )
  },
  glance = function(fit, row) {
    first <- fit$frame[1, ]
    row[c("n_treated", "n_control", "estimand")] <- list(first$n_treated, first$n_control, "LATE")
    cbind(row, first[c("compliance", "first_stage_f")], row.names = NULL)
  }
), slope_answers)
