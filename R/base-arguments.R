# Each check_*() function takes one argument's value and name, and returns the value.

# `open`: which of "lower" and "upper" are themselves excluded.
check_number <- function(x, name, lower = -Inf, upper = Inf, open = character()) {
  excluded <- c(lower = lower, upper = upper)[open]
  inside <- is_number(x) && x >= lower && x <= upper && !x %in% excluded
  if (!inside) {
    limits <- c(
      if (lower > -Inf) paste(if ("lower" %in% open) "above" else "at least", lower),
      if (upper < Inf) paste(if ("upper" %in% open) "below" else "at most", upper)
    )
    kind <- if (Inf %in% excluded) "a finite number" else "a number"
    refuse(x, name, paste(kind, "that is", listing(limits)))
  }
  as.double(x)
}

check_count <- function(x, name, lower = 1, upper = 1e9) {
  if (!is_number(x) || x != round(x) || x < lower || x > upper) {
    refuse(x, name, paste("a whole number from", lower, "to", with_commas(upper)))
  }
  as.integer(x)
}

check_flag <- function(x, name) {
  if (!isTRUE(x) && !isFALSE(x)) refuse(x, name, "TRUE or FALSE")
  isTRUE(x)
}

# `choices`: character vector. As in `match.arg()`, the whole vector means its first element.
check_choice <- function(x, name, choices) {
  if (identical(x, choices)) {
    return(choices[1])
  }
  chosen <- if (is_string(x)) choices[pmatch(x, choices)] else NA
  if (is.na(chosen)) refuse(x, name, paste("one of", toString(in_quotes(choices))))
  chosen
}

check_level <- function(x, name = "level") check_number(x, name, 0, 1, open = c("lower", "upper"))

check_lambda <- function(x) check_number(x, "lambda", 0, open = "upper")

refuse <- function(x, name, expected) {
  abort("argument", in_ticks(name), " must be ", expected, ", not ", describe_value(x), ".")
}

is_number <- function(x) is.numeric(x) && length(x) == 1 && !is.na(x)

is_string <- function(x) is.character(x) && length(x) == 1 && !is.na(x)

# Refuse arguments that would otherwise be ignored, without evaluating them.
check_dots <- function(..., .caller, .allowed = character()) {
  if (...length() == 0) {
    return(invisible())
  }
  given <- ...names()
  if (is.null(given) || anyNA(given) || !all(nzchar(given))) {
    abort("argument", .caller, "() was given an extra argument without a name.")
  }
  unknown <- setdiff(given, .allowed)
  if (length(unknown) > 0) {
    known <- c(.allowed, names(formals(sys.function(sys.parent()))))
    abort(
      "argument", .caller, "() has no argument ", in_ticks(unknown[1]), ".",
      did_you_mean(unknown[1], known)
    )
  }
}

`%||%` <- function(x, default) if (is.null(x)) default else x

# Warn of an ignored argument that was probably meant for one of ours, or for another method. Others
# are ignored in silence, as the generics ask.
warn_of_slips <- function(given, caller, known) {
  homes <- c(
    adjust = "subgroups()", contrasts = "subgroups()", simultaneous = "subgroups()",
    by = "subgroups()", labels = "subgroups()", level = "subgroups()", newdata = "predict()",
    scale = "subgroups()", per = "subgroups()", nnt = "subgroups()"
  )
  for (name in setdiff(given, c(NA, ""))) {
    other <- switch(name, level = "conf.level", conf.level = "level", name)
    hint <- if (length(known) > 0) did_you_mean(other, known) else ""
    if (!nzchar(hint) && name %in% names(homes)) hint <- paste0(" ", homes[[name]], " takes it.")
    if (nzchar(hint)) warn("argument", caller, "() ignores ", in_ticks(name), ".", hint)
  }
}
