# Arguments that may speak of the data's columns: `treatment`, `subset`, `weights` and `cluster`.

#' Evaluate an argument that may mention the data's columns
#'
#' @param expression The argument's code.
#' @param value The argument itself, forced only if the code is not about the columns.
#' @param data List from `as_columns()`.
#' @param env Environment in which the code was written.
#' @param name String: the argument's name.
#' @noRd
evaluate_argument <- function(expression, value, data, env, name) {
  context <- paste(in_ticks(name), "could not be evaluated")
  is_extraction <- is.call(expression) && term_name(expression[[1]]) == "$"
  if (is_extraction || !any(all.vars(expression) %in% names(data))) {
    return(with_context(value, "argument", context))
  }
  with_context(eval(expression, data, env), "argument", context)
}

#' Work out what an argument with one value for each row refers to
#'
#' @inheritParams evaluate_argument
#' @return NULL if it is NULL. Otherwise a list: its `name`; its `values`; the `columns` that it
#'   mentions or equals; and the `code` that computes it from other data.
#' @noRd
find_column <- function(expression, value, data, env, name) {
  if (is.name(expression) && as.character(expression) %in% names(data)) {
    warn_if_shadowed(as.character(expression), value, names(data), name)
    return(named_column(as.character(expression), data, name))
  }
  value <- evaluate_argument(expression, value, data, env, name)
  if (inherits(value, "formula") && length(value) == 2 && is.name(value[[2]])) {
    value <- as.character(value[[2]])
  }
  if (is_string(value)) {
    return(named_column(value, data, name))
  }
  if (is.null(value) && name != "treatment" && !is.call(expression)) {
    return(NULL)
  }
  computed_column(expression, value, data, name)
}

#' @param column String.
#' @inheritParams evaluate_argument
#' @noRd
named_column <- function(column, data, name) {
  if (!column %in% names(data)) {
    abort(
      name, "The ", name, " ", in_ticks(column), " is not a column of `data`, which has ",
      listing(in_ticks(strtrim(encodeString(names(data)), 30))), ".",
      if (length(data) == 1) " There is only one column: was the file read with the right `sep`?",
      did_you_mean(column, names(data))
    )
  }
  check_unique_names(data, column)
  list(name = column, values = data[[column]], columns = column, code = as.name(column))
}

#' @inheritParams evaluate_argument
#' @noRd
computed_column <- function(expression, value, data, name) {
  # `d$w` is NULL if `w` is misspelt, whereas `if (weighted) w` means no weights.
  if (is.null(value) && name != "treatment" && !term_name(expression[[1]]) %in% c("$", "[[")) {
    return(NULL)
  }
  if (!is.atomic(value) || length(value) != attr(data, "size")) {
    refuse(value, name, "a column's name, or a vector with one value for each row")
  }
  twins <- names(data)[vapply(data, identical, NA, value)]
  mentioned <- intersect(all.vars(expression), names(data))
  label <- c(twins, if (is.language(expression)) term_name(expression) else name)[1]
  from_columns <- length(mentioned) > 0 && !any(c("$", "[[") %in% all.names(expression))
  list(
    name = label, values = value, columns = union(utils::head(twins, 1), mentioned),
    code = if (from_columns && length(twins) == 0) plain_code(expression) else as.name(label)
  )
}

#' Warn where a bare name is a column, and also a variable that names another column
#'
#' @param column String: the bare name.
#' @param value The argument itself, which need not exist.
#' @param available Character vector: the data's column names.
#' @param name String: the argument's name.
#' @noRd
warn_if_shadowed <- function(column, value, available, name) {
  held <- tryCatch(suppressWarnings(value), error = function(condition) NULL)
  if (is_string(held) && held != column && held %in% available) {
    warn(
      "ambiguous", "`", name, " = ", column, "` is taken as the column ", in_ticks(column),
      ", but a variable of that name holds ", in_quotes(held), ". Quote the one that you mean."
    )
  }
}
