# How the benchmark makes data, and measures time and memory.

#' The paper's continuous design, with noise covariates beyond its six
#'
#' @param rows,covariates Integers.
make_data <- function(rows, covariates) {
  set.seed(rows)
  data <- causalit::cit_simulate(rows, n_test = 2)$data
  for (name in sprintf("X%d", seq_len(covariates)[-(1:6)])) data[[name]] <- stats::rnorm(rows)
  data
}

#' Time some calls in turn, so that a change in the machine's load affects them all
#'
#' @param calls List of functions without arguments.
#' @param rounds Integer.
#' @param repeats Integer: the calls in one timing, for those too quick to time singly.
#' @return A matrix of seconds per call, with a row for each round.
time_in_turn <- function(calls, rounds, repeats = 1) {
  time_call <- function(call, round) {
    gc()
    set.seed(round)
    start <- Sys.time()
    for (i in seq_len(repeats)) call()
    as.double(Sys.time() - start, units = "secs") / repeats
  }
  do.call(rbind, lapply(seq_len(rounds), function(round) vapply(calls, time_call, 0, round)))
}

#' The resident memory of a new R process that loads a data frame and fits it. Linux only.
#'
#' @param data Data frame.
#' @param ... Arguments of `cit()`.
#' @return Bytes: the process's `peak`, and the peak less that of R with the package alone, `added`.
peak_memory <- function(data, ...) {
  path <- tempfile(fileext = ".rds")
  saveRDS(data, path, compress = FALSE)
  process <- parallel::makePSOCKcluster(1)
  on.exit({
    parallel::stopCluster(process)
    unlink(path)
  })
  measure <- function(path, ...) {
    peak <- function() {
      line <- grep("^VmHWM", readLines("/proc/self/status"), value = TRUE)
      1024 * as.double(gsub("\\D", "", line))
    }
    loadNamespace("causalit")
    idle <- peak()
    causalit::cit(Y ~ ., readRDS(path), "A", ...)
    c(peak = peak(), added = peak() - idle)
  }
  environment(measure) <- globalenv()
  parallel::clusterCall(process, measure, path, ...)[[1]]
}
