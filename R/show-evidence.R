#' @rdname cit_evidence
#' @export
print.cit_evidence <- function(x, most = 10, ...) {
  warn_of_slips(...names(), "print", names(formals()))
  rows <- evidence_rows(x, check_count(most, "most"))
  print_heading("Evidence that the effect varies", list(Test = x$test))
  for (table in split(rows, rows$type)) {
    print_labelled_table(
      c("", rep("  ", nrow(table))), c(paste("By", table$type[1]), table$term),
      evidence_columns(table)
    )
    writeLines("")
  }
  hidden <- nrow(x$variables) - most
  say(paste(collapse = " ", c(
    if (hidden > 0) paste0("tidy() has ", counted(hidden, "more variable"), "."), x$notes,
    "\"p alone\" holds only for a term that was chosen in advance."
  )))
  invisible(x)
}

evidence_columns <- function(rows) {
  list(
    c("share", whole_percent(rows$share)), c("p alone", format_p(rows$p.value)),
    c("p adjusted", format_p(rows$p.adjusted))
  )
}

#' @rdname cit_evidence
#' @method tidy cit_evidence
#' @export
tidy.cit_evidence <- function(x, ...) {
  warn_of_slips(...names(), "tidy", names(formals()))
  evidence_rows(x)
}
