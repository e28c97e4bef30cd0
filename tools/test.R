# Runs the tests on the installed package: all of them, or the files that match an argument.
# A test that warns fails, and so does a run in which the tests print anything.

Sys.setenv(NOT_CRAN = "true")
pattern <- commandArgs(trailingOnly = TRUE)
messages <- character()
note_message <- function(condition) {
  if (!inherits(condition, "packageStartupMessage")) {
    messages <<- c(messages, trimws(conditionMessage(condition)))
  }
  tryInvokeRestart("muffleMessage")
}
printed <- utils::capture.output({
  results <- as.data.frame(withCallingHandlers(message = note_message, testthat::test_dir(
    "tests/testthat",
    filter = if (length(pattern) > 0) pattern, package = "causalit", load_package = "installed",
    reporter = testthat::CheckReporter$new(file = stderr()), stop_on_failure = FALSE
  )))
})
stray <- c(printed, messages)
if (length(stray) > 0) writeLines(c("The tests printed this, and should not:", stray))
failed <- results$failed > 0 | results$error | results$warning > 0
failures <- sum(failed) + (length(stray) > 0)
cat(sprintf(
  "%d passed, %d failed, %d skipped\n",
  sum(!failed & !results$skipped), failures, sum(results$skipped)
))
quit(status = as.integer(failures > 0))
