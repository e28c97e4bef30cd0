# The cases of the recommended call: `selection = "evidence"`.

#' @param case,target Strings.
#' @param data Data frame.
#' @param rounds,repeats Integers, as for `time_in_turn()`.
#' @param call Function: ours, which has that `name`.
rpart_row <- function(case, target, data, rounds, repeats = 1, call = recommended(data),
                      name = "recommended") {
  times <- time_in_turn(list(call, plain_tree(data)), rounds, repeats)
  ratio_row(paste0(case, ", ", name, " / rpart"), target, times[, 1], times[, 2])
}

recommended_small_rows <- function() {
  data <- make_data(1000, 6)
  support <- causalit::rhc
  names(support)[match(c("death30", "rhc"), names(support))] <- c("Y", "A")
  once <- function(case, target, data, rounds, repeats) {
    case <- paste0(case, ", `repeats = 1`")
    rpart_row(case, target, data, rounds, repeats, recommended(data, repeats = 1))
  }
  c(
    once("1,000 x 6", "none", data, 9, 20), rpart_row("1,000 x 6", "none", data, 5, 3),
    once("SUPPORT", "none", support, 5, 2), rpart_row("SUPPORT", "none", support, 3)
  )
}

grf_row <- function() {
  data <- make_data(4000, 20)
  x <- as.matrix(data[!names(data) %in% c("A", "Y")])
  forest <- function() grf::causal_forest(x, data$Y, data$A, num.threads = 2)
  ratio_row(
    "4,000 x 20: grf / recommended", "at least 20",
    drop(time_in_turn(list(forest), 1)), time_in_turn(list(recommended(data)), 5)
  )
}

#' Each arm is divided at random into two, of which one has an effect of its own
#'
#' @param data Data frame.
arms_row <- function(data) {
  second <- stats::rbinom(nrow(data), 1, stats::plogis(0.5 * data$X6))
  four <- replace(data, c("A", "Y"), list(factor(data$A + 2 * second), data$Y + second))
  times <- time_in_turn(list(recommended(four), recommended(data)), 3)
  ratio_row("100,000 x 20: four arms / two", "at most 4", times[, 1], times[, 2])
}

#' @param data Data frame.
design_row <- function(data) {
  weights <- exp(0.5 * stats::rnorm(nrow(data)))
  cluster <- sample.int(1000, nrow(data), replace = TRUE)
  with_design <- function() {
    causalit::cit(
      Y ~ ., data, "A",
      selection = "evidence", weights = weights, cluster = cluster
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
      selection = "evidence", horizon = 1
    )
  }
  loadNamespace("survival")
  times <- time_in_turn(list(censored, recommended(data$uncensored)), 5)
  memory <- function(...) peak_memory(..., selection = "evidence")[["added"]]
  case <- "100,000 x 20: censored / uncensored"
  c(
    ratio_row(paste0(case, ", time"), "at most 2", times[, 1], times[, 2]),
    ratio_row(
      paste0(case, ", memory"), "at most 3",
      memory(data$censored, horizon = 1, formula = formula), memory(data$uncensored), "MB"
    )
  )
}

#' @param sizes List from `measure_sizes()`.
recommended_large_rows <- function(sizes) {
  data <- sizes$data[[2]]
  c(
    grf_row(),
    against_rpart(sizes, 2, "recommended", "none"),
    rpart_row("100,000 x 20, on one thread", "none", data, 3, 1, recommended(data, threads = 1)),
    against_data(sizes, 2, "recommended", "at most 12"),
    rpart_row("100,000 x 20, binary outcome", "none", with_binary_outcome(data), 5),
    against_rpart(sizes, 3, "recommended", "none"),
    against_data(sizes, 3, "recommended", "at most 8"),
    rpart_row("20,000 x 500 sparse codes", "at most 2", make_claims(2e4, 500), 3),
    against_smaller(sizes, 2, "recommended", "at most 12"),
    against_smaller(sizes, 3, "recommended", "at most 12"),
    against_one_thread(sizes, "recommended", "at least 1.7"),
    design_row(data),
    arms_row(data),
    censoring_rows(data)
  )
}
