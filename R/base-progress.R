# A counter for slow loops in R. The core shows its own progress. Returns a function of the number
# of steps done.
progress_counter <- function(label, total) {
  function(done) {
    if (!is.null(label)) message("\r", label, ": ", done, " of ", total, appendLF = done == total)
  }
}
