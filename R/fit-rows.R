# What each row brings to its leaf's effect.

# Each row's propensity, weight and score. Returns a list, by row of the study. They are those
# behind the row's leaf, or for a row that only searched, those behind the overall effect. `chances`
# has a column for each arm, and `propensity` is that of the contrast's `arm`. They are not clipped.
# The g-formula has none, so they come from the fit's `propensity` model.
row_details <- function(fit) {
  study <- fit$study
  details_from <- function(data) {
    details <- fit_effects(fit, data, details = TRUE)[c("leaf_chances", "leaf_score")]
    others <- !seq_along(study$y) %in% reporting_rows(fit)
    if (!any(others)) {
      return(details)
    }
    overall <- core_effects(data, root_tree(), seq_along(study$y), TRUE, fit$settings$control)
    Map(function(own, all) {
      if (nrow(own) > 0) own[others, ] <- all[others, ]
      own
    }, details, overall[names(details)])
  }
  data <- fit_data(fit)
  details <- details_from(data)
  weighted <- details
  if (length(data$propensity) == 0) weighted <- details_from(weighting_data(study, data))
  chances <- weighted$leaf_chances
  list(
    propensity = chances[, fit$contrast[["arm"]] + 1L], chances = chances,
    weight = row_tilt(chances, study$arm, study, fit$settings)$balancing * row_weights(study),
    score = drop(details$leaf_score)
  )
}
