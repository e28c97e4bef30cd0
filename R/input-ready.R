# Ready predictions that are columns of the data, as in `propensity = ps`.

# The value of `propensity` or `outcome`, or the error if it has none outside the data.
model_or_fault <- function(value) tryCatch(value, error = function(condition) condition)

# Look among the columns for a model that the caller's variables do not give. `held`: from
# `model_or_fault()`. Returns a list: the `model`, and the `columns` that it was taken from.
find_model <- function(expression, held, data, env, name) {
  if (is.character(held) && length(held) > 0 && all(held %in% names(data))) {
    columns <- lapply(plain_columns(data, held), as_codes)
    return(list(model = if (length(held) == 1) columns[[1]] else list2DF(columns), columns = held))
  }
  is_code <- any(c("~", "function") %in% all.names(expression))
  columns <- if (!is_code) intersect(free_symbols(expression), names(data))
  if (length(columns) > 0 && (inherits(held, "error") || is.function(held))) {
    context <- paste(in_ticks(name), "could not be evaluated")
    model <- argument_values(list(expression = expression, env = env), data, context)
    return(list(model = as_codes(plain_vector(model, name)), columns = columns))
  }
  if (inherits(held, "error")) with_context(stop(held), "argument", paste0(
    in_ticks(name), " could not be evaluated"
  ))
  if (is.name(expression) && length(columns) == 1 && is.numeric(held)) {
    if (identical(as.vector(held), as.vector(data[[columns]]))) {
      return(list(model = held, columns = columns))
    }
    warn(
      "ambiguous", "`", name, " = ", columns, "` is taken as the variable of that name, which ",
      "differs from the column. Quote it if you mean the column."
    )
  }
  list(model = held)
}
