# Runs lintr on all R code, or on the files given. Tests and scripts get the functions that they
# would load when run.

library(testthat)
library(causalit)
for (path in Sys.glob("tests/testthat/helper-*.R")) source(path)

#' Define the names that a script assigns, without running it
#'
#' @param path String.
define_names <- function(path) {
  for (line in parse(path)) {
    if (is.call(line) && identical(line[[1]], quote(`<-`)) && is.name(line[[2]])) {
      is_function <- is.call(line[[3]]) && identical(line[[3]][[1]], quote(`function`))
      value <- if (is_function) eval(line[[3]], globalenv()) else function(...) NULL
      assign(as.character(line[[2]]), value, globalenv())
    }
  }
}

# A script that writes no results is a helper of those that do.
for (path in Sys.glob(c("inst/paper/*.R", "inst/bench/*.R", "inst/knitr/*.R"))) {
  is_study <- any(grepl("write_results(", readLines(path), fixed = TRUE))
  if (!is_study && basename(path) != "benchmark.R") define_names(path)
}

files <- list.files(
  c("R", "tests", "inst", "tools", "data-raw", "vignettes"), "[.]R(md)?$",
  recursive = TRUE, full.names = TRUE
)
if (length(commandArgs(TRUE)) > 0) files <- commandArgs(TRUE)
lints <- parallel::mclapply(setdiff(files, "R/RcppExports.R"), lintr::lint, mc.cores = 2)
for (found in lints[lengths(lints) > 0]) print(found)
cat("lintr:", sum(lengths(lints)), "lints in", length(lints), "files\n")
quit(status = as.integer(any(lengths(lints) > 0)))
