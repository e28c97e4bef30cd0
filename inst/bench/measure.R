# How the benchmark measures time and memory, and reports them.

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
#' @param formula Its formula.
#' @param then Function to call on the fit, or `NULL`.
#' @return Megabytes: the process's `peak`, and what it `added` to R with the package alone.
peak_memory <- function(data, ..., formula = Y ~ ., then = NULL) {
  path <- tempfile(fileext = ".rds")
  saveRDS(data, path, compress = FALSE)
  process <- parallel::makePSOCKcluster(1)
  on.exit({
    parallel::stopCluster(process)
    unlink(path)
  })
  measure <- function(path, formula, then, ...) {
    peak <- function() {
      line <- grep("^VmHWM", readLines("/proc/self/status"), value = TRUE)
      1024 * as.double(gsub("\\D", "", line))
    }
    loadNamespace("causalit")
    if ("Surv" %in% all.names(formula)) loadNamespace("survival")
    idle <- peak()
    fit <- causalit::cit(formula, readRDS(path), "A", ...)
    if (!is.null(then)) then(fit)
    c(peak = peak(), added = peak() - idle)
  }
  environment(measure) <- globalenv()
  environment(formula) <- globalenv()
  parallel::clusterCall(process, measure, path, formula, then, ...)[[1]] / 1e6
}

#' A row of the table
#'
#' @param case,target Strings.
#' @param a,b Numeric vectors: paired measurements. The ratio is the median of `a / b`.
#' @param unit String.
ratio_row <- function(case, target, a, b, unit = "s") {
  show <- function(x) format(signif(stats::median(x), 3), big.mark = ",", scientific = FALSE)
  excess <- stats::median(a / b) - as.double(gsub("[^0-9.]", "", target))
  is_missed <- isTRUE(if (startsWith(target, "at least")) excess < 0 else excess > 0)
  line <- sprintf(
    "| %s | %s | %s | %s / %s %s | %s |", case, target, show(a / b), show(a), show(b), unit,
    if (is_missed) "**missed**" else ""
  )
  message(line)
  line
}
