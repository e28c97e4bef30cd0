#' @param SL.library A character vector or list of SuperLearner's wrappers, or of your own.
#' @section SuperLearner:
#' `learner_superlearner()` cross-validates within each fold, so a library takes some 50 times as
#' long as one fit of it.
#'
#' That cross-validation keeps clusters whole, also with `stratifyCV`, and has no more folds than
#' there are clusters. A level too rare to be in all of its training sets is merged with the
#' factor's commonest level. A wrapper of your own, or your edited copy of one, is used in place of
#' SuperLearner's of the same name.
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
  check_cv_control(arguments[["cvControl"]])
  if (is.character(arguments[["method"]])) {
    arguments$method <- get0(arguments$method[1], parent.frame(), ifnotfound = arguments$method)
  }
  functions <- superlearner_functions(arguments, own_wrappers(unique(wrappers), parent.frame()))
  label <- paste("super learner of", listing(unique(vapply(SL.library, `[`, "", 1))))
  new_learner("custom", label, fit = functions$fit, predict = functions$predict)
}

check_cv_control <- function(control) {
  if (is.null(control)) {
    return(invisible())
  }
  known <- c("V", "stratifyCV", "shuffle")
  given <- if (is.list(control)) Filter(Negate(is.null), control)
  if (is.null(given) || sum(names(given) %in% known) < length(given)) {
    abort(
      "argument", "`cvControl` must be a list with any of ", listing(in_ticks(known)),
      ". It cannot have `validRows`, since each fold has other rows."
    )
  }
  if (!is.null(given[["V"]])) check_count(given[["V"]], "V", 2)
  for (name in intersect(known[-1], names(given))) check_flag(given[[name]], name)
}

# The wrappers that are not SuperLearner's as it has them, with the user's methods for `predict()`.
own_wrappers <- function(names, env) {
  find <- function(names) {
    Filter(is.function, mget(names, env, "function", list(NULL), inherits = TRUE))
  }
  found <- find(names)
  built_in <- getNamespaceExports("SuperLearner")
  for (name in setdiff(names, c(names(found), built_in))) {
    abort(
      "argument", "`SL.library` has ", in_quotes(name), ", which is not a function.",
      did_you_mean(name, built_in)
    )
  }
  # A wrapper's fit may have a class other than its name.
  classes <- unlist(lapply(found, function(wrapper) code_names(body(wrapper))$strings))
  found <- c(found, find(paste0("predict.", union(names, classes))))
  originals <- lapply(names(found), get0, asNamespace("SuperLearner"), inherits = FALSE)
  found[!vapply(seq_along(found), function(i) identical(found[[i]], originals[[i]]), NA)]
}

# The rows of each fold of a super learner's own cross-validation.
inner_folds <- function(y, cluster, control) {
  control <- do.call(SuperLearner::SuperLearner.CV.control, as.list(control))
  unit <- if (is.null(cluster)) seq_along(y) else match(cluster, unique(cluster))
  if (max(unit) < 2) {
    stop("a fold has one cluster or row to learn from, and cross-validation needs two")
  }
  control$V <- min(control$V, max(unit))
  if (!control$stratifyCV) {
    return(SuperLearner::CVFolds(length(y), cluster, y, control))
  }
  # SuperLearner stratifies only independent rows with many events. This deals out any units.
  turn <- if (control$shuffle) sample.int(max(unit)) else seq_len(max(unit))
  rank <- order(order(tapply(y, unit, mean), turn))
  split(seq_along(y), rank[unit] %% control$V)
}

# A function that gives a frame only the levels and columns that every training set can learn.
# SuperLearner silently gives no weight to a wrapper that meets a new level in one of its folds.
learnable_columns <- function(x, folds) {
  kept_levels <- lapply(Filter(is.factor, x), function(values) {
    seen <- unlist(lapply(folds, function(rows) unique(as.integer(values[rows]))))
    kept <- tabulate(seen, nlevels(values)) > 1
    counts <- tabulate(values, nlevels(values))
    list(levels = levels(values)[kept], commonest = levels(values)[which.max(counts * kept)])
  })
  merge_rare <- function(values, kept) {
    merged <- factor(values, kept$levels)
    if (length(kept$levels) > 0) merged[is.na(merged)] <- kept$commonest
    merged
  }
  merged <- function(x) {
    replace(x, names(kept_levels), Map(merge_rare, x[names(kept_levels)], kept_levels))
  }
  varies <- vapply(merged(x), function(values) {
    all(vapply(folds, function(rows) length(unique(values[-rows])) > 1, NA))
  }, NA)
  # The wrappers write formulas, in which `Y` and `obsWeights` are taken.
  names <- make.names(c("Y", "obsWeights", names(x)), unique = TRUE)[-(1:2)]
  function(x) stats::setNames(merged(x), names)[varies]
}

# The `fit` and `predict` functions of a super learner.
superlearner_functions <- function(arguments, wrappers) {
  force(arguments)
  force(wrappers)
  fit <- function(x, y, weights = NULL, cluster = NULL) {
    need_package("SuperLearner", "learner_superlearner()")
    binary <- all(y == 0 | y == 1)
    folds <- inner_folds(y, cluster, arguments[["cvControl"]])
    prepare <- learnable_columns(x, folds)
    given <- list(
      Y = y, X = prepare(x), family = if (binary) stats::binomial() else stats::gaussian(),
      obsWeights = weights, id = cluster, cvControl = list(V = length(folds), validRows = folds),
      env = list2env(wrappers, parent = asNamespace("SuperLearner"))
    )
    if (ncol(given$X) == 0) {
      return(list(mean = stats::weighted.mean(y, weights %||% rep(1, length(y)))))
    }
    model <- suppressPackageStartupMessages(
      do.call(SuperLearner::SuperLearner, c(given, arguments[names(arguments) != "cvControl"]))
    )
    # A least-squares fit to counts can fall below 0, and a mean of risks round to above 1.
    limits <- c(if (min(y) >= 0) 0 else -Inf, if (binary) 1 else Inf)
    c(given[c("X", "Y")], list(ensemble = model, prepare = prepare, limits = limits))
  }
  predict <- function(model, x) {
    if (is.null(model$ensemble)) {
      return(rep(model$mean, nrow(x)))
    }
    predict_ensemble <- utils::getS3method("predict", "SuperLearner", envir = model$ensemble$env)
    # It looks for the wrappers' methods from its own environment.
    environment(predict_ensemble) <- model$ensemble$env
    new <- model$prepare(x)
    values <- predict_ensemble(model$ensemble, new, model$X, model$Y, onlySL = TRUE)$pred
    pmin(pmax(values, model$limits[1]), model$limits[2])
  }
  list(fit = fit, predict = predict)
}
