# Stated in ?`causalit-data`. Cells are rows times the columns of one model matrix.
limits <- c(rows = 1e8, arms = 10, covariates = 2000, levels = 1000, columns = 5000, cells = 2e9)

# Refuse a problem that is too large, before any work on it.
check_limit <- function(count, what, subject, advice) {
  if (count > limits[[what]]) {
    abort(
      "limit", subject, " has ", with_commas(count), " ", what, ", and the limit is ",
      with_commas(limits[[what]]), ". ", advice
    )
  }
}
