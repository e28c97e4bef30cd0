# The benchmark's rows for ensembles.

#' @param data Data frame.
fit_with_ensemble <- function(data) causalit::cit_ensemble(recommended(data)())

#' An effect that has a line, a wave and a product, so that the ensemble has work to do
#'
#' @param rows Integer.
make_graded <- function(rows) {
  data <- make_data(rows, 20)
  data$Y <- data$Y + data$A * (data$X1 + sin(2 * data$X7) + data$X8 * data$X9)
  data
}

ensemble_grf_row <- function() {
  data <- make_graded(4000)
  x <- as.matrix(data[!names(data) %in% c("A", "Y")])
  forest <- function() grf::causal_forest(x, data$Y, data$A, num.threads = 2)
  ratio_row(
    "4,000 x 20: grf / fit and ensemble", "at least 10",
    drop(time_in_turn(list(forest), 1)), time_in_turn(list(function() fit_with_ensemble(data)), 3)
  )
}

ensemble_rows <- function() {
  data <- make_graded(1e5)
  times <- time_in_turn(list(function() fit_with_ensemble(data), recommended(data)), 3)
  memory <- peak_memory(data, selection = "evidence", then = causalit::cit_ensemble)
  # A faint effect leaves the trees some weight, and they are the slowest members to predict with.
  faint <- make_data(4000, 20)
  faint$Y <- stats::rnorm(4000)
  ensemble <- fit_with_ensemble(faint)
  million <- make_data(1e6, 20)
  predicting <- time_in_turn(rounds = 1, list(
    function() stats::predict(ensemble, million), recommended(million)
  ))
  c(
    ensemble_grf_row(),
    ratio_row("100,000 x 20: fit and ensemble / fit", "at most 5", times[, 1], times[, 2]),
    ratio_row(
      "100,000 x 20, fit and ensemble: peak memory / data frame", "at most 15",
      memory[["peak"]], as.double(utils::object.size(data)) / 1e6, "MB"
    ),
    ratio_row(
      "1,000,000 x 20: an ensemble's predictions / fit", "at most 1",
      predicting[, 1], predicting[, 2]
    )
  )
}
