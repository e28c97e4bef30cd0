# A new cohort, read as a model's own data were and given scores of its own.

# A fit without splits to the cohort. `fit` may be a shared one, unlocked. `given`: those of
# `propensity`, `outcome`, `weights`, `cluster` and `strata` that the user chose.
cohort_fit <- function(fit, data, given, env) {
  seed <- validation_seed(fit)
  models <- given[intersect(names(given), c("propensity", "outcome"))]
  fit$study <- with_sampling(fit$study, given[setdiff(names(given), names(models))])
  fit <- with_portable_models(with_predictions(fit, NULL), names(models))
  settings <- replace(fit$settings, c("selection", "honest", "wald_tests"), list("none", 0, NULL))
  cohort <- structure(class = "cit", list(
    call = fit[["call"]], tree = candidate_tree(fit$tree, 1L), candidate = 1L, selected = 1L,
    first_reported = 1L, study = fit$study, settings = settings, contrast = fit$contrast,
    stream = seed, shown_names = fit[["shown_names"]], format_version = format_version
  ))
  study <- reread_study(cohort, data, env, chosen = models)
  settings <- with_clip(settings, study)
  check_support(study, settings)
  check_verb(list(study = study), "cit_validate")
  estimate_again(cohort, study, settings)
}

# Let go of the models that the user has `replaced`, and of those that say nothing of other rows.
with_portable_models <- function(fit, replaced) {
  for (role in names(fit$study$models)) {
    model <- fit$study$models[[role]]
    if (role %in% replaced) {
      fit$study$blueprint$models[[role]] <- NULL
    } else if (model$kind != "ready") {
      next
    } else if (is.null(model[["allocation"]])) {
      abort(
        "model", "The model's ", in_ticks(role),
        " was given as predictions for its own rows. Give ",
        "cit_validate() its own ", in_ticks(role), ": a formula, a learner or predictions."
      )
    } else {
      message(
        "The model came from a trial, but the propensity in these data is being estimated. If ",
        "they too were randomised, give `propensity`."
      )
    }
    fit$study$models[[role]] <- unclass(learner_boosted())
  }
  fit
}

# Name other columns for the weights, clusters or strata, or none.
with_sampling <- function(study, columns) {
  for (name in names(columns)) {
    column <- columns[[name]]
    if (!is_string(column) && !isFALSE(column)) refuse(column, name, "a column's name, or FALSE")
    study$survey <- NULL
    if (name == "cluster") study$blueprint$arguments$second_cluster <- NULL
    study$blueprint$arguments[[name]] <- if (is_string(column)) {
      list(name = column, recipe = code_recipe(as.name(column), list()))
    }
  }
  study
}

# Whether a cohort has the rows that a model learnt from. A shared model knows only the whole set.
has_model_rows <- function(fit, study) {
  mark <- fit[["mark"]]
  if (!is.null(mark)) {
    return(
      fit$size == length(study$arm) && abs(cohort_mark(study) - mark) < 1e-5 + 1e-9 * abs(mark)
    )
  }
  # Held-out rows gave the effects that are predicted.
  fit$parts[c("building", "validation")] <- list(seq_along(fit$where), integer())
  has_rows_of(fit, study)
}
