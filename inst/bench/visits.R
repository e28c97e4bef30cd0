# The benchmark's rows for long data.

#' Twelve visits each, at which all 20 covariates change
#'
#' About a third of the people switch treatment, and a fifth of the outcomes are censored.
#'
#' @param people Integer.
make_visits <- function(people) {
  data <- make_data(12 * people, 20)
  data$id <- rep(seq_len(people), each = 12)
  data$start <- rep(0:11, people)
  data$stop <- data$start + 1
  switched <- data$start > 0 & stats::runif(nrow(data)) < stats::plogis(data$X1 - 3.7)
  first_switch <- which(switched)[match(data$id, data$id[switched])]
  is_off <- (seq_len(nrow(data)) >= first_switch) %in% TRUE
  data$A <- abs(data$A[match(data$id, data$id)] - is_off)
  # Everyone keeps their twelve rows, so events and censoring fall in the last.
  last <- data$start == 11
  data$status <- as.integer(last & data$Y > stats::quantile(data$Y, 0.7))
  early <- last & stats::runif(nrow(data)) < stats::plogis(data$X2 - 1)
  data$stop[early] <- 11 + stats::runif(sum(early))
  data[names(data) != "Y"]
}

visits_rows <- function() {
  formula <- survival::Surv(start, stop, status) ~ .
  # One draw of the folds is the default for the larger study. More would flatter its ratio.
  arguments <- list(
    selection = "evidence", id = "id", strategy = "sustained", horizon = 12,
    repeats = 1
  )
  sustained <- function(data) {
    function() do.call(causalit::cit, c(list(formula, quote(data), "A"), arguments))
  }
  data <- make_visits(1e5)
  loadNamespace("survival")
  times <- time_in_turn(rounds = 1, list(
    sustained(data), recommended(make_data(1.2e6, 20)), sustained(make_visits(1e4))
  ))
  memory <- do.call(peak_memory, c(list(data, formula = formula), arguments))[["peak"]]
  case <- "100,000 people x 12 visits x 20"
  c(
    ratio_row(paste(case, "/ 1,200,000 rows"), "at most 3", times[, 1], times[, 2]),
    ratio_row(paste(case, "/ 10,000 people"), "at most 12", times[, 1], times[, 3]),
    ratio_row(
      paste0(case, ": peak memory / data frame"), "at most 8",
      memory, as.double(utils::object.size(data)) / 1e6, "MB"
    )
  )
}
