# The benchmark's rows for `selection = "test"`, doses, instruments and projections.

cuts_row <- function(case, target, data, rounds, calls = 1, ...) {
  rpart_row(case, target, data, rounds, calls, cuts_only(data, ...), "`\"test\"`")
}

cuts_small_row <- function() {
  cuts_row("1,000 x 6, `repeats = 1`", "at most 3", make_data(1000, 6), 9, 20, repeats = 1)
}

#' @param data Data frame of 100,000 rows.
cuts_large_rows <- function(data) {
  c(
    cuts_row("100,000 x 20, on one thread", "at most 1", data, 5, threads = 1),
    cuts_row("100,000 x 20, binary outcome", "at most 1.2", with_binary_outcome(data), 5)
  )
}

#' @inheritParams cuts_large_rows
other_rows <- function(data) {
  size <- nrow(data)
  dose <- data$A + exp(0.3 * data$X1 + 0.5 * stats::rnorm(size))
  dosed <- replace(
    data, c("A", "Y"), list(dose, data$Y + (dose - data$A) * (2 + 3 * (data$X4 > 0)))
  )
  offered <- cbind(data, Z = abs(data$A - stats::rbinom(size, 1, 0.15)))
  times <- time_in_turn(rounds = 3, list(
    recommended(data), recommended(dosed, dose = TRUE), recommended(offered, instrument = "Z")
  ))
  c(
    ratio_row("100,000 x 20: a dose / two arms", "at most 2", times[, 2], times[, 1]),
    ratio_row("100,000 x 20: an instrument / two arms", "at most 2", times[, 3], times[, 1]),
    projection_rows(cbind(data, site = factor(sample(300, size, TRUE))))
  )
}

#' @param data Data frame with a `site`.
projection_rows <- function(data) {
  project <- function(fit) causalit::cit_projection(fit, ~ site + X1)
  environment(project) <- globalenv()
  fit <- recommended(data)()
  times <- time_in_turn(list(function() project(fit), recommended(data)), 3)
  memory <- peak_memory(data, selection = "evidence", then = project)[["peak"]]
  case <- "100,000 rows, a projection on 300 levels and a slope"
  c(
    ratio_row(paste(case, "/ the fit"), "at most 3", times[, 1], times[, 2]),
    ratio_row(paste0(case, ": peak memory / 500 MB"), "at most 1", memory, 500, "MB")
  )
}
