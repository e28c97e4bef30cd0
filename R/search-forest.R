# Each candidate's cross-validated squared distance from a random forest's effects. In each fold,
# the forest and the effects of the tree's nodes come from the other folds.
forest_scores <- function(tree, study, settings, rows, data) {
  if (length(tree$node) == 1) {
    return(0)
  }
  control <- settings$control
  fold <- draw_folds(rows, study, control$folds, "`selection = \"forest\"`")
  x <- learner_frame(study, "outcome")
  where <- core_route(tree, data$variables, length(study$y), control)
  # The candidates are compared by the paper's own estimates.
  data$safeguards <- FALSE
  # From the root's model, the g-formula's effect in a small node owes nothing to that node's rows.
  # It is as smooth as the forest's, so it would pass for evidence of a split.
  data$falls_back <- settings$estimator != "g"
  sampling <- study[["weights"]] %||% rep(1, length(study$y))
  weighting <- weighting_data(study, data)
  tilt <- function(rows, estimand) {
    chances <- core_effects(weighting, all_together(rows), FALSE, control)$root_chances
    row_tilt(chances, study$arm, study, replace(settings, "estimand", estimand))
  }
  population <- sampling * tilt(rows, settings$estimand)$population
  show_progress <- progress_counter(if (control$progress) "Forests", max(fold))
  errors <- vapply(sort(unique(fold)), function(current) {
    training <- rows[fold != current]
    held_out <- rows[fold == current]
    weights <- (sampling * tilt(training, "ATE")$balancing)[training]
    # A third of the columns at each split is the usual choice for regression, and the paper's.
    forest <- ranger_functions(
      list(case.weights = weights, mtry = ceiling(ncol(x) / 3), num.trees = control$trees),
      control$threads
    )
    model <- forest$fit(x[training, , drop = FALSE], study$y[training])
    means <- predict_each_arm(
      function(new) forest$predict(model, new), x[held_out, , drop = FALSE]
    )
    target <- means[, 2] - means[, 1]
    effects <- core_effects(data, tree_groups(tree, where, training), FALSE, control)$nodes$yval
    gains <- core_error_gains(tree, where[held_out], target, effects, population[held_out])
    show_progress(current)
    sum(population[held_out] * (target - effects[1])^2) -
      core_candidate_scores(tree$candidate, gains)
  }, numeric(max(tree$candidate, na.rm = TRUE)))
  rowSums(errors) / sum(population[rows])
}

# A study set up to give propensities, even if its estimator uses none.
weighting_data <- function(study, data) {
  if (length(data$propensity) == 0) data$propensity <- core_models(study, "propensity")$propensity
  data$outcome <- list()
  data$estimator <- "ipw"
  data
}
