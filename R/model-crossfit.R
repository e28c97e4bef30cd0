# Cross-fit the models that an estimator uses. `parts`: list of integer vectors. Each is
# cross-fitted apart from the others, so that honest rows and searching rows learn nothing from each
# other. Returns a list: `predictions`, by role a matrix with a column for each arm and a row for
# each row of the study; and `doubts`, as the core reports them.
crossfit_models <- function(study, settings, parts) {
  folds <- replicate(settings$control$repeats, simplify = FALSE, {
    fold <- rep(1L, length(study$y))
    for (rows in parts) {
      fold[rows] <- draw_folds(rows, study, settings$control$folds, "Cross-fitting")
    }
    fold
  })
  models <- study$models[estimators[[settings$estimator]]$models]
  boosted <- Filter(function(model) model$kind == "boosted", models)
  doubts <- c(propensity = 0L, outcome = 0L)
  predictions <- list()
  for (rows in parts) {
    # One call fits all boosted models on all draws, and so bins the covariates once.
    fitted <- if (length(boosted) > 0) {
      data <- core_study(study, settings, NULL, study$covariates)
      core_boosted(data, boosted, rows, folds, settings$control)
    }
    for (role in names(models)) {
      result <- switch(models[[role]]$kind,
        ready = models[[role]],
        boosted = list(predictions = within_bounds(fitted[[role]], study, role)),
        crossfit_repeatedly(study, settings, role, rows, folds)
      )
      if (role == "propensity" && !has_several_arms(study)) {
        result$predictions <- both_chances(result$predictions[, 2])
      }
      if (is.null(predictions[[role]])) {
        predictions[[role]] <- result$predictions
      } else {
        predictions[[role]][rows, ] <- result$predictions[rows, ]
      }
      if (isTRUE(result$doubtful)) doubts[[role]] <- match("at_boundary", names(doubt_messages))
    }
  }
  list(predictions = predictions, doubts = doubts)
}

# Average one model's predictions over the draws of the folds.
crossfit_repeatedly <- function(study, settings, role, rows, folds) {
  total <- 0
  doubtful <- FALSE
  for (fold in folds) {
    result <- crossfit_part(study, settings, role, rows, fold)
    means <- result$predictions
    if (role == "outcome") means <- plausible_means(means, study, rows, fold)
    total <- total + within_bounds(means, study, role)
    doubtful <- doubtful || isTRUE(result$doubtful)
  }
  list(predictions = total / length(folds), doubtful = doubtful)
}

# Cross-fit one model on some rows. `fold`: the fold of every row of the study.
crossfit_part <- function(study, settings, role, rows, fold) {
  model <- study$models[[role]]
  in_core <- function(models, knots) {
    data <- core_study(study, settings, models, study$covariates)
    core_crossfit(data, role, rows, fold, knots, settings$control)
  }
  in_r <- function(functions) {
    crossfit_in_r(functions, study, role, rows, fold, settings$control$progress)
  }
  switch(model$kind,
    additive = in_core(NULL, if (role == "outcome") model$knots else model$knots %/% 3L),
    ranger = in_r(ranger_functions(model$arguments, settings$control$threads)),
    custom = in_r(model),
    in_core(core_models(study, role), 0L)
  )
}

# Keep an outcome model's predictions near the outcomes that it learnt from.
plausible_means <- function(means, study, rows, fold) {
  # The additive learner extends a trend only a little way.
  if (study$models$outcome$kind == "additive" && study$family != "poisson") {
    return(means)
  }
  for (current in unique(fold[rows])) {
    held_out <- fold[rows] == current
    limits <- grDevices::extendrange(study$y[rows[!held_out]], f = 0.25)
    means[rows[held_out], ] <- pmin(pmax(means[rows[held_out], ], limits[1]), limits[2])
  }
  means
}

# Keep the predictions of a pseudo-outcome within the limits of the outcome's mean.
within_bounds <- function(means, study, role) {
  bounds <- if (role == "outcome") study[["bounds"]]
  if (is.null(bounds)) means else pmin(pmax(means, bounds[1]), bounds[2])
}

# In the order of the core's Doubt, less its first value, none.
doubt_messages <- c(
  too_few_rows = "has more than one coefficient for every two rows",
  not_converged = "did not converge",
  at_boundary = "predicts some rows perfectly (separation)",
  all_clipped = "has every propensity clipped"
)
