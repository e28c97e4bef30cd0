# Search for a tree and estimate its effects.
fit_study <- function(study, settings, validation, call) {
  check_support(study, settings)
  settings$validation <- validation$share
  settings$safeguards <- TRUE
  settings$default_clip <- is.null(settings$control$clip)
  settings <- with_clip(settings, study)
  parts <- partition_rows(seq_along(study$y), study, settings, validation)
  models <- fit_ahead(study, settings, parts[c("search", if (settings$honest > 0) "estimation")])
  search <- search_tree(models$study, settings, parts, models$data)

  fit <- structure(class = "cit", list(
    call = call, cptable = search$cptable, na.action = study$rows$na.action,
    tree = search$tree, candidate = search$candidate, selected = search$candidate,
    study = study, settings = settings, parts = parts[c("building", "validation", "estimation")],
    predictions = models$predictions, format_version = format_version,
    completed = models$completed, first_reported = search$candidate,
    heterogeneity = if (settings$selection == "test") heterogeneity_of(search$rivals),
    contrast = arm_pairs(study)[[1]],
    search_limits = find_search_limits(study, settings, parts, models$data, search$tree)
  ))
  # The building rows' models matter only if they were used to search.
  searched <- length(parts$building) >= settings$control$minsplit
  fit <- report_effects(fit, models, if (searched) search$doubts else 0L)
  warn_of_validation(fit, search)
  fit
}

# Fit whatever is cross-fitted, ahead of the core's own models. `parts`: list of integer vectors,
# each fitted apart from the others. Returns a list: the `study` with unknown outcomes completed,
# and the fields that this `completed` changed; the cross-fitted `predictions` and their `doubts`,
# if any; and the core's `data`.
fit_ahead <- function(study, settings, parts) {
  completed <- NULL
  if (anyNA(study$y)) {
    whole <- complete_outcomes(study, settings, parts)
    completed <- whole[!mapply(identical, whole, study[names(whole)])]
    study <- whole
  }
  crossfitted <- if (settings$nuisance == "crossfit") crossfit_models(study, settings, parts)
  list(
    study = study, completed = completed, predictions = crossfitted$predictions,
    doubts = crossfitted$doubts, data = estimation_data(study, settings, crossfitted$predictions)
  )
}

# Estimate a new fit's effects, and warn of what is doubtful about its models.
report_effects <- function(fit, models, doubts = 0L) {
  effects <- fit_effects(fit, models$data)
  if (length(models$data$propensity) > 0) {
    rows <- reporting_rows(fit)
    chances <- effects$root_chances[rows, , drop = FALSE]
    fit$overlap <- count_overlap(chances, rows, fit$study, fit$settings)
  }
  warn_of_doubts(pmax(models$doubts %||% effects$doubts, doubts), fit$overlap, fit$settings)
  warn_of_origin(effects$nodes, fit$settings)
  with_frame(fit, effects, models$data)
}

# The test of any heterogeneity, which is that of the root's best split. `rivals`: the root's best
# split on each variable, as a tree's columns.
heterogeneity_of <- function(rivals) {
  columns <- c("variable", "cut", "left_levels", "missing_left", "statistic", "p.value")
  columns <- c(columns, "arm", "versus")
  list(p.value = rivals$p.value[1], candidates = rivals[columns])
}
