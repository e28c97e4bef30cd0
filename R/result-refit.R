#' Estimate a tree's effects in other data, or on another outcome
#'
#' Keeps the fit's subgroups, and fits its models and estimates its effects afresh on all rows of
#' `data`. Use it to confirm a tree in a second cohort, or to carry one through multiply imputed
#' data sets for `mice::pool()`.
#'
#' @section Another outcome:
#' With `response`, the effects are on that outcome. A *negative control* is one that the treatment
#' cannot affect, so an effect on it is a sign of confounding. Given the fit's own data, only the
#' fit's rows are used. The overall effect's interval is valid. The subgroups' are exploratory,
#' since outcomes may be related, unless the fit is honest (its held-out rows are used again), or
#' the rows are new and you give `independent = TRUE`.
#'
#' @param fit A fit from [cit()]. Ready predictions belong to its own rows, so it must have none.
#' @param data A data frame with the columns that the fit used, its weights and clusters included.
#'   The fit's `subset` is not applied to it. Levels that the fit never saw follow the larger child.
#' @param independent Logical: whether these rows took no part in choosing the tree. If so the
#'   intervals are valid, and `summary()` tests whether the effects differ. If not, as with imputed
#'   copies of the fit's own data, they are exploratory. So they are, with a message, if `data` is
#'   seen to have rows that chose the tree, in any order.
#' @param response Another outcome: a column's name, quoted or bare, or code such as
#'   `Surv(time, status)`. A rate's offset is kept.
#' @param event,family,horizon,measure,scale For `response`, as in [cit()]. The last three are the
#'   fit's by default.
#' @return A fit of class `"cit"`. Its split statistics and p-values are still those of the rows
#'   that grew the tree.
#' @examples
#' set.seed(1)
#' fit <- cit(Y ~ ., cit_simulate(1000)$data, "A", selection = "evidence")
#' summary(cit_refit(fit, cit_simulate(1000)$data))
#' @export
cit_refit <- function(fit, data, independent = TRUE, response = NULL, event = NULL, family = NULL,
                      horizon = NULL, measure = NULL, scale = NULL) {
  fit <- check_verb(check_fit(fit), "cit_refit")
  if (missing(data)) abort("argument", "cit_refit() needs `data`.")
  said <- if (!missing(independent)) check_flag(independent, "independent")
  env <- parent.frame()
  response <- read_response(substitute(response), response, as_columns(data, "data"), env)
  options <- list(
    event = event, family = check_family(family), horizon = horizon,
    measure = if (!is.null(measure)) check_choice(measure, "measure", c("risk", "rmst", "rmtl"))
  )
  settings <- replace(fit$settings, c("safeguards", "wald_tests"), list(TRUE, NULL))
  if (is.null(response)) {
    for (name in names(Filter(length, c(options, list(scale = scale))))) {
      abort("argument", in_ticks(name), " serves only `response`.")
    }
    found <- refit_data(fit, data, independent, env)
  } else {
    settings$scale <- check_choice(scale %||% settings$scale, "scale", c("difference", "ratio"))
    found <- refit_response(
      replace(fit, "settings", list(settings)), data, response, options, said, env
    )
    if (called_name(fit$call$formula) == "~") fit$call$formula[[2]] <- response$expression
  }
  study <- found$study
  if (is.null(found$parts)) settings$honest <- 0
  settings <- with_clip(settings, study)
  check_support(study, settings)

  fit$wording <- rule_wording(fit)
  fit$versions <- software_versions(fit)
  fit$call$data <- plain_code(substitute(data))
  changed <- list(
    tree = route_new_levels(fit, study), na.action = study$rows$na.action, heterogeneity = NULL,
    first_reported = if (is.null(found$parts)) fit$candidate else fit$first_reported,
    refit = found$refit
  )
  estimate_again(replace(fit, names(changed), changed), study, settings, found$parts)
}

# The `study` of other data, and what the `refit` records of them.
refit_data <- function(fit, data, independent, env) {
  study <- reread_study(fit, data, env)
  if (independent && has_rows_of(fit, study)) {
    note_dependence()
    independent <- FALSE
  }
  refit <- list(independent = independent)
  refit$grown_for <- fit[["refit"]]$grown_for
  list(study = study, refit = refit)
}

# A fit's tree, in which new levels go to the larger child of each split, as in `predict()`.
route_new_levels <- function(fit, study) {
  tree <- fit$tree
  for (j in sort(unique(tree$variable))) {
    name <- names(study$covariates)[j]
    known <- fit$study$covariates[[j]]$levels
    added <- setdiff(study$covariates[[j]]$levels, known)
    if (length(added) == 0) next
    if (study$covariates[[j]]$kind == "ordered") check_no_new_ranks(added, known, name)
    warn_of_new_levels(added, name)
    for (i in which(tree$variable == j & lengths(tree$left_levels) > 0)) {
      tree$left_levels[[i]] <- c(tree$left_levels[[i]], rep(tree$unseen_left[i], length(added)))
    }
  }
  tree
}
