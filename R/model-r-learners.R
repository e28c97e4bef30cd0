# Learners that run in R: the user's own, and those of other packages.

#' @section Weights and clusters:
#' With `weights` in [cit()], every learner is fitted with them: as ranger's `case.weights`, as
#' SuperLearner's `obsWeights`, and as the argument `weights` of your own `fit`, which must then
#' have one. If `fit` has an argument `cluster`, it gets a number for each row's cluster, so that
#' its own cross-validation can keep clusters, and a bootstrap's copies of a row, together.
#' SuperLearner gets these as its `id`.
#' @rdname learner
#' @export
learner <- function(fit, predict) {
  if (missing(fit) || !is.function(fit)) abort("argument", "`fit` must be a function of x and y.")
  if (missing(predict) || !is.function(predict)) {
    abort("argument", "`predict` must be a function of a model and x.")
  }
  new_learner("custom", "the user's learner", fit = fit, predict = predict)
}

# Refuse a learner that would ignore the sampling weights.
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

# Fit a learner to some rows, with their weights and clusters if it asks for them.
fit_learner <- function(fit, x, y, study, rows) {
  wanted <- formals(fit)
  asks_for <- function(name, in_use) {
    name %in% names(wanted) && (in_use || identical(wanted[[name]], quote(expr = ))) # nolint.
  }
  values <- list(
    x = x[rows, , drop = FALSE], y = y[rows],
    weights = study[["weights"]][rows] %||% rep(1, length(rows)),
    cluster = sampling_of(study)$units(study, rows)
  )
  call <- quote(fit(x, y))
  if (asks_for("weights", !is.null(study[["weights"]]))) call$weights <- quote(weights)
  if (asks_for("cluster", anyDuplicated(values$cluster) > 0)) call$cluster <- quote(cluster)
  # glm() takes binomial weights for counts, and would warn of sampling weights in every fold.
  complaint <- gettext("non-integer #successes in a %s glm!", domain = "R-stats")
  without_warning(eval(call, values), sprintf(complaint, "binomial"))
}

# The `fit` and `predict` functions of a ranger forest.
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

# The covariates as a learner sees them. `role`: string. The outcome's frame starts with the
# treatment.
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
    if (role == "outcome") stats::setNames(list(treatment_column(study)), study$treatment$name),
    unlist(unname(Map(expand, study$covariates, names(study$covariates))), recursive = FALSE)
  )
  if (length(columns) == 0) {
    abort("model", "The ", role, " learner has no covariates to learn from.")
  }
  list2DF(stats::setNames(columns, make.unique(names(columns))))
}

# The treatment as a learner sees it. Several arms are a factor whose levels are in the order of
# their first rows, so that no learner can depend on the order of the user's levels.
treatment_column <- function(study) {
  if (!has_several_arms(study)) {
    return(as.double(study$arm))
  }
  arms <- unique(study$arm)
  factor(study$arm, arms, arm_names(study)[arms + 1L])
}

# An outcome model's predictions under each arm. Returns a matrix with a column for each arm, in the
# order of `treatment_column()`.
predict_each_arm <- function(predict, x) {
  arms <- if (is.factor(x[[1]])) factor(levels(x[[1]]), levels(x[[1]])) else c(0, 1)
  do.call(cbind, lapply(arms, function(arm) predict(replace(x, 1, list(rep(arm, nrow(x)))))))
}

# Cross-fit a learner written in R.
crossfit_in_r <- function(functions, study, role, rows, fold, progress) {
  subject <- paste("The", role, "learner")
  x <- learner_frame(study, role)
  arms <- if (has_several_arms(study)) unique(study$arm) else 0:1
  predictions <- matrix(NA_real_, nrow(x), length(arms))
  show_progress <- progress_counter(if (progress) paste(subject, "has fitted"), max(fold[rows]))
  for (current in sort(unique(fold[rows]))) {
    training <- rows[fold[rows] != current]
    held_out <- rows[fold[rows] == current]
    learn <- function(y) {
      model <- with_context(
        fit_learner(functions$fit, x, as.double(y), study, training), "model",
        paste(subject, "failed to fit")
      )
      function(new) checked_predictions(functions$predict, model, new, study, role)
    }
    new <- x[held_out, , drop = FALSE]
    predictions[held_out, arms + 1L] <- if (role == "outcome") {
      predict_each_arm(learn(study$y), new)
    } else if (has_several_arms(study)) {
      scaled_to_one(do.call(cbind, lapply(arms, function(arm) learn(study$arm == arm)(new))))
    } else {
      both_chances(learn(study$arm)(new))
    }
    show_progress(current)
  }
  list(predictions = predictions)
}

# A learner's predictions, or an error that says what is wrong with them.
checked_predictions <- function(predict, model, new, study, role) {
  subject <- paste("The", role, "learner")
  values <- with_context(predict(model, new), "model", paste(subject, "failed to predict"))
  if (length(values) != nrow(new)) {
    abort(
      "model", subject, " gave ", counted(length(values), "prediction"), " for ",
      counted(nrow(new), "row"), ". It must give one number for each."
    )
  }
  check_predictions(values, role, study$family, subject)
  as.double(values)
}

# Scale the chances of each arm against the rest to sum to 1. `values`: matrix with a column for
# each arm. A row of zeros favours none.
scaled_to_one <- function(values) {
  values[rowSums(values) == 0, ] <- 1
  values / rowSums(values)
}
