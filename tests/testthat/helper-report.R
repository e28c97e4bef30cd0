report_html <- function(fit, ...) {
  path <- tempfile(fileext = ".html")
  on.exit(unlink(path))
  quietly(cit_report(fit, path, ...))
  paste(readLines(path, encoding = "UTF-8"), collapse = "\n")
}

# What a reader sees of some HTML, or of a Word file's XML.
visible_text <- function(markup) {
  text <- gsub("</(td|th|p|h[12]|w:p)>", " ", sub("(?s)<style>.*</style>", "", markup, perl = TRUE))
  text <- gsub("<[^>]*>", "", text, perl = TRUE)
  entities <- c("&lt;" = "<", "&gt;" = ">", "&quot;" = "\"", "&#39;" = "'", "&amp;" = "&")
  for (entity in names(entities)) text <- gsub(entity, entities[[entity]], text, fixed = TRUE)
  gsub("\\s+", " ", text, perl = TRUE)
}

report_text <- function(fit, ...) visible_text(report_html(fit, ...))

expect_says <- function(text, ...) {
  for (phrase in c(...)) expect_true(grepl(phrase, text, fixed = TRUE), label = phrase)
}

expect_silent_on <- function(text, ...) {
  for (phrase in c(...)) expect_false(grepl(phrase, text, fixed = TRUE), label = phrase)
}
