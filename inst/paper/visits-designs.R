# People followed for a year, whose severity follows the treatment and drives both switching and
# dropping out. Sick controls start the treatment, the treated stop it when well, and the sick drop
# out. So censoring at the switch flatters the control arm.

#' @param n Integer.
draw_normal_people <- function(n) {
  people <- as.data.frame(matrix(stats::rnorm(5 * n), n))
  stats::setNames(people, c("X1", "X2", "X3", "X4", "severity"))
}

#' Real covariates: skewed, tied and correlated
#'
#' @param n Integer.
draw_real_people <- function(n) {
  numbers <- Filter(function(x) is.numeric(x) && length(unique(x)) > 20, causalit::rhc)
  numbers <- Filter(Negate(anyNA), numbers)[1:5]
  people <- as.data.frame(scale(numbers))[sample.int(nrow(numbers), n, replace = TRUE), ]
  stats::setNames(data.frame(people, row.names = NULL), c("X1", "X2", "X3", "X4", "severity"))
}

#' Simulate long data
#'
#' @param n,periods Integers: the people, and their visits in the year.
#' @param effect String. With `"none"`, the treatment lowers the measured severity and nothing
#'   else. With `"subgroup"` it lowers the hazard through the severity, and more where `X4 > 0`.
#' @param irregular Logical: whether visits are at random times, with dropping out between them.
#' @param rate Number: the usual hazard of the event.
#' @param measured Logical: whether the outcome is `Y`, at each visit, in place of an event.
#' @param draw_people Function of `n`.
#' @param forced NULL, or 0 or 1: the arm that everyone stays on, with no dropping out.
#' @return A data frame with a row for each visit.
draw_visits <- function(n, periods, effect = "none", irregular = FALSE, rate = 0.3,
                        measured = FALSE, draw_people = draw_normal_people, forced = NULL) {
  now <- data.frame(id = seq_len(n), draw_people(n), start = 0)
  now$first_severity <- now$illness <- now$severity
  now$A <- stats::rbinom(n, 1, stats::plogis(0.4 * now$X1 + 0.4 * now$severity))
  if (!is.null(forced)) now$A <- forced
  now$first <- now$A
  now$relief <- 0
  # A chance for each quarter, spread over its visits.
  happens <- function(logit, width) {
    is.null(forced) & stats::runif(length(logit)) > stats::plogis(-logit)^(4 * width)
  }
  rows <- list()
  while (nrow(now) > 0) {
    size <- nrow(now)
    visit <- length(rows) + 1
    next_visit <- visit / periods
    if (irregular) next_visit <- now$start + stats::runif(size, 0.4, 1.6) / periods
    width <- next_visit - now$start
    cause <- if (effect == "none") now$illness else now$severity
    benefit <- if (effect == "none") 0 else now$A * (now$X4 > 0)
    hazard <- rate * exp(0.9 * pmin(cause, 4) + 0.3 * now$X2 - 1.3 * benefit)
    event <- if (measured) Inf else now$start + stats::rexp(size, hazard)
    now$Y <- cause + 0.3 * now$X2 + stats::rnorm(size, sd = 0.5)
    leaves <- happens(-2.9 + 0.7 * now$severity + 0.2 * now$X3, width)
    followed <- next_visit - if (irregular) leaves * stats::runif(size) * width else 0
    now$stop <- pmin(event, followed)
    now$status <- as.integer(event <= followed)
    rows[[visit]] <- now

    memory <- 0.6^(4 * width)
    now$illness <- memory * now$illness + sqrt(1 - memory^2) * stats::rnorm(size)
    now$relief <- memory * now$relief + (1 - memory) * 0.6 * now$A * (1 + measured * benefit)
    now$severity <- now$illness - now$relief
    switches <- now$A == now$first & happens(-2.1 + (1 - 1.8 * now$A) * now$severity, width)
    now$A[switches] <- 1 - now$A[switches]
    now$start <- next_visit
    now <- now[now$status == 0 & !leaves & next_visit < 1 + measured * 1e-8, ]
  }
  times <- if (measured) c("start", "Y") else c("start", "stop", "status")
  columns <- c("id", times, "A", "X1", "X2", "X3", "X4", "first_severity", "severity")
  list2DF(lapply(stats::setNames(nm = columns), function(name) unlist(lapply(rows, `[[`, name))))
}

#' The effect of staying on the treatment for the year
#'
#' @param ... Arguments of `draw_visits()`, but for `n`.
sustained_effect <- function(...) {
  if (!identical(list(...)$effect, "subgroup")) {
    return(0)
  }
  means <- vapply(0:1, function(arm) {
    mean(vapply(1:10, function(part) {
      set.seed(part)
      data <- draw_visits(40000, ..., forced = arm)
      if (is.null(data$status)) {
        return(mean(data$Y[data$start == 1]))
      }
      sum(data$status[data$stop <= 1]) / 40000
    }, 0))
  }, 0)
  diff(means)
}
