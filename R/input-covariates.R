# A covariate is a list: its `values` as doubles (level numbers for a factor), its `kind`, what is
# needed to show them again (`levels`, `codes`, `zone`, `units`), and the `recipe` for new rows.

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
  } else if (is.numeric(x) || inherits(x, "difftime")) {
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
  if (is.na(covariate$kind)) {
    abort(
      "column", in_ticks(name), " is of class ", class(x)[1], ". A covariate must be one column ",
      "of numbers, logicals, categories or dates."
    )
  }
  if (is_categorical(covariate)) {
    x <- if (is.logical(x)) factor(x) else as_categories(x, name, trusted)
    covariate$levels <- levels(x)
    covariate$codes <- attr(x, "codes", exact = TRUE)
  }
  if (covariate$kind == "datetime") covariate$zone <- c(attr(x, "tzone"), "")[1]
  if (inherits(x, "difftime")) covariate$units <- units(x)
  covariate$values <- as_numbers(x, name)
  covariate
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
      "column", in_ticks(name), " is of class ", class(x)[1], " in `newdata`, but the tree was ",
      "grown on ", covariate$kind, " values. Convert it."
    )
  }
  if (inherits(x, "difftime") && !is.null(covariate$units)) units(x) <- covariate$units
  as_numbers(x, name)
}

#' @param x A plain column.
#' @param covariate List: a covariate.
#' @param name String.
#' @noRd
match_levels <- function(x, covariate, name) {
  if (is.numeric(x) && all(covariate$levels %in% c("FALSE", "TRUE")) && all(x %in% c(0, 1, NA))) {
    x <- x == 1
  }
  by_code <- is.numeric(x) && !is.null(covariate$codes)
  values <- if (by_code) match(x, covariate$codes) else match(as.character(x), covariate$levels)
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

#' Find covariates that add nothing, and refuse those that give the answer away
#'
#' @param covariates Named list of covariates.
#' @param y Numeric vector: the outcome.
#' @param arm Integer vector: the treatment as 0 and 1.
#' @return Character vector: for each covariate, why it is ignored, or NA.
#' @noRd
screen_covariates <- function(covariates, y, arm) {
  # Most columns are cleared by a look at a few rows.
  probes <- c(match(0:1, arm), seq.int(1, length(y), by = length(y) %/% 30 + 1))
  glimpses <- lapply(covariates, function(covariate) covariate$values[probes])
  suspects <- duplicated(glimpses)
  reasons <- stats::setNames(rep(NA_character_, length(covariates)), names(covariates))
  for (j in seq_along(covariates)) {
    values <- covariates[[j]]$values
    if (length(unique(glimpses[[j]])) == 1 && length(unique(values)) == 1) {
      reasons[j] <- "constant"
    } else if (is_relabelling(glimpses[[j]], arm[probes]) && is_relabelling(values, arm)) {
      refuse_copy(names(covariates)[j], "treatment")
    } else if (identical(glimpses[[j]], y[probes]) && identical(values, y)) {
      refuse_copy(names(covariates)[j], "outcome")
    } else if (suspects[j]) {
      same <- function(other) other$kind == covariates[[j]]$kind && identical(other$values, values)
      twin <- Position(same, covariates[seq_len(j - 1)])
      if (!is.na(twin)) reasons[j] <- paste("a copy of", names(covariates)[twin])
    }
  }
  reasons
}

#' @param values Numeric vector.
#' @param arm Integer vector.
#' @noRd
is_relabelling <- function(values, arm) {
  labels <- values[match(0:1, arm)]
  !identical(labels[1], labels[2]) && identical(values, labels[arm + 1L])
}

#' @param name String.
#' @param role String: "treatment" or "outcome".
#' @noRd
refuse_copy <- function(name, role) {
  abort(
    "column", in_ticks(name), " is a copy of the ", role, ", so it cannot be a covariate. ",
    "Leave it out, as in y ~ . - ", deparse(as.name(name), backtick = TRUE), "."
  )
}
