# From formulas to expressions, and from expressions to values. Column names become symbols
# directly; they are never pasted into code.

#' Expand a formula's dot
#'
#' @param formula A formula.
#' @param dot Character vector: the columns that `.` stands for.
#' @param name String: the argument's name.
#' @return A `terms` object.
#' @noRd
expand_terms <- function(formula, dot, name) {
  has_dot <- "." %in% all.vars(formula[[length(formula)]])
  template <- NULL
  if (has_dot) {
    check_limit(length(dot), "covariates", in_ticks(name), "Name the ones to use.")
    if (anyNA(dot) || !all(nzchar(dot))) {
      abort("column", "A column has no name. Name it or remove it.")
    }
    # Names that the formula takes away from the dot must be known to terms().
    dot <- unique(dot)
    template <- structure(vector("list", length(dot)), names = dot, class = "data.frame")
  }
  expanded <- with_context(
    suppressWarnings(stats::terms(formula, data = template)), "formula",
    paste(in_ticks(name), "is not a valid formula")
  )
  if (!is.null(attr(expanded, "offset"))) {
    abort("unsupported", in_ticks(name), " has an offset(), which is not supported.")
  }
  expanded
}

#' The expressions on the right of a formula that lists variables
#'
#' @inheritParams expand_terms
#' @return A list of symbols and calls, named as they are printed.
#' @noRd
listed_variables <- function(formula, dot, name) {
  expanded <- expand_terms(formula, dot, name)
  if (any(attr(expanded, "order") > 1)) {
    abort(
      "formula", in_ticks(name), " has the interaction ",
      in_ticks(labels(expanded)[attr(expanded, "order") > 1][1]), ". List variables with `+`: ",
      "the tree finds interactions, and `propensity` and `outcome` take model formulas."
    )
  }
  all_variables <- as.list(attr(expanded, "variables"))[-1]
  used <- if (length(labels(expanded)) > 0) rowSums(attr(expanded, "factors")) > 0 else FALSE
  for (removed in all_variables[!used & seq_along(all_variables) > attr(expanded, "response")]) {
    # A misspelt `- id` would leave the real column in.
    if (is.name(removed) && !as.character(removed) %in% dot) {
      abort(
        "column", in_ticks(name), " takes away ", in_ticks(as.character(removed)),
        ", which is not a column of `data`.", did_you_mean(as.character(removed), dot)
      )
    }
  }
  variables <- all_variables[which(used)]
  stats::setNames(variables, vapply(variables, term_name, ""))
}

#' Build a formula from its parts
#'
#' @param response A symbol or call.
#' @param variables List of symbols and calls.
#' @param env The formula's environment.
#' @noRd
sum_formula <- function(response, variables, env) {
  right <- Reduce(function(a, b) call("+", a, b), variables)
  eval(call("~", response, if (is.null(right)) 1 else right), env)
}

#' @param expression A symbol or call.
#' @noRd
term_name <- function(expression) {
  if (is.name(expression)) as.character(expression) else deparse1(expression)
}

#' @param expression A symbol or call.
#' @noRd
is_explicit_factor <- function(expression) {
  is.call(expression) && term_name(expression[[1]]) %in% c("factor", "as.factor", "ordered", "cut")
}

#' Evaluate one variable of a formula
#'
#' @param expression A symbol or call.
#' @param data List from `plain_columns()`.
#' @param env Environment for whatever is not a column.
#' @return A plain vector or matrix with one element or row for each row of `data`.
#' @noRd
evaluate_term <- function(expression, data, env) {
  name <- term_name(expression)
  if (is.name(expression) && name %in% names(data)) {
    return(data[[name]])
  }
  if (is.name(expression) && (!exists(name, env) || is.function(get(name, env)))) {
    abort(
      "column", in_ticks(name), " is not a column of `data`.",
      did_you_mean(name, attr(data, "known"))
    )
  }
  # Within a call, a labelled column is its codes, as it is anywhere else in R.
  inputs <- data[intersect(all.vars(expression), names(data))]
  if (!is_explicit_factor(expression) || length(expression) > 2) inputs <- lapply(inputs, as_codes)
  value <- with_context(
    eval(expression, inputs, env), "formula", paste("Could not compute", in_ticks(name))
  )
  if (NROW(value) != attr(data, "size")) {
    abort(
      "formula", in_ticks(name), " has ", counted(NROW(value), "value"), ", but the data have ",
      counted(attr(data, "size"), "row"), "."
    )
  }
  if (is.double(value) && anyNA(value) && length(inputs) > 0) {
    undefined <- sum(is.nan(unclass(value)) & do.call(stats::complete.cases, unname(inputs)))
    if (undefined > 0) {
      abort("column", in_ticks(name), " is undefined (NaN) in ", counted(undefined, "row"), ".")
    }
  }
  if (is.matrix(value) && ncol(value) == 1) {
    return(structure(value[, 1], safe_call = stats::makepredictcall(value, expression)))
  }
  plain_vector(value, name)
}

#' Record how to compute a variable for new rows
#'
#' @inheritParams evaluate_term
#' @param value The variable's values in `data`.
#' @return A list: the `expression`; the `columns` it needs; the `constants` it took from `env`; and
#'   `by_row`, whether a row's value can be computed from that row alone.
#' @noRd
term_recipe <- function(expression, value, data, env) {
  if (is.name(expression)) {
    return(list(expression = expression, columns = as.character(expression), by_row = TRUE))
  }
  safe_call <- attr(value, "safe_call")
  if (!is.null(safe_call)) expression <- safe_call
  size <- attr(data, "size")
  symbols <- all.vars(expression)
  outside <- mget(setdiff(symbols, names(data)), env, inherits = TRUE, ifnotfound = list(NULL))
  outside <- Filter(function(x) is.atomic(x) && !is.null(x), outside)
  is_column <- lengths(outside) == size
  inputs <- c(data[intersect(symbols, names(data))], outside[is_column])
  agrees_on <- function(rows) {
    some <- structure(lapply(inputs, take_rows, rows), size = length(rows))
    again <- tryCatch(
      suppressWarnings(evaluate_term(expression, some, env)),
      error = function(condition) NULL
    )
    identical(as.character(again), as.character(value[rows]))
  }
  probes <- unique(round(seq(1, size, length.out = 50)))
  extremes <- if (is.list(value)) 1 else c(which.min(xtfrm(value)), which.max(xtfrm(value)))
  list(
    expression = plain_code(expression), columns = names(inputs), constants = outside[!is_column],
    by_row = agrees_on(probes) && all(vapply(extremes, agrees_on, NA))
  )
}

#' Strip code of anything that would drag an environment into a saved fit
#'
#' @param code A call, or a value that `do.call()` put into one.
#' @noRd
plain_code <- function(code) {
  if (is.function(code) || is.environment(code) || inherits(code, "cit_learner")) {
    return(quote(.not_stored))
  }
  if (inherits(code, "family")) {
    return(code$family)
  }
  if (!is.call(code)) {
    return(code)
  }
  parts <- as.list(code)
  if (identical(parts[[1]], quote(`function`))) parts <- parts[1:3]
  nested <- vapply(parts, function(part) is.call(part) || is.recursive(part), NA)
  parts[nested] <- lapply(parts[nested], plain_code)
  as.call(parts)
}
