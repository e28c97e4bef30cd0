#' A tree's effects at several horizons
#'
#' Keeps the subgroups of a fit to a `Surv()` outcome, and estimates their effects at other times:
#' say at 1, 3 and 5 years for a tree that was grown at 5. The measure, the estimand, the rows and
#' the propensities are the fit's. The models of the outcome and of censoring are fitted afresh for
#' each horizon.
#'
#' @section The intervals:
#' Each holds for its own horizon. At the fit's, the rows are those of [subgroups()]. At others the
#' intervals cannot allow for the search, so they are exploratory unless other rows chose the tree.
#'
#' @inheritParams subgroups
#' @param fit A fit from [cit()] to a `Surv()` outcome. Ready predictions of the outcome belong to
#'   one horizon, so it must have none.
#' @param horizons Numeric vector: times in the unit of the outcome, earlier or later than the fit's
#'   `horizon`. It may be a `difftime` if the outcome's times are.
#' @return A data frame with the rows of [subgroups()] for each horizon, each subgroup's together
#'   and in order of time. Its further columns are `horizon`, and the kind of `intervals`.
#' @seealso [causalit-censoring] for the method and an example.
#' @export
cit_horizons <- function(fit, horizons, level = 0.95, labels = FALSE, adjust = TRUE,
                         contrasts = c("reference", "pairwise")) {
  fit <- with_adjust(check_fit(fit), adjust)
  contrasts <- check_contrasts(contrasts)
  check_level(level)
  if (missing(horizons)) abort("argument", "cit_horizons() needs `horizons`.")
  horizons <- read_horizons(fit, horizons)
  study <- study_with_learners(fit, parent.frame())
  tables <- warning_once(lapply(horizons, function(horizon) {
    is_own <- horizon == study$follow_up$horizon
    if (!is_own) {
      moved <- with_horizon(study, horizon)
      fit <- estimate_again(fit, moved, parts = fit$parts, kept = "propensity")
    }
    table <- subgroups(fit, level, labels = labels, adjust = adjust, contrasts = contrasts)
    keys <- names(table) %in% c("node", "rule")
    cbind(table[keys], horizon = horizon, table[!keys], intervals = interval_kind(fit))
  }))
  interleaved(tables)
}

# Check `horizons`, before any model is fitted. Returns a numeric vector, sorted, in the unit of the
# times.
read_horizons <- function(fit, horizons) {
  study <- fit$study
  check_timed(study, "cit_horizons()")
  used <- study$models[estimators[[fit$settings$estimator]]$models]
  if (identical(used$outcome$kind, "ready")) {
    abort(
      "unsupported", "The fit's `outcome` was given as predictions, which belong to its own ",
      "horizon. Fit again with a formula or a learner."
    )
  }
  is_time <- is.numeric(horizons) || inherits(horizons, "difftime")
  if (!is_time || length(horizons) == 0 || !all(is.finite(horizons) & horizons > 0)) {
    refuse(horizons, "horizons", "one or more times above 0")
  }
  sort(unique(vapply(seq_along(horizons), function(i) {
    with_horizon(study, horizons[i])$follow_up$horizon
  }, 0)))
}
