# Fails unless two outputs of the driver agree: Rscript tools/platforms/compare.R FIRST SECOND

outputs <- lapply(commandArgs(trailingOnly = TRUE), scan, what = "", quiet = TRUE)
numbers <- lapply(outputs, function(words) as.double(grep("^-?[0-9]", words, value = TRUE)))
words <- lapply(outputs, function(words) grep("^-?[0-9]", words, value = TRUE, invert = TRUE))
if (!identical(words[[1]], words[[2]]) || length(numbers[[1]]) == 0 || any(grepl("nan", words))) {
  writeLines(vapply(outputs, paste, "", collapse = " "))
  stop("the trees differ, or have missing values", call. = FALSE)
}
difference <- max(abs(numbers[[1]] - numbers[[2]]) / pmax(abs(numbers[[1]]), 1e-3))
cat(sprintf(
  "%d numbers; the largest relative difference is %.1g\n", length(numbers[[1]]), difference
))
quit(status = as.integer(!(difference < 1e-6)))
