#' @param SL.library A character vector or list of SuperLearner's wrappers, or of your own.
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
