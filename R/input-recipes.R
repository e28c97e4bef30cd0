# What a fit keeps of the user's code: enough to evaluate it on other data, and no environment.

#' Record what some code needs, so that it can be evaluated on other data
#'
#' @inheritParams evaluate_term
#' @return A list: the `expression`; the `columns` it needs; and for a call, their `types` and the
#'   `constants` it took from `env`.
#' @noRd
code_recipe <- function(expression, data, env) {
  spelt <- function(columns) as_utf8(as_spelt(as.character(columns), data))
  if (is.name(expression)) {
    return(list(expression = expression, columns = spelt(expression)))
  }
  outside <- outside_values(expression, data, env)
  inputs <- c(plain_columns(data, all.vars(expression)), outside$columns)
  list(
    expression = plain_code(expression), columns = spelt(names(inputs)),
    types = lapply(inputs, column_type), constants = outside$constants
  )
}

#' A recipe that can be evaluated
#'
#' @param recipe List from `code_recipe()`.
#' @param env Environment in which to find the functions that it calls.
#' @noRd
with_env <- function(recipe, env) c(recipe, env = list2env(as.list(recipe$constants), parent = env))

#' The vectors that some code takes from its environment
#'
#' @inheritParams evaluate_term
#' @return A list of two named lists: `columns`, with a value for each row, and `constants`.
#' @noRd
outside_values <- function(expression, data, env) {
  symbols <- setdiff(all.vars(expression), names(data))
  values <- mget(symbols, env, inherits = TRUE, ifnotfound = list(NULL))
  values <- Filter(function(x) (is.atomic(x) && !is.null(x)) || is.data.frame(x), values)
  is_column <- vapply(values, NROW, 0) == attr(data, "size")
  list(columns = values[is_column], constants = Filter(is.atomic, values[!is_column]))
}

#' Record how to compute a covariate for new rows
#'
#' @inheritParams evaluate_term
#' @param value The variable's values in `rows`.
#' @return As `code_recipe()`, with `by_row`: whether a row's value can be computed from that row
#'   alone.
#' @noRd
term_recipe <- function(expression, value, data, env, rows) {
  recipe <- code_recipe(expression, data, env)
  if (is.name(expression)) {
    return(c(recipe, by_row = TRUE))
  }
  inputs <- c(
    data[intersect(all.vars(expression), names(data))],
    outside_values(expression, data, env)$columns
  )
  agrees_on <- function(probes) {
    some <- structure(lapply(inputs, take_rows, rows[probes]), size = length(probes))
    again <- tryCatch(
      suppressWarnings(evaluate_term(expression, some, env)),
      error = function(condition) NULL
    )
    identical(as.character(again), as.character(take_rows(value, probes)))
  }
  probes <- unique(round(seq(1, length(rows), length.out = 50)))
  ranks <- if (is.character(value)) match(value, value) else unclass(value)
  extremes <- c(which.min(ranks), which.max(ranks))
  c(recipe, by_row = agrees_on(probes) && all(vapply(extremes, agrees_on, NA)))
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
  # A sum of thousands of terms is nested too deeply for recursion, and only a formula has one.
  if (identical(parts[[1]], quote(`~`)) && length(all.names(code)) > 200) {
    return(as.call(parts))
  }
  if (identical(parts[[1]], quote(`function`))) parts <- parts[1:3]
  nested <- vapply(parts, function(part) is.call(part) || is.recursive(part), NA)
  parts[nested] <- lapply(parts[nested], plain_code)
  as.call(parts)
}
