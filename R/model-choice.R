# What the user asked of each nuisance model. A model is a list with a `label` and a `kind`:
# "default" or "formula" (a GLM), "ready" (predictions), or that of a learner.

model_formula <- function(model) {
  if (inherits(model, "cit_learner")) model$formula else if (inherits(model, "formula")) model
}

# Check `propensity` and `outcome`.
read_models <- function(models, plans, study, source, settings) {
  crossfit <- settings$nuisance == "crossfit"
  read_model <- function(model, role) {
    if (is.null(model)) model <- if (crossfit) learner_boosted() else learner_glm()
    check_model_kind(model, role, crossfit)
    if (!is.null(model_formula(model))) {
      formula_model(plans[[role]], study, source)
    } else if (inherits(model, "cit_learner")) {
      if (role %in% estimators[[settings$estimator]]$models) check_takes_weights(model, study, role)
      unclass(model)
    } else {
      ready_model(model, role, study, source)
    }
  }
  roles <- c("propensity", "outcome")
  Map(read_model, models[roles], roles)
}

# `model`: the argument `propensity` or `outcome`. `crossfit`: whether the models are cross-fitted.
check_model_kind <- function(model, role, crossfit) {
  is_learner <- inherits(model, "cit_learner")
  is_glm <- inherits(model, "formula") || (is_learner && model$kind == "default")
  is_ready <- is.numeric(model) || is.data.frame(model)
  if (!is_glm && !is_learner && !is_ready) {
    refuse(model, role, "a formula, a learner or ready predictions")
  }
  if (!crossfit && !is_glm && !(is_ready && role == "propensity")) {
    abort(
      "model", in_ticks(role), " can be a learner", if (role == "outcome") " or predictions",
      " only with `nuisance = \"crossfit\"`."
    )
  }
}

# Check predictions that the user supplied for every row of the data.
ready_model <- function(predictions, role, study, source) {
  size <- attr(source$columns, "size")
  arms <- arm_count(study)
  is_short <- length(dim(predictions)) < 2 && length(predictions) <= max(arms, 10)
  if (role == "propensity" && is_short && length(predictions) != size) {
    return(allocation_model(read_allocation(predictions, study), study))
  }
  predictions <- as.matrix(predictions)
  if (role == "propensity" && length(predictions) == 1) {
    return(ready_model(drop(predictions), role, study, source))
  }
  check_ready_shape(predictions, role, study, size)
  if (ncol(predictions) > 1) {
    predictions <- predictions[, arm_order(colnames(predictions), study, role), drop = FALSE]
  }
  predictions <- take_rows(predictions, source$kept)
  check_predictions(predictions, role, study$family, in_ticks(role))
  predictions <- matrix(as.double(predictions), nrow(predictions))
  if (role == "propensity") {
    predictions <- checked_chances(predictions)
    if (all(t(predictions) == predictions[1, ])) {
      return(allocation_model(predictions[1, ], study))
    }
  }
  list(kind = "ready", label = "as supplied", predictions = predictions)
}

check_ready_shape <- function(predictions, role, study, size) {
  several <- has_several_arms(study)
  widths <- c(arm_count(study), if (role == "propensity" && !several) 1)
  if (nrow(predictions) != size || !ncol(predictions) %in% widths) {
    abort(
      "model", in_ticks(role), " has ", counted(nrow(predictions), "row"), " and ",
      counted(ncol(predictions), "column"), " of predictions. It needs one row for each of the ",
      with_commas(size), " in `data`", if (several) {
        paste(", and a column for each arm:", listing(in_quotes(arm_names(study)), 10))
      } else if (role == "outcome") {
        ", and two columns: under control, then under treatment"
      }, "."
    )
  }
}

# Where each arm is among some values or columns, by their names if those are the arms'.
arm_order <- function(names, study, role) {
  levels <- as.character(study$treatment$levels)
  spellings <- list(levels, arm_names(study), if (!has_several_arms(study)) c("g0", "g1"))
  for (spelling in spellings) {
    if (!is.null(names) && setequal(names, spelling)) {
      return(match(spelling, names))
    }
  }
  # Other packages put a prefix before the level, as in `.pred_B` or `armB`.
  for (spelling in list(levels, make.names(levels))) {
    stem <- unique(unlist(lapply(spelling, function(level) {
      substr(names, 1, nchar(names) - nchar(level))[endsWith(as.character(names), level)]
    })))
    stem <- Filter(function(prefix) setequal(names, paste0(prefix, spelling)), stem)
    if (length(stem) > 0) {
      return(match(paste0(stem[1], spelling), names))
    }
  }
  if (any(names %in% levels & names != levels)) {
    abort(
      "model", in_ticks(role), " is named ", listing(in_quotes(names), 10), ", but the arms are ",
      listing(in_quotes(levels), 10), ". Name each value or column after its arm."
    )
  }
  seq_along(levels)
}

# Check the chances of the arms. `chances`: numeric matrix with a column for each arm, or one for
# the treated of two. Returns a matrix with a column for each arm, whose rows sum to 1.
checked_chances <- function(chances) {
  if (any(chances == 0 | chances == 1)) {
    abort("model", "`propensity` has values of 0 or 1. Each row must have a chance of every arm.")
  }
  if (ncol(chances) == 1) {
    return(both_chances(chances))
  }
  totals <- rowSums(chances)
  worst <- totals[which.max(abs(totals - 1))]
  if (abs(worst - 1) > rounding_of_chances) {
    abort(
      "model", "The chances of the arms in `propensity` add up to ", signif(worst, 3),
      " in some rows. They must add up to 1."
    )
  }
  chances / totals
}

# Refuse predictions that are missing or out of range.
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

# A study's models, as the arguments that ask for them again.
later_models <- function(study, used, env) {
  models <- Map(function(model, role) {
    if (model$kind != "ready") {
      return(structure(model, class = "cit_learner"))
    }
    chances <- model$predictions[1, ]
    if (role == "propensity" && all(t(model$predictions) == chances)) {
      return(unname(if (has_several_arms(study)) chances else chances[2]))
    }
    if (role %in% used) {
      abort(
        "model", "The fit's ", in_ticks(role), " was given as predictions for its own rows, which ",
        "say nothing of other data. Fit with a formula or a learner instead."
      )
    }
  }, study$models, names(study$models))
  replace(models, names(study$blueprint$models), lapply(study$blueprint$models, function(recipe) {
    structure(eval(call("~", recipe$expression), with_env(recipe, env)$env), label = recipe$label)
  }))
}
