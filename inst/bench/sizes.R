# The measurements at 10,000, 100,000 and 1,000,000 rows.

#' Time and weigh the calls that are tried at three sizes. They share rpart's slow timings.
#'
#' @return A list of lists by size: the `data`, `times` and `megabytes`.
measure_sizes <- function() {
  data <- lapply(c("10,000" = 1e4, "100,000" = 1e5, "1,000,000" = 1e6), make_data, 20)
  arguments <- list(
    root = list(nuisance = "root"), node = list(),
    recommended = list(selection = "evidence")
  )
  times <- Map(function(data, rounds, repeats) {
    with_threads <- function(threads) {
      lapply(arguments, function(given) do.call(ours, c(list(data, threads = threads), given)))
    }
    calls <- c(with_threads(2), rpart = plain_tree(data))
    time_in_turn(c(calls, alone = if (nrow(data) == 1e5) with_threads(1)), rounds, repeats)
  }, data, c(7, 7, 1), c(5, 1, 1))
  megabytes <- lapply(data, function(data) {
    vapply(arguments, function(given) do.call(peak_memory, c(list(data), given)), numeric(2))
  })
  list(data = data, times = times, megabytes = megabytes)
}

#' Rows of the table, from the measurements at three sizes
#'
#' @param sizes List from `measure_sizes()`.
#' @param size Integer: which of them.
#' @param call String: "root", "node" or "recommended".
#' @param target String.
against_rpart <- function(sizes, size, call, target) {
  case <- sprintf("%s x 20, %s / rpart", names(sizes$data)[size], call_names[[call]])
  ratio_row(case, target, sizes$times[[size]][, call], sizes$times[[size]][, "rpart"])
}

#' @rdname against_rpart
against_data <- function(sizes, size, call, target) {
  ratio_row(
    sprintf("%s x 20, %s: peak memory / data frame", names(sizes$data)[size], call_names[[call]]),
    target, sizes$megabytes[[size]]["peak", call],
    as.double(utils::object.size(sizes$data[[size]])) / 1e6, "MB"
  )
}

#' @rdname against_rpart
#' @param measure String: "time" or "memory".
against_smaller <- function(sizes, size, call, target, measure = "time") {
  values <- lapply(size - 0:1, function(i) {
    switch(measure,
      time = stats::median(sizes$times[[i]][, call]),
      memory = sizes$megabytes[[i]]["added", call]
    )
  })
  rows <- paste(names(sizes$data)[size - 0:1], collapse = " / ")
  case <- sprintf("%s rows, %s: %s", rows, call_names[[call]], measure)
  ratio_row(case, target, values[[1]], values[[2]], if (measure == "time") "s" else "MB")
}

#' @rdname against_rpart
against_one_thread <- function(sizes, call, target) {
  results <- lapply(1:2, function(threads) {
    set.seed(1)
    data <- sizes$data[[2]]
    fit <- if (call == "recommended") {
      recommended(data, threads = threads)()
    } else {
      prune(ours(data, nuisance = call, threads = threads)(), cp = 0)
    }
    list(fit$frame, fit$predictions)
  })
  stopifnot(identical(results[[1]], results[[2]]))
  ratio_row(
    sprintf("100,000 x 20, %s: 1 thread / 2 threads", call_names[[call]]), target,
    sizes$times[[2]][, paste0("alone.", call)], sizes$times[[2]][, call]
  )
}

call_names <- c(
  root = "`\"root\"`", node = "`\"node\"`", recommended = "recommended", rpart = "rpart"
)
