# The limits on a model's size, checked before it is built.

# Refuse a model that is too wide or too large.
check_model_size <- function(columns, rows, role, stored = columns) {
  subject <- paste("The", role, "model")
  advice <- "Use fewer covariates, or merge rare levels."
  check_limit(columns, "columns", subject, advice)
  check_limit(as.double(rows) * stored, "cells", subject, advice)
}

# Refuse a formula with too many terms, which `terms()` would take minutes to list. `dot`: the
# variables that its dot stands for.
check_term_count <- function(right, dot, role) {
  count <- function(code) {
    parts <- written_variables(code, c("+", "-", "("))
    counts <- vapply(parts$variables, function(part) {
      operator <- called_name(part)
      if (!operator %in% formula_operators) {
        return(if (identical(part, quote(.))) dot else 1)
      }
      left <- count(part[[2]])
      switch(operator,
        "^" = if (is_number(part[[3]])) sum(choose(left, seq_len(min(part[[3]], left)))) else left,
        "*" = (left + 1) * (count(part[[3]]) + 1) - 1,
        ":" = left * count(part[[3]]),
        left
      )
    }, 0)
    kept <- !duplicated(names(counts))
    max(0, sum(ifelse(parts$removed, -counts, counts)[kept | parts$removed]))
  }
  # With a variable on both sides of `*`, as in `. * .`, many terms are counted twice.
  is_crossed <- any(c("*", ":") %in% all.names(right)) &&
    anyDuplicated(all.vars(right, unique = FALSE))
  terms <- count(right)
  if (terms >= limits[["columns"]] * (1 + is_crossed)) check_model_size(terms + 1, 0, role)
}

# Refuse a model that is sure to be too large, from a glance at the columns. Reading a wide table
# takes seconds. This counts no more than the exact checks that follow it. `defaults`: the roles
# whose models have all of the covariates.
check_size_early <- function(blueprint, plans, defaults, source, rows) {
  probes <- rows[spread_rows(length(rows), 1000)]
  is_whole <- identical(rows, seq_len(attr(source$columns, "size")))
  columns <- Filter(function(x) is.atomic(x) && is.null(dim(x)), source$columns)
  glances <- lapply(columns, function(x) {
    seen <- distinct_text(take_rows(x, probes))
    # More than 100 strings are refused for another reason.
    is_few <- is.factor(x) || (is.character(x) && length(seen) <= 100)
    levels <- if (is_few) grep("[[:graph:]]", seen, value = TRUE, useBytes = TRUE)
    has_gaps <- anyNA(unclass(x)) && (is_whole || anyNA(.subset(x, rows)))
    values <- if (length(seen) > 1) c(1, if (has_gaps) NA)
    list(kind = if (length(levels) > 0) "factor" else "numeric", levels = levels, values = values)
  })
  shapes <- lapply(columns, function(x) {
    x <- .subset(x, probes)
    if (is.double(x)) x else match(x, x)
  })
  arms <- length(distinct_text(source$treatment))
  if (arms > limits[["arms"]]) arms <- 1
  is_own <- names(columns) %in% names(blueprint$terms) & !duplicated(shapes)
  covariates <- Filter(function(x) length(x$values) > 0, glances[is_own])
  study <- list(covariates = covariates, y = rows, treatment = list(levels = seq_len(arms)))
  for (role in defaults) check_default_size(study, role)
  for (plan in Filter(function(plan) plan$is_used, plans)) {
    frame <- lapply(glances[plan$keys], function(x) {
      if (length(x$levels) > 0) factor(x$levels) else x$values %||% 1
    })
    check_model_size(model_width(plan, frame, arms), length(rows), plan$role)
  }
}

# At most this many columns, known before any is built.
model_width <- function(plan, frame, arms) {
  if (length(frame) == 0) {
    return(1)
  }
  included <- attr(plan$terms, "factors")
  levels <- vapply(frame, nlevels, 0)
  widths <- ifelse(levels > 0, pmax(1, levels - 1), vapply(frame, NCOL, 0))
  # A 2 marks a factor that has a column for every level.
  at <- which(included > 0, arr.ind = TRUE)
  parts <- widths[at[, 1]] + (included[at] == 2 & levels[at[, 1]] > 1)
  by_term <- vapply(split(parts, at[, 2]), prod, 0)
  copies <- ifelse(interacts_with(plan$terms, plan$treatment), arms, 1)
  1 + sum(by_term, copies[vapply(frame, anyNA, NA)])
}
