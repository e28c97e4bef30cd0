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
#'   copies of the fit's own data, they are exploratory. So they are, with a message, if `data` is
#'   seen to have rows that chose the tree, in any order.
#' @return A fit of class `"cit"`. Its split statistics and p-values are still those of the rows
#'   that grew the tree.
#' @examples
#' set.seed(1)
#' fit <- cit(Y ~ ., cit_simulate(1000)$data, "A", nuisance = "crossfit", selection = "test")
#' summary(cit_refit(fit, cit_simulate(1000)$data))
#' @export
cit_refit <- function(fit, data, independent = TRUE) {
  fit <- check_verb(check_fit(fit), "cit_refit")
  if (missing(data)) abort("argument", "cit_refit() needs `data`.")
  independent <- check_flag(independent, "independent")
  study <- reread_study(fit, data, parent.frame())
  tree <- route_new_levels(fit, study)
  if (independent && has_rows_of(fit, study)) {
    message("These data have rows that chose the tree, so they are not taken as independent.")
    independent <- FALSE
  }
  settings <- replace(fit$settings, c("honest", "safeguards", "wald_tests"), list(0, TRUE, NULL))
  settings <- with_clip(settings, study)
  check_support(study, settings)

  fit$wording <- rule_wording(fit)
  fit$call$data <- plain_code(substitute(data))
  changed <- list(
    tree = tree, na.action = study$rows$na.action, heterogeneity = NULL,
    first_reported = fit$candidate, refit = list(independent = independent)
  )
  estimate_again(replace(fit, names(changed), changed), study, settings)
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
