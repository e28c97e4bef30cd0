# Repeated random work, with the same results in one process as in many.

has_futures <- function() requireNamespace("future.apply", quietly = TRUE)

# Call a function many times, each time on its own random number stream. The streams come from R's
# generator, which is then left where that draw put it. `use_futures`: whether to follow the
# `future::plan()`.
replicate_seeded <- function(times, task, arguments = list(), label = NULL,
                             use_futures = has_futures()) {
  lecuyer_cmrg <- 10407L
  streams <- list(c(lecuyer_cmrg, sample.int(.Machine$integer.max, 6)))
  for (i in seq_len(times - 1)) streams[[i + 1]] <- parallel::nextRNGStream(streams[[i]])
  state <- get(".Random.seed", globalenv())
  # A study may well be larger than future's guard against exporting data by accident.
  old <- options(future.globals.maxSize = Inf)
  on.exit({
    assign(".Random.seed", state, globalenv())
    options(old)
  })
  run <- function(batch) {
    if (use_futures) {
      future.apply::future_lapply(batch, run_on_stream, task, arguments, future.seed = NULL)
    } else {
      lapply(batch, run_on_stream, task, arguments)
    }
  }
  if (is.null(label)) {
    return(run(streams))
  }
  batch_size <- max(ceiling(times / 20), if (use_futures) min(times, future::nbrOfWorkers()))
  show_progress <- progress_counter(label, times)
  results <- list()
  for (batch in split(streams, ceiling(seq_len(times) / batch_size))) {
    results <- c(results, run(batch))
    show_progress(length(results))
  }
  results
}

run_on_stream <- function(stream, task, arguments) {
  assign(".Random.seed", stream, globalenv())
  do.call(task, arguments)
}
