# What the user asked of each nuisance model. A model is a list with a `label` and a `kind`:
# "default" or "formula" (a GLM), "ready" (predictions), or that of a learner.

#' @param model A formula, a learner, ready predictions or NULL.
#' @noRd
model_formula <- function(model) {
  if (inherits(model, "cit_learner")) model$formula else if (inherits(model, "formula")) model
}

#' Check `propensity` and `outcome`
#'
#' @param models List: the arguments.
#' @param plans List from `plan_models()`.
#' @param study List: the study, all but its models.
#' @param source List from `read_rows()`.
#' @param settings List from `check_settings()`.
#' @noRd
read_models <- function(models, plans, study, source, settings) {
  crossfit <- settings$nuisance == "crossfit"
  read_model <- function(model, role) {
    if (is.null(model)) model <- if (crossfit) learner_boosted() else learner_glm()
    is_glm <- inherits(model, "formula") ||
      (inherits(model, "cit_learner") && model$kind == "default")
    if (!is_glm && !inherits(model, "cit_learner") && !is.numeric(model) && !is.data.frame(model)) {
      refuse(model, role, "a formula, a learner or ready predictions")
    }
    if (!is_glm && !crossfit) {
      abort(
        "model", in_ticks(role),
        " can be a learner or predictions only with `nuisance = \"crossfit\"`."
      )
    }
    if (!is.null(model_formula(model))) {
      formula_model(plans[[role]], study, source)
    } else if (inherits(model, "cit_learner")) {
      check_default_size(study, role)
      if (role %in% estimators[[settings$estimator]]$models) check_takes_weights(model, study, role)
      unclass(model)
    } else {
      ready_model(model, role, study, source)
    }
  }
  roles <- c("propensity", "outcome")
  Map(read_model, models[roles], roles)
}

#' Check predictions that the user supplied for every row of the data
#'
#' @inheritParams read_models
#' @param predictions A numeric vector, matrix or data frame.
#' @param role String: "propensity" or "outcome".
#' @noRd
ready_model <- function(predictions, role, study, source) {
  size <- attr(source$columns, "size")
  predictions <- as.matrix(predictions)
  if (role == "propensity" && length(predictions) == 1) predictions <- matrix(predictions, size)
  if (setequal(colnames(predictions), c("g0", "g1"))) predictions <- predictions[, c("g0", "g1")]
  if (nrow(predictions) != size || ncol(predictions) != 1 + (role == "outcome")) {
    abort(
      "model", in_ticks(role), " has ", counted(nrow(predictions), "row"), " and ",
      counted(ncol(predictions), "column"), " of predictions. It needs one row for each of the ",
      with_commas(size), " in `data`",
      if (role == "outcome") ", and two columns: under control, then under treatment", "."
    )
  }
  predictions <- take_rows(predictions, source$kept)
  check_predictions(predictions, role, study$family, in_ticks(role))
  if (role == "propensity" && any(predictions == 0 | predictions == 1)) {
    abort("model", "`propensity` has values of 0 or 1. Each row must have a chance of either arm.")
  }
  list(
    kind = "ready", label = "as supplied",
    predictions = if (role == "propensity") {
      both_chances(predictions)
    } else {
      matrix(as.double(predictions), nrow(predictions), 2)
    }
  )
}

#' Refuse predictions that are missing or out of range
#'
#' @param predictions Anything that a user gave as predictions.
#' @param role String: "propensity" or "outcome".
#' @param family String: the outcome's family.
#' @param subject String: where they came from.
#' @noRd
check_predictions <- function(predictions, role, family, subject) {
  if (!is.numeric(predictions) || !all(is.finite(predictions) & abs(predictions) < 1e100)) {
    abort("model", subject, " gave predictions that are missing, infinite or not numbers.")
  }
  if (role == "propensity") family <- "binomial"
  range <- range(predictions)
  if ((family != "gaussian" && range[1] < 0) || (family == "binomial" && range[2] > 1)) {
    abort(
      "model", subject, " gave predictions from ", signif(range[1], 3), " to ", signif(range[2], 3),
      ", but they must be ",
      if (family == "binomial") "probabilities, from 0 to 1." else "at least 0."
    )
  }
}
