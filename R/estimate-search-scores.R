# The scores that a test searches in, for whatever else asks how the effect varies with the split
# variables. They serve a fit with any `selection`, if it has both models.

# The core's data with the search's weights, as learnt on `rows`. Make it once for all pairs.
# `by_noise`: whether noisy rows count less, by a weight that depends on the split variables alone.
searched_data <- function(fit, rows = seq_along(fit$study$y),
                          by_noise = fit$settings$selection == "evidence") {
  data <- with_search_weights(fit_data(fit), working_study(fit), fit$settings, rows, by_noise)
  replace(data, "searched_rows", list(rows))
}

# Returns a list: `z` and `v` for each row, which are 0 outside the pair's arms and the rows
# searched. Among rows that share their split variables, the ratio of their sums is the estimand's
# difference. Across such rows it is a weighted mean of those, and not the estimand's.
# `data = fit_data(fit)` gives the plain overlap scores.
search_scores <- function(fit, pair = fit$contrast, data = searched_data(fit)) {
  rows <- data[["searched_rows"]] %||% seq_along(fit$study$y)
  scores <- core_search_scores(data, rows, pair[["arm"]], pair[["versus"]], fit$settings$control)
  list(z = scores[, 2] - scores[, 1], v = scores[, 3])
}
