# Learners that run in R: the user's own, and those of other packages.

#' @rdname learner
#' @export
learner <- function(fit, predict) {
  if (missing(fit) || !is.function(fit)) abort("argument", "`fit` must be a function of x and y.")
  if (missing(predict) || !is.function(predict)) {
    abort("argument", "`predict` must be a function of a model and x.")
  }
  new_learner("custom", "the user's learner", fit = fit, predict = predict)
}

#' The `fit` and `predict` functions of a ranger forest
#'
#' @param arguments List of arguments of `ranger::ranger()`.
#' @param threads Integer.
#' @noRd
ranger_functions <- function(arguments, threads) {
  need_package("ranger", "learner_ranger()")
  defaults <- list(
    num.threads = threads, verbose = FALSE, oob.error = FALSE, respect.unordered.factors = "order"
  )
  list(
    fit = function(x, y) {
      do.call(ranger::ranger, c(alist(x = x, y = y), utils::modifyList(defaults, arguments)))
    },
    predict = function(model, x) {
      stats::predict(model, x, num.threads = threads, verbose = FALSE)$predictions
    }
  )
}

#' The covariates as a learner sees them
#'
#' @param study List from `read_study()`.
#' @param role String. The outcome's frame starts with the treatment.
#' @noRd
learner_frame <- function(study, role) {
  expand <- function(covariate, name) {
    if (!is_categorical(covariate)) {
      return(default_columns(stats::setNames(list(covariate), name)))
    }
    levels <- make.unique(c(covariate$levels, if (anyNA(covariate$values)) "(missing)"))
    values <- replace(covariate$values, is.na(covariate$values), length(levels))
    stats::setNames(list(factor(levels[values], levels)), name)
  }
  columns <- c(
    if (role == "outcome") stats::setNames(list(as.double(study$arm)), study$treatment$name),
    unlist(unname(Map(expand, study$covariates, names(study$covariates))), recursive = FALSE)
  )
  if (length(columns) == 0) {
    abort("model", "The ", role, " learner has no covariates to learn from.")
  }
  list2DF(stats::setNames(columns, make.unique(names(columns))))
}

#' An outcome model's predictions under each arm
#'
#' @param predict Function of a frame.
#' @param x Data frame from `learner_frame()`.
#' @return A matrix with two columns: under control and under treatment.
#' @noRd
predict_both_arms <- function(predict, x) {
  cbind(predict(replace(x, 1, 0)), predict(replace(x, 1, 1)))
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
