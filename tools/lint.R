# Runs lintr on all R code. Tests and scripts get the functions that they would load when run.

library(testthat)
library(causalit)
helpers <- c(
  Sys.glob(c("tests/testthat/helper-*.R", "inst/paper/*designs.R")),
  file.path("inst/paper", c("runner.R", "tables.R")),
  file.path("inst/bench", c("calls.R", "data.R", "measure.R", "sizes.R", "recommended.R"))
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
