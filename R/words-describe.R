# A fit's analysis in words, for print(), summary() and the plots.

# The labelled lines at the head of the printed fit.
describe_fit <- function(fit) {
  c(
    describe_design(fit), Selection = describe_selection(fit), Test = describe_heterogeneity(fit),
    Intervals = name_intervals(fit)
  )
}

# Those of the lines that do not concern the tree.
describe_design <- function(fit) {
  study <- fit$study
  outcome <- outcome_of(study)
  c(
    Effect = describe_contrast(fit),
    Estimand = describe_estimand(fit),
    treatment_of(study)$heading(fit),
    "Adjusted for" = describe_adjustment(fit),
    Models = describe_models(fit),
    stats::setNames(describe_rows(fit), outcome$noun),
    outcome$heading(fit),
    Weights = describe_weights(fit),
    sampling_of(study)$heading(study),
    Outcomes = describe_outcomes(fit),
    Status = sprintf("%s; counted over all follow-up", outcome$status(study)),
    Missing = describe_missing(fit),
    Ignored = if (length(study$ignored) > 0) {
      listing(paste0(names(study$ignored), " (", study$ignored, ")"))
    },
    Overlap = if (isTRUE(fit$overlap[["clipped"]] > 0)) {
      describe_clipping(fit$overlap, fit$settings$control$clip)
    }
  )
}

used_models <- function(fit) fit$study$models[estimators[[fit$settings$estimator]]$models]

adjusted_variables <- function(fit) {
  variables <- lapply(used_models(fit), function(model) {
    switch(model$kind,
      formula = model$variables,
      ready = NULL,
      names(fit$study$covariates)
    )
  })
  shown_name(fit, unique(unlist(variables)))
}

describe_adjustment <- function(fit) {
  variables <- adjusted_variables(fit)
  ready <- any(vapply(used_models(fit), is_supplied, NA))
  parts <- c(
    if (length(variables) > 0) {
      paste0(counted(length(variables), "covariate"), ": ", listing(variables, 8))
    },
    if (ready) "whatever the supplied predictions reflect"
  )
  if (length(parts) == 0) "nothing" else paste(parts, collapse = "; and ")
}

default_model_labels <- function(fit) {
  family <- working_study(fit)$family
  c(
    propensity = paste(treatment_of(fit$study)$regression, "regression on main effects"),
    outcome = paste(family, "regression with treatment interactions")
  )
}

describe_models <- function(fit) {
  defaults <- default_model_labels(fit)
  models <- used_models(fit)
  labels <- vapply(models, `[[`, "", "label")
  is_default <- vapply(models, function(model) model$kind == "default", NA)
  labels[is_default] <- defaults[names(models)][is_default]
  control <- fit$settings$control
  where <- switch(fit$settings$nuisance,
    node = "refitted in each node",
    root = "fitted once",
    child = "refitted in each child",
    crossfit = paste0(
      "cross-fitted in ", control$folds, " folds",
      if (isTRUE(control$repeats > 1)) paste(",", control$repeats, "times over")
    )
  )
  all_ready <- all(vapply(models, function(model) model$kind == "ready", NA))
  roles <- treatment_of(fit$study)$roles[names(models)]
  paste(c(paste0(roles, ": ", labels), if (!all_ready) where), collapse = "; ")
}

drop_reasons <- c(
  subset = "outside `subset`", response = "dropped for a missing outcome or treatment",
  covariates = "dropped for missing covariates", weights = "dropped for a weight of 0",
  origin = "not followed from `origin`", trim = "trimmed for their propensity",
  earlier = "not in the earlier fit"
)

describe_rows <- function(fit) {
  dropped <- fit$study$rows$dropped
  dropped <- dropped[names(dropped) != "later"]
  sizes <- treatment_of(fit$study)$sizes(fit$study)
  paste0(
    with_commas(length(fit$where)), " used (", toString(sizes), "); ",
    if (any(dropped > 0)) {
      listing(paste(with_commas(dropped), drop_reasons[names(dropped)])[dropped > 0])
    } else {
      "none dropped"
    }
  )
}

describe_missing <- function(fit) {
  incomplete <- Filter(anyNA, lapply(fit$study$covariates, `[[`, "values"))
  if (length(incomplete) > 0) {
    rows <- sum(!do.call(stats::complete.cases, unname(incomplete)))
    names <- shown_name(fit, names(incomplete))
    subject <- paste(counted(rows, "row"), "with missing values of", listing(names))
  } else if (any(unlist(lapply(used_models(fit), `[[`, "has_missing")))) {
    subject <- "rows with missing values in the models' covariates"
  } else {
    return(NULL)
  }
  paste0(
    subject, " kept; the models fill them and add indicators",
    if (!is_randomised(fit$study)) ", which assumes that the unrecorded values do not confound"
  )
}

describe_selection <- function(fit) {
  settings <- fit$settings
  if (!is.null(fit[["refit"]])) {
    return("the tree of an earlier fit, with its effects estimated afresh")
  }
  if (fit$candidate != fit$selected) {
    return("chosen with prune()")
  }
  switch(settings$selection,
    validation = paste0(
      "grown on ", counted(length(fit$parts$building), "row"), " and selected on ",
      with_commas(length(fit$parts$validation)), " others (lambda = ", signif(settings$lambda, 3),
      ")"
    ),
    forest = paste0(settings$control$folds, "-fold cross-validation against a random forest"),
    evidence = ,
    test = paste0("splits significant at alpha = ", settings$alpha, ", allowing for the search"),
    none = "none; this is the maximal tree"
  )
}

describe_heterogeneity <- function(fit) {
  p_value <- heterogeneity_p(fit)
  if (!is.na(p_value)) {
    paste0(
      p_equals(p_value), " for any heterogeneity, allowing for the search",
      if (fit$settings$honest > 0) paste0(" (", counted(length(fit$parts$building), "row"), ")")
    )
  }
}

# That the models were refitted for some terms, or NULL.
describe_refitting <- function(fit) {
  added <- shown_name(fit, fit[["planned"]]$added)
  if (length(added) > 0) {
    paste0(
      "The models were refitted with ", listing(added), ", which they lacked",
      if (any(vapply(used_models(fit), is_supplied, NA))) {
        "; the supplied predictions are as they were"
      }, "."
    )
  }
}

is_supplied <- function(model) model$kind == "ready" && is.null(model[["allocation"]])
