# What the arguments `cluster` and `strata` refer to.

# Work out what `cluster` refers to, which may be two kinds of cluster. Returns a list of two
# results of `find_column()`, either of which may be NULL.
find_clusters <- function(expression, value, data, env, name) {
  parts <- grouping_terms(expression, value, data, env, name)
  if (is.null(parts)) {
    return(list(find_column(expression, value, data, env, name), NULL))
  }
  if (length(parts$terms) > 2) {
    abort(
      name, "`cluster` has ", length(parts$terms), " terms, but rows can be clustered in two ways ",
      "at most. Where one kind of cluster lies within another, name only the larger."
    )
  }
  found <- lapply(parts$terms, function(term) {
    find_column(term, eval(term, parts$env), data, parts$env, name)
  })
  list(found[[1]], if (length(found) > 1) found[[2]])
}

# Work out what `strata` refers to. Several variables are crossed.
find_strata <- function(expression, value, data, env, name) {
  parts <- grouping_terms(expression, value, data, env, name)
  if (is.null(parts)) {
    return(find_column(expression, value, data, env, name))
  }
  term <- crossed_term(parts$terms)
  find_column(term, eval(term, parts$env), data, parts$env, name)
}

# Read a grouping as a model formula is read, so that codes are never added or multiplied. Returns
# NULL if it is one column or vector. Otherwise a list: the `terms` and their `env`.
grouping_terms <- function(expression, value, data, env, name) {
  if (is.null(expression) || (is.name(expression) && as.character(expression) %in% names(data))) {
    return(NULL)
  }
  held <- held_grouping(expression, value, data, env, name)
  if (is.character(held) && length(held) %in% 2:3 && length(held) != attr(data, "size")) {
    return(list(terms = as.list(held), env = env))
  }
  is_formula <- inherits(held, "formula") && length(held) == 2
  if (is_formula) {
    expression <- held[[2]]
    env <- environment(held) %||% env
  }
  terms <- summed_terms(expression, data, env, name)
  if (is_formula || !identical(terms, list(expression))) list(terms = terms, env = env)
}

# The value of an argument that may be a formula or several names. Other code is not yet evaluated.
held_grouping <- function(expression, value, data, env, name) {
  makers <- c("~", "c", "$", "[[", "formula", "as.formula", "reformulate")
  if (!is.call(expression) || called_name(expression) %in% makers) {
    evaluate_argument(expression, value, data, env, name)
  }
}

# The terms of `a + b:c`, if each is made of variables; otherwise the code as it is.
summed_terms <- function(expression, data, env, name) {
  has_codes <- function(code) {
    is.language(code) && !called_name(code) %in% arithmetic_operators &&
      length(evaluate_argument(code, eval(code, env), data, env, name)) > 1
  }
  terms <- lapply(operands(expression, "+"), function(term) {
    crossed <- operands(term, ":")
    if (length(crossed) > 1 && all(vapply(crossed, has_codes, NA))) crossed_term(crossed) else term
  })
  if (length(terms) > 1 && !all(vapply(terms, has_codes, NA))) terms <- list(expression)
  for (term in terms) check_arithmetic_codes(term, has_codes, name)
  terms
}

arithmetic_operators <- c("+", "-", "*", "/", "&", "|")

# The operands of a chain such as `a + (b + c)`.
operands <- function(code, operator) {
  if (called_name(code) %in% c("(", "I") && called_name(code[[2]]) %in% operator) code <- code[[2]]
  if (!called_name(code) %in% operator || length(code) != 3) {
    return(list(code))
  }
  c(operands(code[[2]], operator), operands(code[[3]], operator))
}

crossed_term <- function(terms) {
  terms <- lapply(terms, function(term) if (is.character(term)) as.name(term) else term)
  if (length(terms) == 1) terms[[1]] else as.call(c(quote(interaction), terms, drop = TRUE))
}

# Refuse `firm * year` and the like. `100 * firm + year` builds a code on purpose, and passes.
# `has_codes`: whether it is a variable with a value for each row.
check_arithmetic_codes <- function(term, has_codes, name) {
  inner <- term
  wrappers <- c("factor", "as.factor", "as.character", "as.integer", "as.numeric")
  while (called_name(inner) %in% wrappers && length(inner) > 1) inner <- inner[[2]]
  parts <- operands(inner, arithmetic_operators)
  if (length(parts) > 1 && all(vapply(parts, has_codes, NA))) {
    both <- vapply(parts[1:2], term_name, "")
    abort(
      name, "`", name, " = ", term_name(term), "` would do arithmetic on the codes. For a ",
      "group of each combination, use `interaction(", toString(both), ")`.",
      if (name == "cluster") {
        paste0(
          " For clustering in two ways, use `~ ", paste(both, collapse = " + "), "`. Where one ",
          "lies within the other, name only the larger."
        )
      }
    )
  }
}
