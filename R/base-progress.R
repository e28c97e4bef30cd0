#' A counter for slow loops in R. The core shows its own progress.
#'
#' @param label String, or NULL to show nothing.
#' @param total Integer: the number of steps.
#' @return A function of the number of steps done.
#' @noRd
progress_counter <- function(label, total) {
  function(done) {
    if (!is.null(label)) message("\r", label, ": ", done, " of ", total, appendLF = done == total)
  }
}
