#' Which options work together
#'
#' The recommended call, `nuisance = "crossfit", selection = "test"`, takes every kind of study:
#' several arms, estimands, ratios, weights, clusters, surveys, censored or missing outcomes and
#' several rows per person, alone or together. This page lists what [cit()] and the functions that
#' take a fit cannot do. Each is an error that gives the reason. [causalit-data] lists the mistakes
#' in data that are refused.
#'
#' @eval support_table()
#' @section Outcomes, designs and models that are refused:
#' | what | because | use |
#' | --- | --- | --- |
#' | a dose, or over 10 arms | effects compare a few arms | `cut()` or `factor()` |
#' | a ratio, of an outcome with negative values | it has no meaning | a difference |
#' | a `family` with another link | effects are differences or ratios of means | `scale` |
#' | left or interval censoring | only right censoring is modelled | |
#' | `Surv(start, stop, status)` without `id` | late entry is not modelled | `id`, for visits |
#' | `"rmst"` with competing events | one cause's time ends at another's | `measure = "rmtl"` |
#' | `Surv()` with `missing_outcome = "adjust"` | censoring is always adjusted for | the default |
#' | `strata` with two-way clusters | no variance covers both | the first-stage units |
#' | a design with `weights`, `cluster` or `strata` | the design has its own | one or the other |
#' | a design whose data are in a database | its rows cannot be read | a data frame |
#' | `offset()`, `strata()`, `s()` and the like | they are not covariates | [cit()]'s arguments |
#' | `weights` with a [learner()] that takes none | it would ignore them | `fit(x, y, weights)` |
#' | `weights` with ranger's own `case.weights` or `inbag` | they would clash | `weights` alone |
#'
#' @section Arguments that need another:
#' | argument | needs |
#' | --- | --- |
#' | a [learner], or ready predictions of the outcome | `nuisance = "crossfit"` |
#' | `repeats` above 1 | `nuisance = "crossfit"`, or censored or missing outcomes |
#' | `horizon` | a `Surv()` outcome, or `id` |
#' | `measure` | a `Surv()` outcome |
#' | `censoring` | a `Surv()` outcome, `id`, or `missing_outcome = "adjust"` |
#' | `time`, `strategy` | `id` |
#' | with several arms, `estimand = "ATT"` | `treated`, which serves nothing else |
#'
#' @section What is refused after the fit:
#' | call | on | because |
#' | --- | --- | --- |
#' | the bootstrap of [confint.cit()] | a survey design | its draws would ignore the design |
#' | the same, with `adjust = TRUE` | any fit | it keeps the tree fixed |
#' | [cit_refit()] | ready predictions | they belong to the fit's own rows |
#' | [cit_horizons()] | ready predictions of the outcome | they belong to one horizon |
#' | [cit_ensemble()], [cit_projection()] | a ratio | they model differences |
#' | [cit_policy()] with `minimum` | a ratio | `minimum` is a difference |
#' | [cit_ensemble()], [cit_policy()] | two-way clusters | no folds keep both kinds whole |
#' | the same | an arm with under ten rows or clusters | every fold needs every arm |
#' | an ensemble's `predict()`, for intervals | any fit | none would be valid for one person |
#' | [prune()][prune.cit] with `lambda` | a tree not chosen by validation | no rows were held out |
#' | [as_rpart()], without `contrast` | several arms | it holds one effect for each node |
#' @name causalit-options
NULL

option_labels <- c(
  ipw = "`estimator = \"ipw\"`", g = "`estimator = \"g\"`", child = "`nuisance = \"child\"`",
  crossfit = "`nuisance = \"crossfit\"`", forest = "`selection = \"forest\"`",
  test = "`selection = \"test\"`", estimand = "`estimand` other than \"ATE\"",
  ratio = "`scale = \"ratio\"`", weights = "`weights`",
  cluster = "`cluster`, `strata` or a survey design", two_way = "two-way clusters",
  honest = "`honest`", arms = "a `treatment` with more than two arms",
  additive = "`learner_additive()`"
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
    options = "arms", with = "additive", why = "its penalties are built for one contrast",
    instead = "`learner_boosted(products = 0, trees = 0)`, which is additive too"
  ),
  list(
    options = "ratio", with = "forest",
    why = "a forest's ratio is undefined wherever it predicts no events",
    instead = "`selection = \"test\"` or `\"validation\"`"
  )
)

# The options in use, by their names in `conflicts`.
chosen_options <- function(study, settings) {
  in_use <- c(
    estimand = settings$estimand != "ATE", weights = !is.null(study[["weights"]]),
    cluster = has_sampling_design(study), two_way = !is.null(study[["second_cluster"]]),
    honest = settings$honest > 0, arms = has_several_arms(study),
    additive = "additive" %in% vapply(study$models, `[[`, "", "kind")
  )
  c(unlist(settings[c("estimator", "nuisance", "selection", "scale")]), names(which(in_use)))
}

# Refuse options that do not combine.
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
    abort(
      "argument", "`repeats` repeats the cross-fitting, so it needs `nuisance = \"crossfit\"`, or ",
      "outcomes that are censored or missing."
    )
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

# Whether any model is cross-fitted, so that it must be fitted again on other rows.
is_cross_fitted <- function(study, settings) settings$nuisance == "crossfit" || anyNA(study$y)

# The conflicts, as a section of the help page.
support_table <- function() {
  either <- function(options) paste(option_labels[options], collapse = " or ")
  items <- vapply(conflicts, function(conflict) {
    sprintf(
      "* %s **with** %s: %s. Use %s.", toString(option_labels[conflict$options]),
      either(conflict$with), conflict$why, conflict$instead
    )
  }, "")
  c("@section Options that do not combine:", items)
}
