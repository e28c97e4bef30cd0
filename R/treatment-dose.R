# A treatment that is an amount. A subgroup's effect is its average slope. If the response bends,
# those who get higher doses have another slope although everyone has the same curve, so the search
# and the tests look only at what one common curve leaves.

read_dose <- function(study, source, given) {
  dose <- encode_column(source$treatment, study$treatment, "treatment")
  subject <- paste("The dose", in_ticks(study$treatment$name))
  with_exposures(study, list(treatment = dose), "treatment", subject)
}

check_dose_covariates <- function(covariates, study) {
  for (name in copy_of_lever(covariates, treatment_values(study))) {
    abort(
      "determined", in_ticks(name), " determines the dose ", in_ticks(study$treatment$name),
      ", so no rows that are alike have different doses. If it describes the dose, leave it out, ",
      "as in y ~ . - ", as_code(name), ". If it decided the dose, these data cannot tell the ",
      "dose's effect from its own."
    )
  }
}

fit_dose_models <- function(study, rows, learn) {
  curve <- fit_common_curve(
    study$y[rows], treatment_values(study)[rows], row_weights(study)[rows], study$family, learn
  )
  list(
    propensity = cbind(treatment = curve$expected),
    outcome = do.call(cbind, curve[c("mean", "common", "baseline")])
  )
}

dose_data <- function(study, settings, predictions) {
  outcome <- predictions$outcome
  unexposed <- study$y - outcome[, "mean"] - outcome[, "common"] + outcome[, "baseline"]
  slope_data(study, settings, predictions, exposure_residuals(study, predictions), unexposed)
}

# With less of the dose's variance left than this, the learner's errors can pass for variation.
least_variance_left <- 0.1

# In place of overlap: the share of the dose's variance that the covariates leave.
dose_columns <- function(fit, nodes, counts, members) {
  dose <- treatment_values(fit$study)
  weights <- row_weights(fit$study)
  squares <- exposure_residuals(fit$study, fit$predictions)$treatment^2
  found <- vapply(members, function(rows) {
    variance <- function(x) stats::weighted.mean(x, weights[rows])
    c(
      signif(stats::quantile(dose[rows], c(0.1, 0.5, 0.9), names = FALSE), 4),
      variance((dose[rows] - variance(dose[rows]))^2), variance(squares[rows])
    )
  }, numeric(5))
  left <- pmin(1, found[5, ] / found[4, ])
  own <- list(
    dose_low = found[1, ], dose_median = found[2, ], dose_high = found[3, ], variance_left = left
  )
  is_narrow <- found[4, ] < 0.7 * found[5, ] |
    found[5, ] < 0.05 * stats::weighted.mean(squares, weights)
  slope_columns(fit, nodes, counts, members, own, list(
    list(left < least_variance_left, describe_determined_dose(left)),
    list(is_narrow, "Its dose hardly varies, so its slope cannot be trusted. Restrict the data.")
  ))
}

describe_determined_dose <- function(left) {
  paste0(
    "The covariates nearly determine the dose: they leave only ", signif(100 * left, 2), "% of ",
    "its variance. Leave out any that describe the dose, or that affect nothing else."
  )
}

check_dose_models <- function(fit, effects, rows, doubts) {
  left <- effects$columns$variance_left[1]
  if (isTRUE(left < least_variance_left)) warn("determined", describe_determined_dose(left))
  NULL
}

narrow_dose_caution <- function(fit, scores, x, rows) {
  weights <- row_weights(fit$study)[rows]
  leverage <- scores$balancing[rows]
  if (min(weakest_combinations(x, proportions(leverage), proportions(weights))$values) < 0.05) {
    paste(
      "At some values of the terms the dose hardly varies, so the slope there rests on",
      "extrapolation. Use fewer terms, merge rare levels, or restrict the data."
    )
  }
}

format_dose <- function(dose) {
  vapply(signif(dose, 3), format, "", big.mark = ",", decimal.mark = ".")
}

describe_doses <- function(study) {
  dose <- treatment_values(study)
  c(
    paste("median dose", format_dose(stats::median(dose))),
    if (min(dose) == 0) paste(with_commas(sum(dose == 0)), "at 0")
  )
}

describe_dose_unit <- function(fit) {
  units <- fit$study$treatment[["units"]]
  paste0(
    "per unit of ", shown_name(fit, fit$study$treatment$name),
    if (!is.null(units)) paste0(" (", units, ")")
  )
}

dose_methods <- function(fit) {
  paste(
    "Slopes were estimated by regressing the outcome's residuals on the dose's, both given the",
    "covariates (double machine learning). One dose-response curve, a natural cubic spline, was",
    "first fitted for everyone, and subgroups were sought in what it left."
  )
}

dose_assumptions <- function(fit) {
  paste(
    "A causal reading assumes that no confounder is unmeasured, that the dose varies among people",
    "with the same covariates, and that the covariates precede it."
  )
}

dose_treatment <- c(list(
  name = "dose", label = "a dose",
  supports = c(
    "dr", "crossfit", "test", "evidence", "weights", "honest", "planned", "bootstrap", "cit_refit",
    "cit_stability", "cit_diagnostics", "cit_projection", "cit_evidence", "cit_share", "cit_report",
    "cit_profile", "plain", "missing", "censored", usual_sampling
  ),
  refuses = slope_refusals, read = read_dose, check_covariates = check_dose_covariates,
  check_inputs = function(...) check_slope_inputs("a dose", ...),
  crossfit = function(study, settings, parts) {
    crossfit_slopes(study, settings, parts, fit_dose_models)
  },
  core = dose_data, columns = dose_columns, check_models = check_dose_models,
  term_caution = narrow_dose_caution,
  reported = c(
    "dose_low", "dose_median", "dose_high", "variance_left", "events", "censored", "ess"
  ),
  lever = function(fit) {
    list(
      name = "dose", values = treatment_values(fit$study),
      expected = fit$predictions$propensity[, 1]
    )
  },
  comparison = describe_dose_unit, unit = describe_dose_unit, noun = "slope",
  estimand = function(fit) {
    paste(
      "average slope over the doses received, in which rows count more where the covariates leave",
      "the dose more free to vary"
    )
  },
  population = function(fit) "the whole population",
  heading = function(fit) {
    c(
      Assumes = "no unmeasured confounding of the dose",
      Curve = paste(
        "the tests ask whether one dose-response curve fits everyone; if it bends, slopes also",
        "differ with the doses received"
      )
    )
  },
  roles = c(propensity = "dose", outcome = "outcome"), sizes = describe_doses,
  size_columns = function(table) {
    doses <- lapply(table[c("dose_low", "dose_high")], format_dose)
    list(c("rows", with_commas(table$n)), c("doses (10-90%)", paste(doses[[1]], "to", doses[[2]])))
  },
  split_needs = function(control) {
    paste(", with", control$minarm, "on each side of the median dose")
  },
  methods = dose_methods, assumptions = dose_assumptions,
  curves = function(study) "dose", overall_line = "The dashed line is the overall slope.",
  glance = function(fit, row) {
    row[c("n_treated", "n_control", "estimand")] <- list(NA_integer_, NA_integer_, "slope")
    cbind(row, variance_left = fit$frame$variance_left[1])
  }
), slope_answers)
