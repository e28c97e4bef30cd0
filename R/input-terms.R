# From expressions to values. As in `model.frame()`, a term is computed on all rows, and then some
# are taken. Only those are checked.

# Evaluate one variable of a formula. `needed`: those in which it must not be NaN, or NULL for all.
# Returns a plain vector or matrix with one element or row for each of `rows`.
evaluate_term <- function(expression, data, env, rows = NULL, needed = rows) {
  name <- term_name(expression)
  value <- if (is.name(expression)) data[[name]]
  if (is.null(value)) {
    value <- compute_term(expression, data, env, rows)
    if (is.call(expression)) check_defined(value, expression, data, needed)
  }
  if (!is.atomic(value) || length(dim(value)) > 2) refuse_class(value, name)
  take_rows(read_column(value, name, rows), rows)
}

# Returns a plain vector or matrix for every row. If the term depends on the whole column, as a
# spline's knots do, the attribute `safe_call` repeats it on new rows.
compute_term <- function(expression, data, env, rows) {
  name <- term_name(expression)
  data <- respell(data, all.vars(expression))
  inputs <- data[intersect(all.vars(expression), names(data))]
  if (is.name(expression) && length(inputs) == 1) {
    return(inputs[[1]])
  }
  if (is.name(expression) && (!exists(name, env) || is.function(get(name, env)))) {
    abort(
      "column", in_ticks(name), " is not a column of `data`.",
      did_you_mean(name, attr(data, "known"))
    )
  }
  inputs <- Map(call_input, inputs, names(inputs), list(expression), list(rows))
  # A NaN is either an error below, or in a row that is not used.
  value <- with_context(
    without_warning(eval(expression, inputs, env), gettext("NaNs produced", domain = "R")),
    "formula", paste("Could not compute", in_ticks(name))
  )
  if (NROW(value) != attr(data, "size")) {
    abort(
      "formula", in_ticks(name), " has ", counted(NROW(value), "value"), ", but the data have ",
      counted(attr(data, "size"), "row"), "."
    )
  }
  if (is.call(expression) && is.matrix(value) && !inherits(value, "Surv")) {
    safe_call <- stats::makepredictcall(value, expression)
    return(structure(plain_vector(value, name), safe_call = safe_call))
  }
  # A rescaled difftime is no longer in the unit that it claims.
  is_rescaled <- inherits(value, "difftime") && any(c("/", "*") %in% all.names(expression))
  plain_vector(if (is_rescaled) as.double(value) else value, name)
}

# A column as a call sees it. R's own functions get a labelled column's codes, which `factor()`
# alone turns into its labels. Any other function may want the labels, and gets them. Blank text
# stays, so that `flag == "Y"` is FALSE there, unless the call only recodes the column.
call_input <- function(x, name, expression, rows) {
  if (is_labelled(x) && may_read_labels(expression)) {
    return(x)
  }
  if ((is.character(x) || is.factor(x)) && !is_labelled(x) && recoded_name(expression) != name) {
    warn_of_compared_blanks(x, name, expression, rows)
    return(x)
  }
  read <- read_column(x, name, rows)
  is_factor <- is_explicit_factor(expression) && length(expression) == 2 && is.name(expression[[2]])
  if (is_labelled(x) && !is_factor) as_codes(x) else read
}

# Beside one value, a blank means "no". Beside two, such as "Y" and "N", it more likely means that
# the answer is not known.
warn_of_compared_blanks <- function(x, name, expression, rows) {
  used <- take_rows(x, rows)
  values <- distinct_text(used)
  blank <- blank_values(values, name)
  code <- term_name(expression)
  is_meant <- grepl("\"\"|nzchar|nchar", code)
  if (length(blank) > 0 && length(values) == length(blank) + 2 && !is_meant) {
    warn(
      "text", in_ticks(name), " is blank in ", counted(sum(used %in% blank), "row"), ", which ",
      in_ticks(code), " takes as a third value beside ", quoted(setdiff(values, blank)),
      ". Set the blanks to NA if they mean missing."
    )
  }
}

called_names <- function(expression) setdiff(all.names(expression), all.vars(expression))

# Whether each function is one of R's own.
are_basic <- function(called) {
  called %in% c("base", "stats", "splines", "survival", "ns", "bs", "Surv") |
    vapply(called, function(name) {
      exists(name, baseenv()) || exists(name, asNamespace("stats"), inherits = FALSE)
    }, NA)
}

may_read_labels <- function(expression) {
  called <- called_names(expression)
  # Without haven's methods, arithmetic would keep labels that no longer apply.
  (!all(are_basic(called)) || any(called %in% c("attr", "attributes"))) &&
    requireNamespace("haven", quietly = TRUE)
}

# Refuse a term that is NaN where its inputs are known, which would pass for a missing value.
check_defined <- function(value, expression, data, rows) {
  inputs <- Filter(is.atomic, data[intersect(all.vars(expression), names(data))])
  if (is.double(value) && anyNA(unclass(value)) && length(inputs) > 0) {
    undefined <- rowSums(is.nan(as.matrix(unclass(value)))) > 0
    count <- sum(take_rows(replace(undefined, incomplete_rows(inputs), FALSE), rows))
    name <- in_ticks(term_name(expression))
    if (count > 0) abort("column", name, " is undefined (NaN) in ", counted(count, "row"), ".")
  }
}
