# The user's `na.action`, which may drop rows or fill in values.

#' The name of an `na.action` that is one of R's own, or NULL
#'
#' @param na_action NULL, a function, or its name.
#' @noRd
standard_na_action <- function(na_action) {
  standard <- list(
    na.pass = stats::na.pass, na.omit = stats::na.omit, na.exclude = stats::na.exclude
  )
  for (name in names(standard)) {
    if (identical(na_action, name) || identical(na_action, standard[[name]])) {
      return(name)
    }
  }
}

#' Hand the variables to `na.action`, as `model.frame()` does
#'
#' @param frame Named list of plain columns.
#' @param shown Logical vector: which of them it sees.
#' @param na_action NULL, a function, or its name.
#' @return A list: the `frame`, still with every row, but with any values that it filled in; the
#'   rows that it `omitted`; and their `style`, "omit" or "exclude".
#' @noRd
apply_na_action <- function(frame, shown, na_action) {
  standard <- standard_na_action(na_action %||% "na.pass")
  if (!is.null(standard)) {
    return(list(
      frame = frame, omitted = if (standard != "na.pass") incomplete_rows(frame[shown]),
      style = if (standard == "na.exclude") "exclude" else "omit"
    ))
  }
  # Unlike numbers, these row names cannot be reset unnoticed.
  row_names <- as.character(seq_len(NROW(frame[[1]])))
  table <- structure(frame[shown], class = "data.frame", row.names = row_names)
  incomplete <- unique(names(Filter(function(x) anyNA(unclass(x)), frame[shown])))
  result <- with_context(match.fun(na_action)(table), "rows", paste0(
    "`na.action` stopped",
    if (length(incomplete) > 0) paste(" at the missing values of", listing(in_ticks(incomplete)))
  ))
  rows <- returned_rows(result, table)
  for (j in seq_along(table)) {
    frame[[which(shown)[j]]] <- with_returned_values(table[[j]], result[[j]], rows, names(table)[j])
  }
  list(
    frame = frame, omitted = setdiff(seq_along(row_names), rows),
    style = if (inherits(attr(result, "na.action"), "exclude")) "exclude" else "omit"
  )
}

#' Which rows of a table `na.action` returned
#'
#' @param result Any object.
#' @param table Data frame.
#' @noRd
returned_rows <- function(result, table) {
  if (!is.data.frame(result) || length(result) != length(table)) {
    abort("rows", "`na.action` must return the data frame that it is given, with the same columns.")
  }
  returned <- attr(result, "row.names")
  rows <- if (is.character(returned) || nrow(result) == 0) {
    match(returned, attr(table, "row.names"))
  } else if (nrow(result) == nrow(table)) {
    seq_len(nrow(table))
  }
  if (is.null(rows) || anyNA(rows)) {
    abort(
      "rows", "`na.action` did not keep the row names, so the rows that it chose are not known. ",
      "Choose them as in frame[keep, ], each at most once."
    )
  }
  rows
}

#' A column with the values that `na.action` returned for some rows
#'
#' @param x A plain column.
#' @param returned Its values in `rows`.
#' @param rows Integer vector.
#' @param name String.
#' @noRd
with_returned_values <- function(x, returned, rows, name) {
  if (identical(as.vector(unclass(returned)), as.vector(unclass(take_rows(x, rows))))) {
    return(x)
  }
  take_rows(plain_vector(returned, name), match(seq_len(NROW(x)), rows))
}
