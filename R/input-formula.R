# From formulas to the expressions in them. Column names become symbols directly; they are never
# pasted into code.

formula_operators <- c("+", "-", "(", ":", "*", "^", "/", "%in%")

# Terms that other packages' formulas give a meaning, and what to write here instead.
foreign_terms <- local({
  smooth <- "Use splines::ns() in `confounders` or a model, or `nuisance = \"crossfit\"`."
  grouping <- "For rows that depend on each other, use the argument `cluster`; for visits, `id`."
  c(
    offset = "For a rate, put `offset(log(time))` in `formula` alone: it serves all models.",
    cluster = grouping, frailty = grouping, Error = grouping, "|" = grouping, "||" = grouping,
    strata = "To adjust for it, put the variable in `confounders`.",
    tt = "Covariates must be fixed before treatment.",
    s = smooth, te = smooth, ti = smooth, t2 = smooth, lo = smooth, pspline = smooth
  )
})

# The name of the function that an expression calls, without its package, or "".
called_name <- function(expression) {
  if (!is.call(expression)) {
    return("")
  }
  head <- expression[[1]]
  if (is.call(head) && called_name(head) %in% c("::", ":::")) head <- head[[3]]
  if (is.name(head)) as.character(head) else ""
}

# The variables that the right of a formula spells out, in order. Returns a list: the `variables`,
# named as they are printed, and whether each is `removed`.
written_variables <- function(expression, operators = formula_operators) {
  variables <- list()
  removed <- logical()
  pending <- list(list(expression, FALSE))
  top <- 1
  # A stack, since a sum of thousands of terms is nested too deeply for recursion.
  while (top > 0) {
    code <- pending[[top]][[1]]
    is_removed <- pending[[top]][[2]]
    top <- top - 1
    operator <- called_name(code)
    if (operator %in% operators) {
      for (i in length(code):2) {
        top <- top + 1
        pending[[top]] <- list(code[[i]], is_removed || (operator == "-" && i == length(code)))
      }
    } else if (is.language(code) || !is.numeric(code)) {
      variables[[length(variables) + 1]] <- code
      removed[length(variables)] <- is_removed
    }
  }
  list(variables = stats::setNames(variables, vapply(variables, term_name, "")), removed = removed)
}

# Refuse a term such as `cluster(id)` or `(1 | id)`, which would pass for a covariate.
check_not_foreign <- function(expression, data, env, name) {
  if (!is.call(expression)) {
    abort("formula", in_ticks(name), " has ", term_name(expression), ", which is not a variable.")
  }
  called <- sub("^frailty[.].*", "frailty", called_name(expression))
  if (!called %in% names(foreign_terms)) {
    return(invisible())
  }
  is_condition <- function(code) {
    if (is.name(code)) {
      return(is.logical(data[[as.character(code)]]))
    }
    if (called_name(code) %in% c("(", "|")) {
      return(all(vapply(as.list(code)[-1], is_condition, NA)))
    }
    called_name(code) %in% c("<", "<=", ">", ">=", "==", "!=", "&", "!", "%in%", "is.na")
  }
  meaning <- if (is.name(expression[[1]])) get0(called, env, mode = "function")
  is_users <- typeof(meaning) == "closure" && !isNamespace(environment(meaning))
  if (!is_users && !is_condition(expression)) {
    abort(
      "unsupported", in_ticks(name), " has the term ", in_ticks(term_name(expression)),
      ", which is not a covariate. ", foreign_terms[[called]],
      if (called == "|") " For a logical \"or\", write I(a | b)."
    )
  }
}

# Refuse what a formula spells out but cannot mean. `removable`: what it may take away, besides
# columns and its own terms.
check_written <- function(written, data, env, name, removable = character()) {
  added <- written$variables[!written$removed]
  for (code in Filter(Negate(is.name), added)) check_not_foreign(code, data, env, name)
  known <- c(names(data), names(added), removable, ".")
  # A misspelt `- id` would leave the real column in.
  for (removed in setdiff(names(written$variables), known)) {
    abort(
      "column", in_ticks(name), " takes away ", in_ticks(removed), ", which is not a column of ",
      "`data` or one of its terms.", did_you_mean(removed, known)
    )
  }
}

# Put some variables in the place of a formula's dot.
replace_dot <- function(expression, variables) {
  if (identical(expression, quote(.))) {
    return(call("(", sum_of(variables)))
  }
  if (called_name(expression) %in% formula_operators && "." %in% all.vars(expression)) {
    for (i in seq_along(expression)[-1]) expression[[i]] <- replace_dot(expression[[i]], variables)
  }
  expression
}

sum_of <- function(variables) Reduce(function(a, b) call("+", a, b), variables) %||% 1

term_name <- function(expression) {
  if (is.name(expression)) {
    return(as.character(expression))
  }
  # Braces hold the columns that a helper reads, and then its call.
  deparse1(if (inherits(expression, "{")) expression[[length(expression)]] else expression)
}

is_explicit_factor <- function(expression) {
  called_name(expression) %in% c("factor", "as.factor", "ordered", "as.ordered", "cut")
}
