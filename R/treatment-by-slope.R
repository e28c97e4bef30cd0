# What a dose and an instrument share. The effect is a slope between residuals: those of the outcome
# and of the treatment, each times that of the lever (see R/input-lever.R).

# Cross-fit a member's models in each of `parts`. `fit_part(study, rows, learn)` gives, by role, a
# matrix of predictions for those rows. A row outside the parts keeps NA.
crossfit_slopes <- function(study, settings, parts, fit_part) {
  size <- length(study$y)
  control <- settings$control
  terms <- replace(learning_terms(study["covariates"]), c("interact", "by_arm"), FALSE)
  predictions <- list()
  for (rows in parts) {
    part <- list(rows = rows, control = control, folds = replicate(
      control$repeats,
      replace(rep(1L, size), rows, draw_folds(rows, study, control$folds, "Cross-fitting")),
      simplify = FALSE
    ))
    fitted <- fit_part(study, rows, function(response, family) {
      crossfit_regression(
        study, part, terms, family, replace(numeric(size), rows, response)
      )[rows, 1]
    })
    for (role in names(fitted)) {
      own <- fitted[[role]]
      predictions[[role]] <- predictions[[role]] %||%
        matrix(NA_real_, size, ncol(own), dimnames = list(NULL, colnames(own)))
      predictions[[role]][rows, ] <- own
    }
  }
  list(predictions = predictions, doubts = c(propensity = 0L, outcome = 0L))
}

# What the covariates leave of each exposure, by name.
exposure_residuals <- function(study, predictions) {
  Map(function(exposure, name) exposure$values - predictions$propensity[, name],
    study$exposures, names(study$exposures)
  )
}

# The core's data. Its `y` serves only the search's baseline risk, so `unexposed` is the outcome
# without the response that everyone shares.
slope_data <- function(study, settings, predictions, residuals, unexposed) {
  outcome <- predictions$outcome
  residuals <- c(
    residuals, list(outcome = study$y - outcome[, "mean"], common = outcome[, "common"])
  )
  known <- function(x) replace(x, is.na(x), 0)
  study[c("y", "family")] <- list(known(unexposed), "gaussian")
  c(core_study(study, settings, NULL), list(residuals = lapply(residuals, known)))
}

# A table of slopes. `own`: the member's columns. `causes`: its own cautions, gravest first, each a
# list of where it `applies` and its `text`.
slope_columns <- function(fit, nodes, counts, members, own, causes) {
  study <- fit$study
  in_groups <- function(values, summary) vapply(members, function(rows) summary(values[rows]), 0)
  is_fixed <- in_groups(treatment_values(study), function(x) all(x == x[1])) == 1
  nodes[c("yval", "se")] <- lapply(nodes[c("yval", "se")], replace, is_fixed, NA)
  events <- in_groups(study$y, function(y) sum(y, na.rm = TRUE))
  if (study$family == "gaussian") events[] <- NA
  unknown <- NULL
  if (!is.null(counts[["events_treated"]])) {
    events <- counts$events_treated + counts$events_control
    unknown <- list(censored = counts$censored_treated + counts$censored_control)
  }
  causes <- c(
    list(list(is_fixed, "Its treatment is the same in every row, so it has no effect.")), causes,
    thin_slope_causes(nodes, events, study$family == "binomial"),
    list(list(!is.na(counts[["caution"]]), counts[["caution"]])),
    list(list(is.na(nodes$se), paste("The data do not determine a standard error.", size_advice)))
  )
  caution <- rep(NA_character_, length(members))
  for (cause in causes) {
    at <- which(cause[[1]] & is.na(caution))
    if (length(at) > 0) caution[at] <- rep_len(cause[[2]], length(caution))[at]
  }
  none <- logical(length(members))
  c(nodes[c("n", "yval", "se", "df", "ess", "n_clusters")], own, unknown, list(
    events = events, caution = with_dominant_units(caution, nodes, study),
    propensity_fallback = none, outcome_fallback = none
  ))
}

thin_slope_causes <- function(nodes, events, is_risk) {
  more_clusters <- "Use larger subgroups, or more clusters."
  few <- function(count, noun) {
    list(count < 15 | count * nodes$ess / nodes$n < 5, paste0(
      "It has ", with_commas(count), " ", noun, ifelse(count == 1, "", "s"), ", too few to trust ",
      "its interval. ", size_advice
    ))
  }
  list(
    list(nodes$ess < 15, paste0(
      "Its effect rests on a few rows: its ", with_commas(nodes$n), " have an effective sample ",
      "size of ", floor(nodes$ess), ". ", size_advice
    )),
    list(nodes$n_clusters < 10, paste("It has fewer than ten clusters.", more_clusters)),
    list(
      nodes$effective_clusters < 5 - 1e-6,
      paste("Its effect comes mostly from fewer than five clusters.", more_clusters)
    ),
    few(events, "event"), few(if (is_risk) nodes$n - events else NA_real_, "non-event")
  )
}

# Refuse the arguments that serve only the models of arms.
check_slope_inputs <- function(label, models, settings, source) {
  is_default <- function(model) is.null(model) || identical(model, learner_boosted())
  control <- settings$control
  given <- c(
    !vapply(models, is_default, NA), clip = !is.null(control$clip) && !isTRUE(settings$default_clip)
  )
  if (any(given)) {
    abort(
      "unsupported", in_ticks(names(which(given))[1]), " cannot be used with ", label, ": its ",
      "models are always those of the built-in learner, on all covariates. Leave it out, and name ",
      "any further covariates in `confounders`."
    )
  }
  if (!is.null(source$visits)) {
    abort(
      "unsupported", "Repeated visits cannot be used with ", label, ": their models are built for ",
      "arms. Give one row for each person."
    )
  }
}

# The generalised eigenvectors of some terms' cross-products with two weights, as `values` and
# combinations of the terms.
weakest_combinations <- function(x, weights, reference) {
  whitening <- solve(chol(core_cross_product(x, reference)), tol = 0)
  parts <- eigen(
    crossprod(whitening, core_cross_product(x, weights) %*% whitening), symmetric = TRUE
  )
  list(values = parts$values, vectors = whitening %*% parts$vectors)
}

# What is tested is a departure from the response that everyone shares.
slope_departures <- function(scores, contrast, scale, rows) {
  z <- scores$departure[rows]
  base <- scores$population[rows]
  if (sum(base) != 0) {
    list(residual = z - base * sum(z) / sum(base), base = base, spread = scores$balancing[rows])
  }
}

slope_refusals <- list(
  list(
    with = c("ipw", "g", "node", "root", "child", "validation", "forest", "none"),
    why = "its scores need cross-fitted models, and only a test is known to control its splits",
    instead = "`selection = \"evidence\"` alone"
  ),
  list(with = "estimand", why = "it identifies one kind of effect, which the heading names"),
  list(with = "ratio", why = "its effect is a slope, and no ratio of two means")
)

slope_answers <- list(
  otherwise = list(
    why = "it needs the propensities or mean outcomes of arms, which this fit lacks"
  ),
  scores = function(data, rows, control) core_slope_scores(data),
  effects = function(data, groups, details, control) core_slopes(data, groups, details, control),
  departures = slope_departures, has_propensities = FALSE, is_bounded = FALSE,
  size_names = function(fit) NULL, profiled = "all the rows analysed",
  method_name = function(fit) "double machine learning",
  is_testable = function(effects, scale) !is.na(effects$yval)
)
