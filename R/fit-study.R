# Search for a tree and estimate its effects.
fit_study <- function(study, settings, validation, call) {
  check_support(study, settings)
  settings$validation <- validation$share
  settings$safeguards <- TRUE
  settings$default_clip <- is.null(settings$control$clip)
  settings <- with_clip(settings, study)
  parts <- partition_rows(seq_along(study$y), study, settings, validation)
  stream <- if (is_cross_fitted(study, settings)) random_state() else 1
  models <- fit_ahead(study, settings, parts[c("search", if (settings$honest > 0) "estimation")])
  search <- search_tree(models$study, settings, parts, models$data)

  fit <- structure(class = "cit", list(
    call = call, cptable = search$cptable, na.action = study$rows$na.action,
    tree = search$tree, candidate = search$candidate, selected = search$candidate,
    study = study, settings = settings, parts = parts[c("building", "validation", "estimation")],
    predictions = models$predictions, format_version = format_version,
    completed = models$completed, first_reported = search$candidate,
    heterogeneity = if (is_tested(settings)) heterogeneity_of(search, settings),
    contrast = arm_pairs(study)[[1]], stream = stream,
    search_limits = find_search_limits(study, settings, parts, search$data, search$tree)
  ))
  # The building rows' models matter only if they were used to search.
  searched <- length(parts$building) >= settings$control$minsplit
  fit <- report_effects(fit, models, if (searched) search$doubts else 0L)
  warn_of_validation(fit, search)
  fit
}

# Estimate a new fit's effects, and warn of what is doubtful about its models.
report_effects <- function(fit, models, doubts = 0L) {
  fit <- with_leaves(fit)
  effects <- fit_effects(fit, models$data)
  doubts <- pmax(models$doubts %||% effects$doubts, doubts)
  fit$overlap <- treatment_of(fit$study)$check_models(fit, effects, reporting_rows(fit), doubts)
  with_frame(fit, effects, models$data)
}

# The root's test: its `p.value`, and the best split on each variable as `candidates`. Only where
# there are any, the `clues` of a test of every shape, and the confounders that are `modifiers`.
heterogeneity_of <- function(search, settings) {
  columns <- c("variable", "cut", "left_levels", "missing_left", "statistic", "p.value")
  test <- list(
    p.value = search$rivals$p.value[1], candidates = search$rivals[c(columns, "arm", "versus")]
  )
  if (settings$selection == "evidence" && !is.na(test$p.value)) {
    test[c("p.value", "clues")] <- list(search$tree$p.value[1], search$clues)
  }
  test$modifiers <- search$data[["search"]]$modifiers
  test
}
