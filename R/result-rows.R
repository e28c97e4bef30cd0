# What each row brings to its leaf's effect.

#' Each row's propensity, weight and score
#'
#' @param fit A `"cit"` object.
#' @return A list of numeric vectors, by row of the study. They are those behind the row's leaf, or
#'   for a row that only searched, those behind the overall effect. The `propensity` is not clipped.
#'   The g-formula has none, so it comes from the fit's `propensity` model.
#' @noRd
row_details <- function(fit) {
  study <- fit$study
  details_from <- function(data) {
    details <- fit_effects(fit, data, details = TRUE)[c("leaf_propensity", "leaf_score")]
    others <- setdiff(seq_along(study$y), reporting_rows(fit))
    if (length(others) == 0) {
      return(details)
    }
    overall <- core_effects(data, root_tree(), seq_along(study$y), TRUE, fit$settings$control)
    Map(function(own, all) replace(own, others, all[others]), details, overall[names(details)])
  }
  data <- fit_data(fit)
  details <- details_from(data)
  weighted <- details
  if (length(data$propensity) == 0) weighted <- details_from(weighting_data(study, data))
  propensity <- drop(weighted$leaf_propensity)
  list(
    propensity = propensity,
    weight = estimand_weights(propensity, study$arm, fit$settings) * (study[["weights"]] %||% 1),
    score = drop(details$leaf_score)
  )
}

#' The weights that make an arm stand for the estimand's population
#'
#' @param propensity Numeric vector, not clipped.
#' @param arm Integer vector.
#' @param settings List from `check_settings()`.
#' @noRd
estimand_weights <- function(propensity, arm, settings) {
  core_tilt(propensity, arm, settings$estimand, settings$control$clip)$balancing
}
