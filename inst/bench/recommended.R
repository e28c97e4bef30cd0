# The cases of the recommended call: `nuisance = "crossfit", selection = "test"`.

#' @param case,target Strings.
#' @param data Data frame.
#' @param rounds,repeats Integers, as for `time_in_turn()`.
rpart_row <- function(case, target, data, rounds, repeats = 1) {
  times <- time_in_turn(list(recommended(data), plain_tree(data)), rounds, repeats)
  ratio_row(paste0(case, ", recommended / rpart"), target, times[, 1], times[, 2])
}

recommended_small_rows <- function() {
  rpart_row("1,000 x 6", "at most 20", make_data(1000, 6), 9, 20)
}

#' @param sizes List from `measure_sizes()`.
grf_row <- function(sizes) {
  data <- sizes$data[[1]]
  x <- as.matrix(data[!names(data) %in% c("A", "Y")])
  forest <- function() grf::causal_forest(x, data$Y, data$A, num.threads = 2)
  ratio_row(
    "10,000 x 20: grf / recommended", "at least 100",
    drop(time_in_turn(list(forest), 1)), sizes$times[[1]][, "recommended"]
  )
}

#' @param data Data frame.
design_row <- function(data) {
  weights <- exp(0.5 * stats::rnorm(nrow(data)))
  cluster <- sample.int(1000, nrow(data), replace = TRUE)
  with_design <- function() {
    causalit::cit(
      Y ~ ., data, "A",
      nuisance = "crossfit", selection = "test", weights = weights, cluster = cluster
    )
  }
  times <- time_in_turn(list(with_design, recommended(data)), 5)
  ratio_row(
    "100,000 x 20: weights and 1,000 clusters / neither", "at most 1.5", times[, 1], times[, 2]
  )
}

#' @param data Data frame.
censoring_rows <- function(data) {
  data <- with_event_times(data)
  formula <- survival::Surv(time, status) ~ .
  censored <- function() {
    causalit::cit(
      formula, data$censored, "A",
      nuisance = "crossfit", selection = "test", horizon = 1
    )
  }
  loadNamespace("survival")
  times <- time_in_turn(list(censored, recommended(data$uncensored)), 5)
  memory <- function(...) peak_memory(..., nuisance = "crossfit", selection = "test")[["added"]]
  case <- "100,000 x 20: censored / uncensored"
  c(
    ratio_row(paste0(case, ", time"), "at most 3", times[, 1], times[, 2]),
    ratio_row(
      paste0(case, ", memory"), "at most 3",
      memory(data$censored, horizon = 1, formula = formula), memory(data$uncensored), "MB"
    )
  )
}

#' @inheritParams grf_row
recommended_large_rows <- function(sizes) {
  data <- sizes$data[[2]]
  c(
    grf_row(sizes),
    against_rpart(sizes, 2, "recommended", "at most 5"),
    against_data(sizes, 2, "recommended", "at most 12"),
    rpart_row("100,000 x 20, binary outcome", "at most 8", with_binary_outcome(data), 5),
    against_rpart(sizes, 3, "recommended", "at most 1"),
    against_data(sizes, 3, "recommended", "at most 8"),
    rpart_row("20,000 x 500 sparse codes", "at most 2", make_claims(2e4, 500), 3),
    against_smaller(sizes, 2, "recommended", "at most 12"),
    against_smaller(sizes, 3, "recommended", "at most 12"),
    against_one_thread(sizes, "recommended", "at least 1.7"),
    design_row(data),
    censoring_rows(data)
  )
}
