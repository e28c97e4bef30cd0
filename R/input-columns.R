# From a column of any class to numbers, logicals, text, a factor or a time. `plain_vector()` judges
# no value, so it may see every row; `read_column()` judges only the rows that are used.

# Undo the ways of storing a column that say nothing about its meaning.
plain_vector <- function(x, name) {
  if (is.null(attributes(x))) {
    return(x)
  }
  if (inherits(x, "AsIs")) oldClass(x) <- setdiff(oldClass(x), "AsIs")
  if (is.data.frame(x) && length(x) == 1) {
    return(plain_vector(x[[1]], name))
  }
  if (is.matrix(x) && ncol(x) == 1) x <- x[, 1]
  if (length(dim(x)) == 1) {
    dim(x) <- NULL
    oldClass(x) <- setdiff(oldClass(x), c("xtabs", "table", "by"))
  }
  if (is_labelled(x)) {
    codes <- unclass(x)
    range <- attr(x, "na_range")
    absent <- codes %in% c(attr(x, "na_values"), codes[codes >= range[1] & codes <= range[2]])
    x <- structure(replace(codes, absent, NA), class = oldClass(x))
  } else if (inherits(x, "labelled")) {
    oldClass(x) <- setdiff(oldClass(x), c("labelled", "numeric", "integer", "character", "logical"))
  }
  if (inherits(x, "integer64")) {
    need_package("bit64", paste("The integer64 column", in_ticks(name)))
    x <- structure(as.double(x), label = attr(x, "label", exact = TRUE))
  }
  if (inherits(x, "POSIXlt")) x <- as.POSIXct(x)
  if (is.factor(x) && anyNA(levels(x))) levels(x)[is.na(levels(x))] <- NA
  x
}

# Read a column's labels and blanks. `rows`: the rows to judge it by, or NULL for all. Returns the
# column, still with every row.
read_column <- function(x, name, rows = NULL) {
  if (is_labelled(x)) x <- from_labelled(x, name, rows)
  if (is.character(x) || is.factor(x)) x <- plain_text(x, name, rows, unpad = TRUE)
  x
}

# Whether a column has value labels, as those from Stata, SPSS and SAS do.
is_labelled <- function(x) {
  inherits(x, "haven_labelled") ||
    (inherits(x, "labelled") && !is.factor(x) && !is.null(attr(x, "labels", exact = TRUE)))
}

labelled_column <- function(values, labels) {
  storage.mode(labels) <- typeof(values)
  structure(values, labels = labels, class = c("haven_labelled", "vctrs_vctr", typeof(values)))
}

# Returns a factor, with each level's original value in the attribute `codes`, if every value has a
# label. Otherwise the values.
from_labelled <- function(x, name, rows) {
  values <- as_codes(x)
  seen <- unique(take_rows(values, rows))
  labels <- attr(x, "labels", exact = TRUE)
  labels <- labels[!is.na(labels) & labels %in% seen]
  if (length(labels) == 0) {
    return(values)
  }
  labels <- labels[fixed_order(labels)]
  if (all(is.na(seen) | seen %in% labels)) {
    return(structure(
      match(values, labels),
      levels = make.unique(names(labels)), class = "factor", codes = unname(labels)
    ))
  }
  warn(
    "labels", "Only some values of ", in_ticks(name), " have labels (",
    listing(paste(labels, "=", in_quotes(names(labels)))), "), so all are used as they stand. ",
    "If those codes mean missing, set them to NA."
  )
  values
}

# The original values of a labelled column; any other column as it is.
as_codes <- function(x) {
  if (is_labelled(x)) {
    return(as.vector(unclass(x)))
  }
  codes <- attr(x, "codes", exact = TRUE)
  if (is.null(codes)) x else codes[as.integer(x)]
}

# The description that haven or Hmisc keeps with a column, or NULL.
variable_label <- function(x) {
  label <- attr(x, "label", exact = TRUE)
  if (is_string(label) && validEnc(label) && nzchar(trim(label))) as.vector(label)
}

# Take some rows of a plain column, without a copy if they are all of them. Its attributes stay,
# whether or not the package that defines its class is loaded.
take_rows <- function(x, rows) {
  if (is.null(rows)) {
    return(x)
  }
  if (!is.atomic(x) || isS4(x) || inherits(x, "ts")) {
    return(if (length(dim(x)) == 2) x[rows, , drop = FALSE] else x[rows])
  }
  taken <- if (is.matrix(x)) .subset(x, rows, TRUE, drop = FALSE) else .subset(x, rows)
  others <- attributes(x)
  others[c("dim", "dimnames", "names")] <- NULL
  attributes(taken) <- c(if (is.matrix(x)) attributes(taken), others)
  taken
}
