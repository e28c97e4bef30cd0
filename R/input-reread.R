# Reading other data as a fit read its own.

#' The study that a fit's formula, models and options give on other data
#'
#' @param fit A `"cit"` object.
#' @param data A table.
#' @param env Environment in which to find functions that the formulas call.
#' @return As `read_study()`, with the fit's covariates in their order and encoding. Levels that the
#'   fit never saw come after its own: see `route_new_levels()`.
#' @noRd
reread_study <- function(fit, data, env) {
  old <- study_with_learners(fit, env)
  sources <- old[["sources"]] %||% released_sources(fit)
  recipes <- lapply(old$covariates, `[[`, "recipe")
  data <- needed_columns(data, c(recipes, sources[c("outcome", "treatment", "weights", "cluster")]))
  data <- respell(data, unlist(lapply(c(recipes, sources$models), function(recipe) {
    all.vars(recipe$expression)
  })))
  home <- function(recipe) list2env(as.list(recipe$constants), parent = env)
  found <- function(recipe, name) {
    if (!is.null(recipe)) {
      values <- eval(recipe$expression, respell(data, all.vars(recipe$expression)), home(recipe))
      list(name = name, values = values)
    }
  }
  terms <- list(
    outcome = sources$outcome$expression, env = home(sources$outcome),
    covariates = lapply(recipes, `[[`, "expression"), environments = lapply(recipes, home)
  )
  formulas <- lapply(sources$models, function(recipe) {
    eval(call("~", recipe$expression), home(recipe))
  })
  warning_once({
    given <- list(
      treatment = found(sources$treatment, enc2native(old$treatment$name)),
      weights = found(sources$weights, old[["weights_name"]]),
      cluster = found(sources$cluster, old[["cluster_name"]]), na.action = sources$na.action
    )
    plans <- plan_models(formulas, terms, data, given$treatment$name)
    source <- read_rows(
      terms, extra_variables(plans), data, given, sources$missing_outcome == "adjust"
    )
    study <- reread_responses(source, terms, given, old)
    study$covariates <- Map(
      reread_covariate, source$values[seq_along(recipes)], old$covariates, names(recipes),
      seq_along(recipes) %in% fit$tree$variable
    )
    study[c("n_split", "ignored", "sources")] <- list(old$n_split, old$ignored, sources)
    study$models <- Map(reread_model, old$models, names(old$models), list(plans), list(study),
      MoreArgs = list(source = source, used = estimators[[fit$settings$estimator]]$models)
    )
    if (!is.null(plans$censoring)) {
      study$censoring <- censoring_model(plans$censoring, study, source)
    }
    screen_covariates(study$covariates, study)
    check_meaning(study)
    with_own_columns(study)
  })
}

#' What a fit from the first release can tell of its sources
#'
#' @inheritParams reread_study
#' @noRd
released_sources <- function(fit) {
  study <- fit$study
  column <- function(name) list(expression = as.name(name), columns = name)
  dot <- unique(unlist(lapply(study$covariates, function(covariate) covariate$recipe$columns)))
  # A model's label is its formula as deparse() wrote it, and the only copy that the fit is sure of.
  models <- lapply(Filter(function(model) model$kind == "formula", study$models), function(model) {
    list(expression = replace_dot(str2lang(model$label)[[2]], lapply(dot, as.name)))
  })
  outcome <- study$outcome$expression
  computed <- identical(term_name(fit$call$treatment), study$treatment$name)
  list(
    outcome = if (is.name(outcome)) column(as.character(outcome)) else list(expression = outcome),
    treatment = if (computed && is.call(fit$call$treatment)) {
      list(expression = fit$call$treatment)
    } else {
      column(study$treatment$name)
    },
    models = models, missing_outcome = "drop",
    na.action = if (inherits(study$rows$na.action, "exclude")) {
      "na.exclude"
    } else if (study$rows$dropped[["covariates"]] > 0) {
      "na.omit"
    } else {
      standard_na_action(utils::tail(as.character(fit$call$na.action), 1))
    }
  )
}

#' A table's columns, if it has all that some recipes need
#'
#' @param data A table.
#' @param recipes List of recipes, or NULLs.
#' @noRd
needed_columns <- function(data, recipes) {
  data <- as_columns(data, "data")
  if (attr(data, "size") == 0) abort("rows", "`data` has no rows.")
  needed <- unlist(lapply(recipes, `[[`, "columns"))
  absent <- setdiff(as_utf8(needed), as_utf8(names(data)))
  if (length(absent) > 0) {
    abort(
      "column", "`data` lacks ", listing(in_ticks(absent)), ", which the fit used. What the fit ",
      "was given as a vector must be a column of that name here."
    )
  }
  check_unique_names(data, needed)
  data
}

