#' Cross-fit the models that an estimator uses
#'
#' @param study List from `read_study()`.
#' @param settings List from `check_settings()`.
#' @param parts List of integer vectors. Each is cross-fitted apart from the others, so that honest
#'   rows and searching rows learn nothing from each other.
#' @return A list: `predictions`, by role a matrix of two columns with a row for each row of the
#'   study; and `doubts`, as the core reports them.
#' @noRd
crossfit_models <- function(study, settings, parts) {
  repeats <- settings$control$repeats %||% 1
  result <- crossfit_once(study, settings, parts)
  for (count in seq_len(repeats)[-1]) {
    another <- crossfit_once(study, settings, parts)
    # A running mean leaves ready predictions exactly as they are.
    result$predictions <- Map(
      function(mean, latest) mean + (latest - mean) / count, result$predictions, another$predictions
    )
    result$doubts <- pmax(result$doubts, another$doubts)
  }
  result
}

#' Cross-fit on one draw of the folds
#'
#' @inheritParams crossfit_models
#' @noRd
crossfit_once <- function(study, settings, parts) {
  fold <- rep(1L, length(study$y))
  for (rows in parts) {
    fold[rows] <- draw_folds(rows, study, settings$control$folds, "Cross-fitting")
  }
  models <- study$models[estimators[[settings$estimator]]$models]
  doubts <- c(propensity = 0L, outcome = 0L)
  predictions <- list()
  for (rows in parts) {
    # Boosted models are fitted in one call, which bins the covariates once.
    boosted <- Filter(function(model) model$kind == "boosted", models)
    fitted <- if (length(boosted) > 0) {
      data <- core_study(study, settings, NULL, study$covariates)
      core_boosted(data, boosted, rows, fold, settings$control)
    }
    for (role in names(models)) {
      result <- if (role %in% names(boosted)) {
        list(predictions = fitted[[role]])
      } else {
        crossfit_part(study, settings, role, rows, fold)
      }
      if (role == "outcome") {
        result$predictions <- plausible_means(result, study, rows, fold)
      } else {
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

#' Cross-fit one model on some rows
#'
#' @inheritParams crossfit_models
#' @param role String: "propensity" or "outcome".
#' @param rows Integer vector.
#' @param fold Integer vector: the fold of every row of the study.
#' @noRd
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
    ready = model,
    additive = in_core(NULL, if (role == "outcome") model$knots else model$knots %/% 3L),
    ranger = in_r(ranger_functions(model$arguments, settings$control$threads)),
    custom = in_r(model),
    in_core(core_models(study, role), 0L)
  )
}

#' Keep an outcome model's predictions near the outcomes that it learnt from
#'
#' @inheritParams crossfit_part
#' @param result List from `crossfit_part()`.
#' @return Its matrix of predictions.
#' @noRd
plausible_means <- function(result, study, rows, fold) {
  means <- result$predictions
  kind <- study$models$outcome$kind
  if (kind == "ready") {
    return(means)
  }
  # The boosted learner limits itself, and the additive one extends a trend only a little way.
  if (kind != "boosted" && (kind != "additive" || study$family == "poisson")) {
    for (current in unique(fold[rows])) {
      held_out <- fold[rows] == current
      limits <- grDevices::extendrange(study$y[rows[!held_out]], f = 0.25)
      means[rows[held_out], ] <- pmin(pmax(means[rows[held_out], ], limits[1]), limits[2])
    }
  }
  bounds <- study[["bounds"]]
  if (is.null(bounds)) means else pmin(pmax(means, bounds[1]), bounds[2])
}
