# A coding says how a column becomes numbers: its `kind`, and any `levels`, `codes`, `text`, `zone`,
# `units` and `clock`. A covariate is a coding with its `values` as doubles (level numbers for a
# factor), its `label`, and the `recipe` for new rows.

covariate_kind <- function(x) {
  if (is.numeric(x) && is.null(attributes(x))) {
    return("numeric")
  }
  kinds <- c(
    ordered = is.ordered(x), factor = is.factor(x) || is.character(x) || is.logical(x),
    date = inherits(x, "Date"), datetime = inherits(x, "POSIXct"),
    numeric = is.numeric(x) || inherits(x, c("difftime", "ITime"))
  )
  names(which(kinds & is.null(dim(x))))[1]
}

is_categorical <- function(covariate) covariate$kind %in% c("factor", "ordered")

# Check a plain column and encode it for the core.
read_covariate <- function(x, name, trusted = FALSE, known = NULL) {
  covariate <- if (is.null(known)) learn_coding(x, name, trusted) else with_levels(known, x, name)
  covariate$values <- encode_column(x, covariate, name = name)
  covariate
}

learn_coding <- function(x, name, trusted = FALSE) {
  coding <- list(kind = covariate_kind(x))
  if (is.na(coding$kind)) refuse_class(x, name)
  if (is_categorical(coding)) {
    return(c(coding, learn_levels(x, name, trusted), text = if (is.character(x)) TRUE))
  }
  coding$zone <- if (coding$kind == "datetime") c(attr(x, "tzone"), "")[1]
  coding$units <- time_units(x)
  if (inherits(x, c("hms", "ITime"))) coding[c("units", "clock")] <- list("secs", TRUE)
  coding
}

# The unit of a difftime, or NULL. Days divided by 365.25 or 7 still claim to be days.
time_units <- function(x) {
  if (!inherits(x, "difftime")) {
    return(NULL)
  }
  values <- as.double(x[spread_rows(length(x), 200)])
  are_whole <- function(times) all(abs(values * times - round(values * times)) < 1e-5, na.rm = TRUE)
  spans <- c(7, 30, 30.4, 30.4375, 30.42, 30.44, 30.5, 365 / 12, 365, 365.24, 365.2425, 365.25)
  was_whole <- function(parts) any(vapply(spans * parts, are_whole, NA))
  is_divided <- !are_whole(1000) && !are_whole(24) &&
    (was_whole(1) || (!are_whole(86400) && was_whole(86400)))
  if (units(x) != "days" || !is_divided) units(x)
}

# `role`, `wanted`: what it is for, and what that can be.
refuse_class <- function(x, name, role = "column",
                         wanted = "numbers, logicals, categories or dates") {
  abort(
    role, if (role != "column") paste("The", role, ""), in_ticks(name), " is of class ",
    class(x)[1], ". It must be one column of ", wanted, "."
  )
}

check_response_class <- function(x, name, role) {
  if (!covariate_kind(as_codes(x)) %in% c("factor", "ordered", "numeric")) {
    refuse_class(x, name, role, "numbers or categories")
  }
}

# A column's numbers under a coding, which must have all of its levels.
encode_column <- function(x, coding, role = "column", name = coding$name) {
  if (is.null(coding$levels) || !is.null(dim(x))) {
    return(as_numbers(on_scale(x, coding, name), name))
  }
  numbers <- level_numbers(x, coding)
  unknown <- if (anyNA(numbers)) unique(x[is.na(numbers) & !is.na(x)])
  if (length(unknown) > 0) {
    abort(
      role, "The ", role, " ", in_ticks(name), " has ", quoted(unknown), " here, but ",
      "only ", quoted(coding$levels), " in the fit's data. Recode it, or leave those ",
      "rows out."
    )
  }
  as.double(numbers)
}

# A column of numbers or times, in the unit and time zone of a coding.
on_scale <- function(x, coding, name) {
  x <- as_codes(x)
  kind <- coding$kind %||% "numeric"
  if (is.logical(x) && (kind == "numeric" || all(is.na(x)))) x <- x + 0
  if (!identical(covariate_kind(x), kind) && (!is.null(dim(x)) || !all(is.na(x)))) {
    abort(
      "column", in_ticks(name), " is of class ", class(x)[1], " in the new data, but the tree was ",
      "grown on ", kind, " values. Convert it."
    )
  }
  if (inherits(x, c("difftime", "ITime")) && !is.null(coding$units)) {
    x <- .difftime(as.double(unclass(x)), attr(x, "units") %||% "secs")
    units(x) <- coding$units
  }
  if (inherits(x, "POSIXct")) attr(x, "tzone") <- coding$zone
  x
}

as_doubles <- function(x) if (inherits(x, "Date")) floor(as.double(x)) else as.double(x)

# A column's numbers, which must be finite.
as_numbers <- function(x, name) {
  values <- as_doubles(x)
  largest <- max(max(values, 0, na.rm = TRUE), -min(values, 0, na.rm = TRUE))
  if (largest > 1e100) {
    abort("column", in_ticks(name), if (largest == Inf) {
      paste0(
        " is infinite in ", counted(sum(is.infinite(values)), "row"),
        ". Correct those values, or set them to NA."
      )
    } else {
      " has values beyond 1e100, too large to compute with. Rescale it."
    })
  }
  values
}

# A covariate's values as numbers, times or a factor.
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

# Mark a covariate whose missing values were all blanks in its `column`.
with_blanks <- function(covariate, column, rows) {
  is_text <- is.null(covariate$codes) && covariate$kind == "factor" && anyNA(covariate$values)
  covariate$blank <- if (is_text && !is.null(column) && !anyNA(take_rows(column, rows))) TRUE
  covariate
}

# A covariate's values as the column that they were read from, on which code does what it did.
original_column <- function(covariate) {
  x <- decode_covariate(covariate)
  codes <- covariate$codes
  if (isTRUE(covariate$blank)) {
    x <- factor(x, union("", levels(x)))
    x[is.na(x)] <- ""
  }
  if (!is.factor(x) || isTRUE(covariate$text)) {
    if (is.factor(x)) as.character(x) else x
  } else if (length(codes) != nlevels(x)) {
    if (all(levels(x) %in% c("FALSE", "TRUE"))) as.logical(x) else x
  } else if (identical(as.character(codes), levels(x))) {
    codes[x]
  } else {
    labelled_column(codes[x], stats::setNames(codes, levels(x)))
  }
}
