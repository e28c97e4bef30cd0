# The first step of the input layer, shared by cit() and predict(): from whatever holds the data to
# a list of base R vectors.

#' Take a table's columns as a named list
#'
#' @param data A data frame, tibble, data.table, matrix or list.
#' @param name String: the argument's name.
#' @return A list with the attribute `size`, its number of rows.
#' @noRd
as_columns <- function(data, name) {
  matching <- matching_columns(data)
  if (is.matrix(data) && !is.null(colnames(data))) data <- as.data.frame(data)
  is_table <- is.data.frame(data) ||
    (is.list(data) && !is.null(names(data)) && length(unique(vapply(data, NROW, 0))) == 1)
  if (!is_table) refuse(data, name, "a data frame, or a matrix with column names")
  size <- if (is.data.frame(data)) nrow(data) else NROW(data[[1]])
  check_limit(size, "rows", in_ticks(name), "Take a sample.")
  columns <- unclass(data)
  attributes(columns) <- list(names = names(data), size = size, matching = matching)
  columns
}

#' Make the columns that will be used plain
#'
#' @param data List from `as_columns()`.
#' @param used Character vector of names, which need not all be columns.
#' @noRd
plain_columns <- function(data, used) {
  used <- intersect(used, names(data))
  check_unique_names(data, used)
  structure(Map(plain_vector, data[used], used), size = attr(data, "size"), known = names(data))
}

#' @inheritParams plain_columns
#' @noRd
check_unique_names <- function(data, used) {
  repeated <- intersect(used, names(data)[duplicated(names(data))])
  if (length(repeated) > 0) {
    abort("column", "More than one column is named ", in_ticks(repeated[1]), ". Rename one.")
  }
}

#' Reduce a column to numbers, logicals, text, a factor or a time
#'
#' @param x A column.
#' @param name String.
#' @noRd
plain_vector <- function(x, name) {
  if (is.null(attributes(x)) && !is.character(x)) {
    return(x)
  }
  if (inherits(x, "AsIs")) oldClass(x) <- setdiff(oldClass(x), "AsIs")
  if (is.matrix(x) && ncol(x) == 1) x <- x[, 1]
  if (inherits(x, c("haven_labelled", "labelled"))) x <- from_labelled(x, name)
  if (inherits(x, "integer64")) {
    need_package("bit64", paste("The integer64 column", in_ticks(name)))
    x <- as.double(x)
  }
  if (inherits(x, "POSIXlt")) x <- as.POSIXct(x)
  if (is.character(x) || is.factor(x)) x <- plain_text(x, name)
  x
}

#' Convert a column imported from Stata, SPSS or SAS
#'
#' @param x A labelled vector.
#' @param name String.
#' @return A factor, with each level's original value in the attribute `codes`, if every value has a
#'   label. Otherwise the values.
#' @noRd
from_labelled <- function(x, name) {
  labels <- attr(x, "labels", exact = TRUE)
  if (is.null(labels) && !inherits(x, "haven_labelled")) {
    oldClass(x) <- setdiff(oldClass(x), "labelled")
    return(x)
  }
  values <- as.vector(unclass(x))
  declared_missing <- values %in% attr(x, "na_values")
  range <- attr(x, "na_range")
  if (!is.null(range)) {
    declared_missing <- declared_missing | (values >= range[1] & values <= range[2])
  }
  values[which(declared_missing)] <- NA
  labels <- sort(labels[!is.na(labels) & labels %in% values])
  if (length(labels) == 0) {
    return(values)
  }
  if (all(is.na(values) | values %in% labels)) {
    categories <- factor(values, unname(labels), make.unique(names(labels)))
    return(structure(categories, codes = unname(labels)))
  }
  warn(
    "labels", "Only some values of ", in_ticks(name), " have labels (",
    listing(paste(labels, "=", in_quotes(names(labels)))), "), so all are used as they stand. ",
    "If those codes mean missing, set them to NA."
  )
  values
}

#' The original values of a labelled column; any other column as it is
#'
#' @param x A plain column.
#' @noRd
as_codes <- function(x) {
  codes <- attr(x, "codes", exact = TRUE)
  if (is.null(codes)) x else codes[as.integer(x)]
}

#' Take some rows of a plain column, without a copy if they are all of them
#'
#' @param x A plain column.
#' @param rows Integer vector, or NULL for all.
#' @noRd
take_rows <- function(x, rows) {
  if (is.null(rows)) {
    x
  } else if (inherits(x, "Surv")) {
    kept <- attributes(x)[c("type", "states", "inputAttributes", "class")]
    do.call(structure, c(list(unclass(x)[rows, , drop = FALSE]), kept[lengths(kept) > 0]))
  } else if (is.matrix(x)) {
    x[rows, , drop = FALSE]
  } else {
    structure(x[rows], codes = attr(x, "codes", exact = TRUE))
  }
}
