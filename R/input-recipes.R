# What a fit keeps of the user's code: enough to evaluate it on other data, and no environment.

# Record what some code needs, so that it can be evaluated on other data. Returns a list: the
# `expression`; the `columns` it needs; and for a call, their `types` and the `constants` it took
# from `env`.
code_recipe <- function(expression, data, env) {
  spelt <- function(columns) as_utf8(as_spelt(as.character(columns), data))
  if (is.name(expression)) {
    return(list(expression = expression, columns = spelt(expression)))
  }
  symbols <- all.vars(expression)
  outside <- mget(setdiff(symbols, names(data)), env, inherits = TRUE, ifnotfound = list(NULL))
  outside <- Filter(function(x) (is.atomic(x) && !is.null(x)) || is.data.frame(x), outside)
  is_column <- vapply(outside, NROW, 0) == attr(data, "size")
  inputs <- c(plain_columns(data, symbols), outside[is_column])
  list(
    expression = plain_code(expression), columns = spelt(names(inputs)),
    types = lapply(inputs, column_type), constants = Filter(is.atomic, outside[!is_column])
  )
}

# A recipe that can be evaluated.
with_env <- function(recipe, env) c(recipe, env = list2env(as.list(recipe$constants), parent = env))

# Record how to compute a covariate for new rows. Returns as `code_recipe()`, with `by_row`: whether
# a row's value can be computed from that row alone.
term_recipe <- function(expression, value, data, env, rows) {
  recipe <- code_recipe(expression, data, env)
  if (is.name(expression)) {
    return(c(recipe, by_row = TRUE))
  }
  inputs <- Map(function(name) data[[name]] %||% get(name, env), names(recipe$types))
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
