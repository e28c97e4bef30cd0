# A covariate is a list: its `values` as doubles (level numbers for a factor), its `kind`, what is
# needed to show them again (`levels`, `codes`, `zone`, `units`, `clock`, `label`), and the
# `recipe` for new rows.

#' @param x A plain column.
#' @noRd
covariate_kind <- function(x) {
  if (!is.null(dim(x))) {
    NA
  } else if (is.factor(x)) {
    if (is.ordered(x)) "ordered" else "factor"
  } else if (is.character(x) || is.logical(x)) {
    "factor"
  } else if (inherits(x, "Date")) {
    "date"
  } else if (inherits(x, "POSIXct")) {
    "datetime"
  } else if (is.numeric(x) || inherits(x, c("difftime", "ITime"))) {
    "numeric"
  } else {
    NA
  }
}

#' @param covariate List: a covariate.
#' @noRd
is_categorical <- function(covariate) covariate$kind %in% c("factor", "ordered")

#' Check a plain column and encode it for the core
#'
#' @param x A plain column.
#' @param name String.
#' @param trusted Logical: as in `as_categories()`.
#' @noRd
read_covariate <- function(x, name, trusted = FALSE) {
  covariate <- list(kind = covariate_kind(x))
  if (is.na(covariate$kind)) refuse_class(x, name)
  if (is_categorical(covariate)) {
    x <- if (is.logical(x)) factor(x) else as_categories(x, name, trusted)
    covariate$levels <- levels(x)
    covariate$codes <- attr(x, "codes", exact = TRUE)
  }
  if (covariate$kind == "datetime") covariate$zone <- c(attr(x, "tzone"), "")[1]
  if (inherits(x, "difftime")) covariate$units <- units(x)
  if (inherits(x, c("hms", "ITime"))) covariate[c("units", "clock")] <- list("secs", TRUE)
  covariate$values <- as_numbers(x, name)
  covariate
}

#' @param x Any object.
#' @param name String.
#' @noRd
refuse_class <- function(x, name) {
  abort(
    "column", in_ticks(name), " is of class ", class(x)[1], ". A variable must be one column of ",
    "numbers, logicals, categories or dates."
  )
}

#' A column's numbers, which must be finite
#'
#' @param x A plain column that is not text.
#' @param name String.
#' @noRd
as_numbers <- function(x, name) {
  values <- if (inherits(x, "Date")) floor(as.double(x)) else as.double(x)
  largest <- max(max(values, 0, na.rm = TRUE), -min(values, 0, na.rm = TRUE))
  if (largest == Inf) {
    abort(
      "column", in_ticks(name), " is infinite in ", counted(sum(is.infinite(values)), "row"),
      ". Correct those values, or set them to NA."
    )
  }
  if (largest > 1e100) {
    abort(
      "column", in_ticks(name), " has values beyond 1e100, too large to compute with. Rescale it."
    )
  }
  values
}

#' A covariate's values as the kind of vector that it was read from
#'
#' @param covariate List from `read_covariate()`.
#' @noRd
decode_covariate <- function(covariate) {
  values <- covariate$values
  if (isTRUE(covariate$clock) && requireNamespace("hms", quietly = TRUE)) {
    return(hms::hms(values))
  }
  switch(covariate$kind,
    numeric = if (is.null(covariate$units)) values else .difftime(values, covariate$units),
    date = .Date(values),
    datetime = .POSIXct(values, covariate$zone),
    factor(covariate$levels[values], covariate$levels, ordered = covariate$kind == "ordered")
  )
}

#' Encode a column of new data as the fit encoded that covariate
#'
#' @param x A plain column.
#' @param covariate List from `read_covariate()`.
#' @param name String.
#' @return Doubles, with 0 for a level that the fit never saw.
#' @noRd
read_new_covariate <- function(x, covariate, name) {
  if (is.null(dim(x)) && all(is.na(x))) {
    return(rep(NA_real_, length(x)))
  }
  if (is_categorical(covariate) && is.atomic(x) && is.null(dim(x))) {
    return(match_levels(x, covariate, name))
  }
  x <- as_codes(x)
  if (!identical(covariate_kind(x), covariate$kind)) {
    abort(
      "column", in_ticks(name), " is of class ", class(x)[1], " in the new data, but the tree was ",
      "grown on ", covariate$kind, " values. Convert it."
    )
  }
  if (inherits(x, c("difftime", "ITime")) && !is.null(covariate$units)) {
    x <- .difftime(as.double(unclass(x)), attr(x, "units") %||% "secs")
    units(x) <- covariate$units
  }
  as_numbers(x, name)
}

#' @param x A plain column.
#' @param covariate List: a covariate.
#' @param name String.
#' @noRd
match_levels <- function(x, covariate, name) {
  values <- level_numbers(x, covariate)
  unseen <- is.na(values) & !is.na(x)
  if (any(unseen)) {
    warn(
      "unseen_level", in_ticks(name), " has levels that the fit never saw, in ",
      counted(sum(unseen), "row"), ": ", listing(in_quotes(unique(x[unseen]))),
      ". They follow the larger child."
    )
  }
  as.double(replace(values, unseen, 0L))
}

#' @inheritParams match_levels
#' @return Integer vector: NA where the value is missing, or is not among the covariate's levels.
#' @noRd
level_numbers <- function(x, covariate) {
  values <- match_labels(x, covariate$levels)
  if (is.null(covariate$codes) || is.factor(x)) {
    return(values)
  }
  # A column that has lost its value labels still has their codes.
  by_code <- match(x, covariate$codes)
  if (is.numeric(x)) by_code else ifelse(is.na(values), by_code, values)
}
