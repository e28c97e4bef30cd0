# Runs lintr on all R code. Tests and scripts get the functions that they would load when run.

library(testthat)
library(causalit)
helpers <- c(
  Sys.glob("tests/testthat/helper-*.R"), "inst/paper/runner.R", "inst/paper/designs.R",
  "inst/bench/measure.R"
)
for (path in helpers) source(path)

files <- list.files(
  c("R", "tests", "inst", "tools", "data-raw", "vignettes"), "[.]R(md)?$",
  recursive = TRUE, full.names = TRUE
)
lints <- lapply(setdiff(files, "R/RcppExports.R"), lintr::lint)
for (found in lints[lengths(lints) > 0]) print(found)
cat("lintr:", sum(lengths(lints)), "lints in", length(lints), "files\n")
quit(status = as.integer(any(lengths(lints) > 0)))
