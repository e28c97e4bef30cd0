#' Which options work together
#'
#' The doubly robust estimator, the default, takes every option of [cit()]. All options combine with
#' each other, with `honest`, and with censored or missing outcomes, except as below. A combination
#' that has no valid formula is an error.
#'
#' @eval support_table()
#' @name causalit-options
NULL

option_labels <- c(
  ipw = "`estimator = \"ipw\"`", g = "`estimator = \"g\"`", child = "`nuisance = \"child\"`",
  crossfit = "`nuisance = \"crossfit\"`", forest = "`selection = \"forest\"`",
  test = "`selection = \"test\"`", estimand = "`estimand` other than \"ATE\"",
  ratio = "`scale = \"ratio\"`", weights = "`weights`",
  cluster = "`cluster`, `strata` or a survey design", two_way = "two-way clusters",
  honest = "`honest`", arms = "a `treatment` with more than two arms"
)

# The one statement of what does not combine: any of `options` with any of `with`.
conflicts <- list(
  list(
    options = "crossfit", with = "g", why = "it has no variance formula for flexible learners",
    instead = "`estimator = \"dr\"`"
  ),
  list(
    options = "test", with = c("ipw", "g"),
    why = "the test needs `estimator = \"dr\"`, the only score for which its p-values hold",
    instead = "that, or `selection = \"validation\"`"
  ),
  list(
    options = c("estimand", "ratio", "weights", "cluster"), with = c("ipw", "g"),
    why = "its split statistic is defined only for a difference in plain means of independent rows",
    instead = "`estimator = \"dr\"`"
  ),
  list(
    options = "test", with = "child", why = "the p-values need the same scores at every cut",
    instead = "`nuisance = \"crossfit\"`"
  ),
  list(
    options = "cluster", with = "child",
    why = "it takes the two children as independent, and they are not if they share clusters",
    instead = "any other `nuisance`"
  ),
  list(
    options = "two_way", with = "honest",
    why = "no division of the rows keeps both kinds of cluster whole",
    instead = "`selection = \"test\"` without `honest`, whose intervals allow for the search"
  ),
  list(
    options = "arms", with = c("ipw", "g"),
    why = "the paper defines its variance for two arms only", instead = "`estimator = \"dr\"`"
  ),
  list(
    options = "arms", with = "child",
    why = "refitting at every cut for every pair of arms gives many false splits",
    instead = "any other `nuisance`"
  ),
  list(
    options = "arms", with = "forest", why = "the forest judges a tree by one effect in each row",
    instead = "`selection = \"test\"` or `\"validation\"`"
  ),
  list(
    options = "ratio", with = "forest",
    why = "a forest's ratio is undefined wherever it predicts no events",
    instead = "`selection = \"test\"` or `\"validation\"`"
  )
)

#' The options in use, by their names in `conflicts`
#'
#' @inheritParams check_support
#' @noRd
chosen_options <- function(study, settings) {
  in_use <- c(
    estimand = settings$estimand != "ATE", weights = !is.null(study[["weights"]]),
    cluster = has_sampling_design(study), two_way = !is.null(study[["second_cluster"]]),
    honest = settings$honest > 0, arms = has_several_arms(study)
  )
  c(unlist(settings[c("estimator", "nuisance", "selection", "scale")]), names(which(in_use)))
}

#' Refuse options that do not combine
#'
#' @param study List from `read_study()`, or NULL to check the settings alone.
#' @param settings List from `check_settings()`.
#' @noRd
check_support <- function(study, settings) {
  chosen <- chosen_options(study, settings)
  for (conflict in conflicts) {
    if (any(conflict$options %in% chosen) && any(conflict$with %in% chosen)) {
      abort(
        "unsupported", option_labels[[intersect(conflict$options, chosen)[1]]],
        " cannot be used with ", option_labels[[intersect(conflict$with, chosen)[1]]], ": ",
        conflict$why, ". Use ", conflict$instead, "."
      )
    }
  }
  if (isTRUE(settings$control$repeats > 1) && !is.null(study) &&
    !is_cross_fitted(study, settings)) {
    abort("argument", "`repeats` repeats the cross-fitting, so it needs `nuisance = \"crossfit\"`.")
  }
  if (settings$estimand == "ATT" && is.null(target_arm(study, "ATT"))) {
    abort(
      "argument", "With several arms, `estimand = \"ATT\"` needs `treated`: the arm in whose rows ",
      "the effects are wanted, which is one of ", listing(in_quotes(arm_names(study)), 10), "."
    )
  }
  if (settings$scale == "ratio" && any(study$y < 0, na.rm = TRUE)) {
    abort(
      "outcome", "The outcome ", in_ticks(study$outcome$name), " has negative values, so a ratio ",
      "of its means has no meaning. Use `scale = \"difference\"`."
    )
  }
}

#' Whether any model is cross-fitted, so that it must be fitted again on other rows
#'
#' @inheritParams check_support
#' @noRd
is_cross_fitted <- function(study, settings) settings$nuisance == "crossfit" || anyNA(study$y)

# The conflicts, as a section of the help page.
support_table <- function() {
  rows <- vapply(conflicts, function(conflict) {
    sprintf(
      "| %s | %s | %s | %s |", toString(option_labels[conflict$options]),
      toString(option_labels[conflict$with]), conflict$why, conflict$instead
    )
  }, "")
  c(
    "@section What is refused:", "| option | with | because | use |", "| --- | --- | --- | --- |",
    rows
  )
}
