# What each row brings to its leaf's effect.

# Each row's propensity, weight and score. Returns a list, by row of the study. They are those
# behind the row's leaf, or for a row that only searched, those behind the overall effect. `chances`
# has a column for each arm, and `propensity` is that of the contrast's `arm`. They are not clipped.
# The g-formula has none, so they come from the fit's `propensity` model.
row_details <- function(fit) {
  study <- fit$study
  details_from <- function(data) {
    details_of <- function(groups) {
      effects <- treatment_of(study)$effects(data, groups, TRUE, fit$settings$control)
      effects[names(effects) %in% c("chances", "score")]
    }
    details <- details_of(node_groups(fit))
    others <- !seq_along(study$y) %in% reporting_rows(fit)
    if (!any(others)) {
      return(details)
    }
    Map(function(own, all) {
      if (nrow(own) > 0) own[others, ] <- all[others, ]
      own
    }, details, details_of(all_together(seq_along(study$y))))
  }
  data <- fit_data(fit)
  details <- details_from(data)
  if (!treatment_of(study)$has_propensities) {
    return(list(score = drop(details$score)))
  }
  weighted <- details
  if (length(data$propensity) == 0) weighted <- details_from(weighting_data(study, data))
  chances <- weighted$chances
  list(
    propensity = chances[, fit$contrast[["arm"]] + 1L], chances = chances,
    weight = row_tilt(chances, study$arm, study, fit$settings)$balancing * score_weights(study),
    score = drop(details$score)
  )
}
