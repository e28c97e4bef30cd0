# The table of subgroups that were planned in advance.

#' Whether a table from `subgroups(by =)` still has what its methods need
#'
#' @param x A `"cit_subgroups"` object, perhaps a part of one.
#' @noRd
is_planned_table <- function(x) {
  needed <- c(
    "term", "level", "rule", "n", "n_treated", "estimate", "conf.low", "conf.high", "caution",
    "p.interaction"
  )
  nrow(x) > 0 && all(needed %in% names(x)) && !anyNA(x$term) && !is.null(attr(x, "fit"))
}

#' A heading for each term, over a row for each of its levels
#'
#' @param table A `"cit_subgroups"` table.
#' @return A data frame, as `lay_out_rows()` takes it.
#' @noRd
planned_rows <- function(table) {
  first <- !duplicated(cumsum(c(TRUE, table$term[-1] != utils::head(table$term, -1))))
  test <- ifelse(
    is.na(table$p.interaction), "no test of interaction",
    paste("interaction", p_equals(table$p.interaction))
  )
  level <- ifelse(grepl("(^|, )(TRUE|FALSE)(,|$)", table$level), table$rule, table$level)
  shown <- c(rbind(first, TRUE))
  data.frame(
    label = c(rbind(paste0(table$term, " (", test, ")"), level))[shown],
    depth = rep(0:1, nrow(table))[shown], figures = rep(c(FALSE, TRUE), nrow(table))[shown]
  )
}

#' @param x A `"cit_subgroups"` object.
#' @param digits Integer.
#' @param ... Arguments of the method for data frames, which prints a table that has been cut down.
#' @noRd
#' @export
print.cit_subgroups <- function(x, digits = 3, ...) {
  if (!is_planned_table(x)) {
    return(print.data.frame(x, digits = digits, ...))
  }
  fit <- attr(x, "fit")
  print_heading("Planned subgroups", describe_design(fit))
  rows <- planned_rows(x)
  columns <- lapply(effect_columns(x, attr(x, "level"), digits, fit), function(column) {
    c(column[1], replace(character(nrow(rows)), rows$figures, column[-1]))
  })
  print_labelled_table(c("", strrep("  ", rows$depth)), c("subgroup", rows$label), columns)
  print_cautions(x$rule, x$caution)
  say(
    "The intervals and tests hold for subgroups that were chosen before seeing the data. They are ",
    "not adjusted for the number of terms."
  )
  invisible(x)
}
