#' Estimate a tree's effects in other data
#'
#' Keeps the fit's subgroups, and fits its models and estimates its effects afresh on all rows of
#' `data`. Use it to confirm a tree in a second cohort, or to carry one through multiply imputed
#' data sets for `mice::pool()`.
#'
#' @param fit A fit from [cit()]. Ready predictions belong to its own rows, so it must have none.
#' @param data A data frame with the columns that the fit used, its weights and clusters included.
#'   The fit's `subset` is not applied to it. Levels that the fit never saw follow the larger child.
#' @param independent Logical: whether these rows took no part in choosing the tree. If so the
#'   intervals are valid, and `summary()` tests whether the effects differ. If not, as with imputed
#'   copies of the fit's own data, they are exploratory.
#' @return A fit of class `"cit"`. Its split statistics and p-values are still those of the rows
#'   that grew the tree.
#' @examples
#' set.seed(1)
#' fit <- cit(Y ~ ., cit_simulate(1000)$data, "A", nuisance = "crossfit", selection = "test")
#' summary(cit_refit(fit, cit_simulate(1000)$data))
#' @export
cit_refit <- function(fit, data, independent = TRUE) {
  fit <- check_fit(fit)
  if (missing(data)) abort("argument", "cit_refit() needs `data`.")
  independent <- check_flag(independent, "independent")
  study <- reread_study(fit, data, parent.frame())
  if (independent && identical(study[c("y", "arm")], fit$study[c("y", "arm")])) {
    message("These are the rows that chose the tree, so they are not taken as independent.")
    independent <- FALSE
  }
  settings <- with_clip(replace(fit$settings, c("honest", "safeguards"), list(0, TRUE)), study)
  check_support(study, settings)
  rows <- seq_along(study$y)
  models <- fit_ahead(study, settings, list(rows))

  fit$wording <- rule_wording(fit)
  fit$call$data <- plain_code(substitute(data))
  changed <- list(
    tree = route_new_levels(fit$tree, study), study = study, settings = settings,
    na.action = study$rows$na.action,
    parts = list(building = rows, validation = integer(), estimation = rows),
    predictions = models$predictions, completed = models$completed, heterogeneity = NULL,
    first_reported = fit$candidate, refit = list(independent = independent)
  )
  fit[names(changed)] <- changed
  report_effects(fit, models)
}
