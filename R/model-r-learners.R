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

#' @param SL.library A character vector or list of SuperLearner's wrappers, or of your own.
#' @section Weights and clusters:
#' With `weights` in [cit()], every learner is fitted with them: as ranger's `case.weights`, as
#' SuperLearner's `obsWeights`, and as the argument `weights` of your own `fit`, which must then
#' have one. If `fit` has an argument `cluster`, it gets a number for each row's cluster, so that any
#' cross-validation of its own can keep clusters, and a bootstrap's copies of a row, together.
#' SuperLearner gets these as its `id`.
#' @section SuperLearner:
#' `learner_superlearner()` passes its `...` to `SuperLearner::SuperLearner()`, such as `method` and
#' `cvControl`. The family is binomial for a response of 0 and 1, and otherwise gaussian. It
#' cross-validates within each fold, so a library takes some 50 times as long as one fit of it.
#' @rdname learner
#' @export
learner_superlearner <- function(SL.library = c("SL.mean", "SL.glm"), ...) { # nolint: object_name.
  need_package("SuperLearner", "learner_superlearner()")
  check_dots(
    ..., .caller = "learner_superlearner", .allowed = c("method", "verbose", "control", "cvControl")
  )
  wrappers <- unlist(SL.library)
  if (!is.character(wrappers) || length(wrappers) == 0 || anyNA(wrappers)) {
    refuse(SL.library, "SL.library", "the names of wrappers, such as c(\"SL.mean\", \"SL.glm\")")
  }
  arguments <- list(SL.library = SL.library, ...)
  functions <- superlearner_functions(arguments, own_wrappers(unique(wrappers), parent.frame()))
  label <- paste("super learner of", listing(unique(vapply(SL.library, `[`, "", 1))))
  new_learner("custom", label, fit = functions$fit, predict = functions$predict)
}

#' The wrappers that are not SuperLearner's, with the user's methods for `predict()`
#'
#' @param names Character vector.
#' @param env Environment in which to find them.
#' @return Named list of functions.
#' @noRd
own_wrappers <- function(names, env) {
  built_in <- getNamespaceExports("SuperLearner")
  found <- mget(
    c(names, paste0("predict.", names)), env, "function", list(NULL),
    inherits = TRUE
  )
  found <- found[lengths(found) > 0]
  for (name in setdiff(names, c(names(found), built_in))) {
    abort(
      "argument", "`SL.library` has ", in_quotes(name), ", which is not a function.",
      did_you_mean(name, built_in)
    )
  }
  Filter(function(wrapper) !identical(environment(wrapper), asNamespace("SuperLearner")), found)
}

#' The `fit` and `predict` functions of a super learner
#'
#' @param arguments List of arguments of `SuperLearner::SuperLearner()`.
#' @param wrappers List from `own_wrappers()`.
#' @noRd
superlearner_functions <- function(arguments, wrappers) {
  force(arguments)
  force(wrappers)
  # The wrappers write formulas, in which `Y` and `obsWeights` are taken.
  renamed <- function(x) {
    stats::setNames(x, make.names(c("Y", "obsWeights", names(x)), unique = TRUE)[-(1:2)])
  }
  fit <- function(x, y, weights = NULL, cluster = NULL) {
    need_package("SuperLearner", "learner_superlearner()")
    binary <- all(y == 0 | y == 1)
    given <- list(
      Y = y, X = renamed(x), family = if (binary) stats::binomial() else stats::gaussian(),
      obsWeights = weights, id = cluster,
      env = list2env(wrappers, parent = asNamespace("SuperLearner"))
    )
    model <- suppressPackageStartupMessages(
      do.call(SuperLearner::SuperLearner, c(given, arguments))
    )
    # A least-squares fit to counts can fall below 0, and a mean of risks round to above 1.
    limits <- c(if (min(y) >= 0) 0 else -Inf, if (binary) 1 else Inf)
    c(given[c("X", "Y")], list(ensemble = model, limits = limits))
  }
  predict <- function(model, x) {
    predict_ensemble <- utils::getS3method("predict", "SuperLearner", envir = model$ensemble$env)
    # It looks for the wrappers' methods from its own environment.
    environment(predict_ensemble) <- model$ensemble$env
    values <- predict_ensemble(model$ensemble, renamed(x), model$X, model$Y, onlySL = TRUE)$pred
    pmin(pmax(values, model$limits[1]), model$limits[2])
  }
  list(fit = fit, predict = predict)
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
