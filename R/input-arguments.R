# Arguments that may speak of the data's columns: `treatment`, `subset`, `weights` and `cluster`.

# The environment in which an argument's code was written. That is not the caller's if the argument
# came through a wrapper's `...`. Variables that it lacks are taken from the formula's environment,
# where `glm()` looks.
written_in <- function(expression, frame, formula_env) {
  for (i in rev(seq_len(frame))) {
    if (any(vapply(as.list(sys.call(i))[-1], identical, NA, expression))) {
      env <- do.call(parent.frame, list(), envir = sys.frame(i))
      absent <- Filter(function(name) !exists(name, env), all.vars(expression))
      borrowed <- mget(absent, formula_env, inherits = TRUE, ifnotfound = list(NULL))
      return(list2env(borrowed[lengths(borrowed) > 0], parent = env))
    }
  }
  new.env(parent = formula_env)
}

# Evaluate an argument that may mention the data's columns. `value`: the argument itself, forced
# only if the code is not about the columns.
evaluate_argument <- function(expression, value, data, env, name) {
  delayedAssign("context", paste(in_ticks(name), "could not be evaluated"))
  used <- intersect(free_symbols(expression), names(data))
  if (!is.language(expression) || (length(used) == 0 && length(env) == 0)) {
    return(with_context(value, "argument", context))
  }
  argument_values(list(expression = expression, env = env), data, context)
}

# `recipe`: an argument's `expression` and `env`.
argument_values <- function(recipe, data, context = "Could not evaluate an argument of the fit") {
  expression <- recipe$expression
  if (is.name(expression) && as.character(expression) %in% names(data)) {
    return(data[[as.character(expression)]])
  }
  inputs <- plain_columns(data, free_symbols(expression))
  if (!may_read_labels(expression)) inputs <- lapply(inputs, as_codes)
  with_context(eval(expression, inputs, recipe$env), "argument", context)
}

# The variables in some code, without the `b` of `a$b`.
free_symbols <- function(expression) {
  if (!is.call(expression)) {
    return(if (is.name(expression)) as.character(expression))
  }
  parts <- as.list(expression)[-1]
  if (called_name(expression) %in% c("$", "@")) parts <- parts[1]
  unlist(lapply(parts, free_symbols))
}

# Work out what an argument with one value for each row refers to. Returns NULL if it is NULL.
# Otherwise a list: its `name`; its `values`; the `columns` that it mentions or equals; and the
# `recipe` that computes it from other data.
find_column <- function(expression, value, data, env, name) {
  if (is.null(expression) && name != "treatment") {
    return(NULL)
  }
  if (is.name(expression) && as.character(expression) %in% names(data)) {
    column <- as.character(expression)
    held <- tryCatch(suppressWarnings(value), error = function(condition) NULL)
    if (any(vapply(setdiff(names(data), column), identical, NA, held))) {
      warn(
        "ambiguous", "`", name, " = ", column, "` is taken as the column ", in_ticks(column),
        ", but a variable of that name holds ", in_quotes(held), ". Quote the one that you mean."
      )
    }
    return(named_column(column, data, name))
  }
  value <- evaluate_argument(expression, value, data, env, name)
  if (inherits(value, "formula") && length(value) == 2 && is.name(value[[2]])) {
    value <- as.character(value[[2]])
  }
  if (is_string(value)) {
    return(named_column(value, data, name))
  }
  # `if (weighted) w` means no weights, whereas `d$w` is NULL because `w` is misspelt.
  if (all(is.null(value), name != "treatment", !called_name(expression) %in% c("$", "[["))) {
    return(NULL)
  }
  computed_column(expression, value, data, env, name)
}

named_column <- function(column, data, name) {
  position <- match(column, names(respell(data, column)))
  home <- attr(data, "environment") %||% emptyenv()
  if (is.na(position) && nzchar(column) && exists(column, home)) {
    return(computed_column(as.name(column), get(column, home), data, home, name))
  }
  if (is.na(position)) {
    abort(
      name, "The ", name, " ", in_ticks(column), " is not a column of `data`, which has ",
      listing(in_ticks(strtrim(encodeString(names(data)), 30))), ".",
      if (length(data) == 1) " There is only one column: was the file read with the right `sep`?",
      did_you_mean(column, names(data))
    )
  }
  column <- names(data)[position]
  check_unique_names(data, column)
  list(
    name = column, values = data[[position]], columns = column,
    recipe = code_recipe(as.name(column), data)
  )
}

computed_column <- function(expression, value, data, env, name) {
  if (!is.atomic(value) || length(value) != attr(data, "size")) {
    refuse(value, name, "a column's name, or a vector with one value for each row")
  }
  mentioned <- intersect(all.vars(expression), names(data))
  twins <- names(data)[vapply(data, identical, NA, value)]
  twin <- utils::head(c(intersect(mentioned, twins), twins), 1)
  label <- c(twin, if (is.language(expression)) term_name(expression) else name)[1]
  # `factor(arm)` is how numbers become several arms, and model formulas still call it `arm`.
  is_arms <- name == "treatment" && nlevels(value) > 2 && length(mentioned) == 1
  from_columns <- length(twin) == 0 && any(free_symbols(expression) %in% names(data))
  list(
    name = if (is_arms) mentioned else label, values = value, columns = union(twin, mentioned),
    recipe = code_recipe(if (from_columns) expression else as.name(label), data, env)
  )
}