#' @inheritParams read_responses
#' @param old List: the fit's study.
#' @noRd
reread_responses <- function(source, terms, given, old) {
  follow_up <- old[["follow_up"]]
  if (inherits(source$y, "Surv") == is.null(follow_up)) {
    abort(
      "outcome", "The outcome ", in_ticks(old$outcome$name), " is a Surv() in only one of the ",
      "fit's data and these."
    )
  }
  options <- list(family = old$family, treated = old$treatment$levels[2])
  source$treatment <- as_levels(source$treatment, old$treatment, "treatment")
  if (!is.null(follow_up)) {
    check_censoring_type(attr(source$y, "type"), old$outcome$name)
    options[c("horizon", "measure", "event")] <- follow_up[c("horizon", "measure", "event")]
    if (!is.null(follow_up$units) && !is.null(attr(source$y, "inputAttributes")$time$units)) {
      options$horizon <- .difftime(options$horizon, follow_up$units)
    }
  } else if (!is.null(old$outcome$levels)) {
    source$y <- as_levels(source$y, old$outcome, "outcome")
    options$event <- old$outcome$levels[2]
  } else if (!is.numeric(as_codes(source$y)) && !inherits(source$y, "difftime")) {
    abort(
      "outcome", "The outcome ", in_ticks(old$outcome$name), " is of class ", class(source$y)[1],
      " here, but was numbers in the fit's data. Convert it."
    )
  } else {
    source$y <- as_codes(source$y)
  }
  study <- read_responses(source, terms, given, options)
  study[c("outcome", "treatment")] <- old[c("outcome", "treatment")]
  study
}

#' Code a two-valued column with the fit's levels, whatever their order here
#'
#' @param x A plain column.
#' @param coding List: its `name` and `levels` in the fit.
#' @param role String: "treatment" or "outcome".
#' @noRd
as_levels <- function(x, coding, role) {
  numbers <- match_labels(x, coding$levels)
  if (all(is.na(numbers))) numbers <- match_labels(as_codes(x), coding$levels)
  unknown <- is.na(numbers) & !is.na(x)
  if (any(unknown)) {
    abort(
      role, "The ", role, " ", in_ticks(coding$name), " has ",
      listing(in_quotes(unique(x[unknown]))), " here, but only ", listing(in_quotes(coding$levels)),
      " in the fit's data. Recode it, or leave those rows out."
    )
  }
  structure(numbers, levels = coding$levels, class = "factor")
}

#' @param x A plain column.
#' @param covariate List: the fit's covariate.
#' @param name String.
#' @param splits Logical: whether any of the fit's candidate trees splits on it.
#' @noRd
reread_covariate <- function(x, covariate, name, splits) {
  if (splits && !covariate$recipe$by_row) {
    abort(
      "formula", in_ticks(name), " would mean something else in other data, because a row's value ",
      "depends on more than that row. Make it a column of the data, and fit again."
    )
  }
  if (!is_categorical(covariate) || !is.null(dim(x))) {
    covariate$values <- read_new_covariate(x, covariate, name)
    return(covariate)
  }
  numbers <- level_numbers(x, covariate)
  unseen <- is.na(numbers) & !is.na(x)
  if (any(unseen)) {
    added <- unique(as.character(x[unseen]))
    added <- added[fixed_order(added)]
    if (splits && covariate$kind == "ordered") {
      abort(
        "column", in_ticks(name), " has levels that the fit never saw, and cannot place in order: ",
        listing(in_quotes(added)), ". Recode them, or leave those rows out."
      )
    }
    numbers[unseen] <- length(covariate$levels) + match(as.character(x[unseen]), added)
    covariate$levels <- c(covariate$levels, added)
    check_limit(length(covariate$levels), "levels", in_ticks(name), "Merge rare levels.")
    if (!is_explicit_factor(covariate$recipe$expression)) check_spelling(covariate$levels, name)
  }
  covariate$values <- as.double(numbers)
  covariate
}

#' @param model List: one of the fit's models.
#' @param role String.
#' @param plans List from `plan_models()`.
#' @param study List: the new study, all but its models.
#' @param source List from `read_rows()`.
#' @param used Character vector: the roles that the estimator uses.
#' @noRd
reread_model <- function(model, role, plans, study, source, used) {
  if (model$kind == "formula") {
    return(replace(formula_model(plans[[role]], study, source), "label", model$label))
  }
  if (model$kind != "ready") {
    check_default_size(study, role)
    return(model)
  }
  is_constant <- role == "propensity" && nrow(unique(model$predictions)) == 1
  if (role %in% used && !is_constant) {
    abort(
      "model", "The fit's ", in_ticks(role), " was given as predictions for its own rows, which ",
      "say nothing of other data. Fit with a formula or a learner instead."
    )
  }
  replace(model, "predictions", list(model$predictions[rep(1, length(study$arm)), ]))
}

#' Send the levels that a tree never saw to the larger child of each split, as `predict()` does
#'
#' @param tree A table of nodes.
#' @param study List from `reread_study()`.
#' @noRd
route_new_levels <- function(tree, study) {
  warning_once(for (i in which(lengths(tree$left_levels) > 0)) {
    covariate <- study$covariates[[tree$variable[i]]]
    added <- covariate$levels[-seq_along(tree$left_levels[[i]])]
    if (length(added) > 0) {
      warn(
        "unseen_level", in_ticks(names(study$covariates)[tree$variable[i]]), " has levels that ",
        "the fit never saw: ", listing(in_quotes(added)), ". They follow the larger child."
      )
      tree$left_levels[[i]] <- c(tree$left_levels[[i]], rep(tree$unseen_left[i], length(added)))
    }
  })
  tree
}
