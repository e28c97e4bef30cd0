# The term `offset(log(time))` of `formula`, which gives each row's time at risk.

is_offset <- function(expression) called_name(expression) == "offset"

# The time at risk, as `find_column()` gives an argument; NULL if the formula has no offset.
find_offset <- function(formula, data) {
  written <- written_variables(formula[[3]], c("+", "-", "("))
  found <- vapply(written$variables, is_offset, NA)
  if (!any(found)) {
    return(NULL)
  }
  if (sum(found) > 1 || any(written$removed[found])) {
    abort("formula", "`formula` may add one offset, and take none away: `+ offset(log(time))`.")
  }
  term <- written$variables[[which(found)]]
  if (length(term) != 2 || called_name(term[[2]]) != "log" || length(term[[2]]) != 2) {
    abort(
      "formula", "`formula` has ", in_ticks(term_name(term)), ", but an offset must be written ",
      "`offset(log(time))`, with the time at risk. If `x` is its logarithm already, write ",
      "`offset(log(exp(x)))`."
    )
  }
  code <- term[[2]][[2]]
  env <- environment(formula)
  values <- argument_values(
    list(expression = code, env = env), data, paste("Could not compute", in_ticks(term_name(term)))
  )
  if (!is.atomic(values) || length(values) != attr(data, "size")) {
    abort("formula", in_ticks(term_name(term)), " must have a time at risk for each row of `data`.")
  }
  found <- computed_column(code, values, data, env, "offset")
  replace(found, "name", term_name(code))
}

# The right of a formula, with 1 in the place of its offset.
without_offset <- function(expression) {
  if (is_offset(expression)) {
    return(1)
  }
  if (called_name(expression) %in% c("+", "-", "(") && "offset" %in% all.names(expression)) {
    for (i in seq_along(expression)[-1]) expression[[i]] <- without_offset(expression[[i]])
  }
  expression
}

# The times at risk in some rows. A difftime is put in the `units` of an earlier fit.
offset_times <- function(offset, rows, units = NULL) {
  subject <- paste("The time at risk", in_ticks(offset$name))
  values <- as_codes(plain_vector(offset$values, offset$name))
  if (inherits(values, "difftime")) {
    values <- as.double(values, units = units %||% units(values))
  }
  if (!is.numeric(values)) {
    abort("outcome", subject, " is of class ", class(values)[1], ". It must be numbers.")
  }
  time <- as.double(unclass(values))[rows]
  faults <- c(
    missing = sum(is.na(time)), negative = sum(time < 0, na.rm = TRUE),
    "0" = sum(time == 0, na.rm = TRUE), infinite = sum(time == Inf, na.rm = TRUE)
  )
  faults <- faults[faults > 0]
  if (length(faults) > 0) {
    abort(
      "outcome", subject, " is ",
      listing(paste(names(faults), "in", vapply(faults, counted, "", "row"))), ". Correct it, or ",
      "leave those rows out with `subset`. Someone whose event came on the day of entry needs a ",
      "short time, such as half a day."
    )
  }
  if (min(time) < 1e-12 * max(time) || max(abs(log10(range(time)))) > 50) {
    abort(
      "outcome", subject, " runs from ", signif(min(time), 3), " to ", signif(max(time), 3),
      ", too far to compute with. Correct or rescale it."
    )
  }
  time
}

# The weights of the rows in the models and the scores, or NULL if they are equal. A rate's include
# the time at risk.
fitting_weights <- function(study) study[["at_risk"]]$weights %||% study[["weights"]]

score_weights <- function(study) fitting_weights(study) %||% rep(1, length(study$arm))
