# Which rows of the data are used.

#' Row numbers from a logical or numeric index
#'
#' @param index A logical vector, in which NA counts as FALSE, or row numbers, or negative ones.
#' @param size Integer: the rows of the data.
#' @param name String: the argument's name.
#' @noRd
row_numbers <- function(index, size, name) {
  if (is.logical(index) && length(index) == size) {
    return(which(unname(index)))
  }
  valid <- is.numeric(index) && !anyNA(index) && all(index == round(index) & abs(index) <= size) &&
    (all(index > 0) || all(index < 0))
  if (!valid) {
    refuse(index, name, paste0(
      "row numbers from 1 to ", with_commas(size), ", or a logical vector of that length"
    ))
  }
  seq_len(size)[index]
}

#' Apply `subset`, then drop rows as `na.action` asks
#'
#' @param size Integer: the rows of the data.
#' @param subset NULL, or an index for `row_numbers()`.
#' @param required List of the outcome and the treatment, without which a row is dropped.
#' @param optional Named list of the other columns.
#' @param na_action NULL, a function, or its name.
#' @return A list: the rows `kept`; the counts `dropped` for each reason; and `na.action`, as
#'   `na.omit()` would record it.
#' @noRd
choose_rows <- function(size, subset, required, optional, na_action, weights = NULL) {
  rows <- if (is.null(subset)) seq_len(size) else row_numbers(subset, size, "subset")
  if (length(rows) == 0) abort("rows", "`subset` leaves no rows.")
  lacking <- function(columns) {
    columns <- Filter(anyNA, columns)
    if (length(columns) == 0) {
      integer()
    } else {
      which(!do.call(stats::complete.cases, lapply(unname(columns), unclass))[rows])
    }
  }
  unusable <- lacking(required)
  weightless <- setdiff(which(weights[rows] == 0), unusable)
  omitted <- sort(c(unusable, weightless))
  style <- "omit"
  if (!is.null(na_action)) {
    marks <- replace(numeric(length(rows)), c(unusable, lacking(optional)), NA)
    incomplete <- listing(in_ticks(unique(names(Filter(anyNA, c(required, optional))))))
    record <- attr(with_context(
      match.fun(na_action)(data.frame(marks)), "rows",
      paste0(
        "`na.action` stopped", if (anyNA(marks)) paste(" at the missing values of", incomplete)
      )
    ), "na.action")
    omitted <- sort(union(omitted, as.integer(record)))
    if (inherits(record, "exclude")) style <- "exclude"
  }
  if (length(omitted) == length(rows)) {
    abort(
      "rows", "No rows are left: each lacks a value of ",
      if (length(unusable) == length(rows)) {
        paste(in_ticks(names(required)), collapse = " or ")
      } else {
        "some variable"
      }, "."
    )
  }
  list(
    kept = if (length(omitted) > 0) rows[-omitted] else rows,
    dropped = c(
      subset = size - length(if (is.null(subset)) rows else unique(rows)),
      response = length(unusable), covariates = length(omitted) - length(unusable) - length(weightless),
      weights = if (!is.null(weights)) length(weightless)
    ),
    na.action = if (length(omitted) > 0) structure(omitted, class = style)
  )
}
