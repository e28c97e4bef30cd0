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
    fold[distinct] <- draw_folds(distinct, study$arm, settings$control$folds, "Cross-fitting")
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

#' Cross-fit a learner written in R
#'
#' @inheritParams crossfit_part
#' @param functions List: `fit` and `predict`.
#' @param progress Logical.
#' @noRd
crossfit_in_r <- function(functions, study, role, rows, fold, progress) {
  subject <- paste("The", role, "learner")
  x <- learner_frame(study, role)
  y <- if (role == "outcome") study$y else as.double(study$arm)
  predictions <- matrix(NA_real_, length(y), 2)
  show_progress <- progress_counter(if (progress) paste(subject, "has fitted"), max(fold[rows]))
  for (current in sort(unique(fold[rows]))) {
    training <- rows[fold[rows] != current]
    held_out <- rows[fold[rows] == current]
    model <- with_context(
      functions$fit(x[training, , drop = FALSE], y[training]), "model",
      paste(subject, "failed to fit")
    )
    predict <- function(new) {
      values <- with_context(
        functions$predict(model, new), "model", paste(subject, "failed to predict")
      )
      if (length(values) != nrow(new)) {
        abort(
          "model", subject, " gave ", counted(length(values), "prediction"), " for ",
          counted(nrow(new), "row"), ". It must give one number for each."
        )
      }
      check_predictions(values, role, study$family, subject)
      as.double(values)
    }
    new <- x[held_out, , drop = FALSE]
    predictions[held_out, ] <- if (role == "outcome") {
      predict_both_arms(predict, new)
    } else {
      predict(new)
    }
    show_progress(current)
  }
  list(predictions = predictions)
}

#' A fit's study, ready to be refitted
#'
#' @param fit A `"cit"` object.
#' @param env Environment in which its call can be evaluated.
#' @noRd
study_with_learners <- function(fit, env) {
  study <- fit$study
  for (role in estimators[[fit$settings$estimator]]$models) {
    if (study$models[[role]]$kind != "custom") next
    found <- tryCatch(eval(fit$call[[role]], env), error = function(condition) NULL)
    if (!inherits(found, "cit_learner") || found$kind != "custom") {
      abort(
        "model", "A fit does not store a learner(), and its ", role, " learner ",
        in_ticks(deparse1(fit$call[[role]])), " is not defined here. Define it again first."
      )
    }
    study$models[[role]] <- unclass(found)
  }
  study
}
