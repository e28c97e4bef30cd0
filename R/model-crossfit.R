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
  fold <- rep(1L, length(study$y))
  for (rows in parts) {
    # A row that a bootstrap draw repeats must not be on both sides of a fold.
    distinct <- unique(rows)
    fold[distinct] <- draw_folds(distinct, study, settings$control$folds, "Cross-fitting")
  }
  roles <- estimators[[settings$estimator]]$models
  doubts <- c(propensity = 0L, outcome = 0L)
  predictions <- list()
  for (role in roles) {
    predictions[[role]] <- matrix(NA_real_, length(study$y), 2)
    for (rows in parts) {
      result <- crossfit_part(study, settings, role, rows, fold)
      predictions[[role]][rows, ] <- result$predictions[rows, ]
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
