test_that("awkward data end in a valid fit or in one of our errors", {
  runs <- as.integer(Sys.getenv("CAUSALIT_AWKWARD_RUNS", "300"))
  results <- vapply(seq_len(runs), try_awkward, "")
  counts <- table(factor(results, c("fit", "fit with a warning", "error")))
  if (runs > 300) print(counts)
  expect_identical(setdiff(results, names(counts)), character())
  expect_gt(min(counts), runs / 10)
})
