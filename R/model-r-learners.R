# Learners that run in R: the user's own, and those of other packages.

#' @section Weights and clusters:
#' With `weights` in [cit()], every learner is fitted with them: as ranger's `case.weights`, as
#' SuperLearner's `obsWeights`, and as the argument `weights` of your own `fit`, which must then
#' have one. If `fit` has an argument `cluster`, it gets a number for each row's cluster, so that
#' its own cross-validation can keep clusters, and a bootstrap's copies of a row, together.
#' SuperLearner gets these as its `id`.
#' @section What a fit keeps of your learner:
#' A fit keeps your two functions, and copies of the helpers and values that their code names. So
#' the bootstrap, [cit_stability()] and [cit_refit()] use the learner as it was, in any process. An
#' object that the code reaches only through `get()` is not copied.
#' @rdname learner
#' @export
learner <- function(fit, predict) {
  if (missing(fit) || !is.function(fit)) abort("argument", "`fit` must be a function of x and y.")
  if (missing(predict) || !is.function(predict)) {
    abort("argument", "`predict` must be a function of a model and x.")
  }
  new_learner("custom", "the user's learner", fit = fit, predict = predict)
}

#' Refuse a learner that would ignore the sampling weights
#'
#' @param model A learner.
#' @param study List: the study, all but its models.
#' @param role String: "propensity" or "outcome".
#' @noRd
check_takes_weights <- function(model, study, role) {
  if (is.null(study[["weights"]])) {
    return(invisible())
  }
  if (model$kind == "custom" && !"weights" %in% names(formals(model$fit))) {
    abort(
      "unsupported", "The ", role, " learner would ignore `weights`, since its `fit` has no ",
      "argument of that name. Write it as function(x, y, weights), and fit the model with them."
    )
  }
  if (model$kind == "ranger" && any(c("case.weights", "inbag") %in% names(model$arguments))) {
    abort(
      "unsupported", "The ", role, " learner has its own `case.weights` or `inbag`, so it cannot ",
      "use `weights`. Leave those out: the sampling weights become its `case.weights`."
    )
  }
}

#' Fit a learner to some rows, with their weights and clusters if it asks for them
#'
#' @param fit Function.
#' @param x Data frame from `learner_frame()`.
#' @param y Numeric vector.
#' @param study List from `read_study()`.
#' @param rows Integer vector.
#' @noRd
fit_learner <- function(fit, x, y, study, rows) {
  wanted <- formals(fit)
  asks_for <- function(name, in_use) {
    name %in% names(wanted) && (in_use || identical(wanted[[name]], quote(expr = ))) # nolint.
  }
  values <- list(
    x = x[rows, , drop = FALSE], y = y[rows],
    weights = study[["weights"]][rows] %||% rep(1, length(rows)),
    cluster = study[["cluster"]][rows] %||% rows
  )
  call <- quote(fit(x, y))
  if (asks_for("weights", !is.null(study[["weights"]]))) call$weights <- quote(weights)
  if (asks_for("cluster", anyDuplicated(values$cluster) > 0)) call$cluster <- quote(cluster)
  # glm() takes binomial weights for counts, and would warn of sampling weights in every fold.
  complaint <- gettext("non-integer #successes in a %s glm!", domain = "R-stats")
  without_warning(eval(call, values), sprintf(complaint, "binomial"))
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
    fit = function(x, y, weights = NULL) {
      given <- c(alist(x = x, y = y), if (!is.null(weights)) alist(case.weights = weights))
      do.call(ranger::ranger, c(given, utils::modifyList(defaults, arguments)))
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
      fit_learner(functions$fit, x, y, study, training), "model",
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
