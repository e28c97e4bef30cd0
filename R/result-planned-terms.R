# The terms of `by`: how each divides a fit's rows, and what its groups are called.

# Divide the fit's rows by each term. Returns for each term, a list: its name as `term`, and a
# shorter `heading`; the names of its `variables`; each row's `group`; and each group's `level`,
# `rule`, and whether it is `tested`.
planned_terms <- function(plan, wording) {
  variables <- lapply(plan$variables, planned_groups, wording)
  terms <- lapply(seq_len(ncol(plan$factors)), function(j) {
    crossed <- variables[plan$factors[, j]]
    key <- Reduce(function(key, x) dense_ranks(key) * (length(x$level) + 1) + x$group, crossed, 0)
    group <- dense_ranks(key)
    first <- match(seq_len(max(group)), group)
    joined <- function(field, by) {
      do.call(paste, c(lapply(crossed, function(x) x[[field]][x$group[first]]), sep = by))
    }
    own <- term_label(plan$variables[plan$factors[, j]], wording)
    named <- function(field) own %||% paste(vapply(crossed, `[[`, "", field), collapse = " and ")
    check_planned_levels(max(group), named("shown"))
    list(
      term = named("shown"), heading = named("heading"), group = group,
      variables = vapply(plan$variables[plan$factors[, j]], `[[`, "", "name"),
      level = joined("level", ", "), rule = joined("rule", " & "),
      tested = Reduce(`&`, lapply(crossed, function(x) x$present[x$group[first]]))
    )
  })
  # Two ways of cutting one variable would share its label.
  names <- vapply(terms, `[[`, "", "term")
  for (j in which(names %in% names[duplicated(names)])) {
    terms[[j]]$term <- paste0(names[j], " (", colnames(plan$factors)[j], ")")
  }
  terms
}

# One variable of `by`, as groups.
planned_groups <- function(variable, wording) {
  values <- variable$values
  expression <- variable$expression
  shown <- heading <- labelled_code(expression, wording$variables)
  if (is.call(expression) && all(levels(values) %in% c("FALSE", "TRUE"))) {
    negated <- negated_condition(expression, wording$variables)
    rule <- unname(c("FALSE" = negated, "TRUE" = shown)[levels(values)])
  } else {
    # The levels of cut(age, ...) or factor(site) say all that the code does.
    inner <- expression
    while (called_name(inner) %in% grouping_functions && length(inner) > 1) inner <- inner[[2]]
    heading <- labelled_code(inner, wording$variables)
    if (heading != term_name(inner)) shown <- heading
    shown <- term_label(list(variable), wording) %||% shown
    rule <- paste(shown, "=", quote_if_needed(levels(values)))
  }
  own <- term_label(list(variable), wording)
  list(
    shown = own %||% shown, heading = own %||% heading,
    group = replace(as.integer(values), is.na(values), nlevels(values) + 1L),
    level = c(levels(values), "missing"), rule = c(rule, paste(shown, "is missing")),
    present = c(rep(TRUE, nlevels(values)), FALSE)
  )
}

grouping_functions <- c(
  "cut", "cut2", "cut_number", "cut_interval", "cut_width", "factor", "as.factor", "as_factor",
  "ordered", "relevel", "droplevels"
)

# Sort `labels` into those of variables and those of whole terms. Returns a list of named character
# vectors: `variables`, and `terms` by `code_key()`.
planned_wording <- function(fit, plan, labels) {
  if (isFALSE(labels)) {
    return(list(variables = character(), terms = character()))
  }
  shown <- with_labels(fit, TRUE)$shown_names
  for (variable in plan$variables) {
    outside <- setdiff(variable$columns, names(shown))
    shown[outside] <- if (length(variable$columns) == 1) variable$label %||% outside else outside
  }
  if (isTRUE(labels)) {
    return(list(variables = shown, terms = character()))
  }
  keys <- code_key(c(colnames(plan$factors), rownames(plan$factors)))
  is_term <- code_key(names(labels)) %in% keys & !names(labels) %in% names(shown)
  check_labels(labels, c(names(shown), colnames(plan$factors), names(labels)[is_term]))
  labels[] <- trimws(gsub("\\s+", " ", labels))
  is_term <- is_term[nzchar(labels)]
  labels <- labels[nzchar(labels)]
  # A term that is one of the fit's covariates is named in both ways.
  list(
    variables = replace(shown, names(labels)[!is_term], labels[!is_term]),
    terms = stats::setNames(labels, code_key(names(labels)))
  )
}

# Code as it is matched: without spaces, I(), or a choice of quotes.
code_key <- function(text) {
  text <- gsub("[[:space:]`\"']", "", as.character(text))
  gsub("(^|:)I\\((.*?)\\)(?=:|$)", "\\1\\2", text, perl = TRUE)
}

# The label given to a whole term, or NULL. `variables`: those of a plan's variables that the term
# crosses.
term_label <- function(variables, wording) {
  key <- code_key(paste(vapply(variables, `[[`, "", "written"), collapse = ":"))
  if (key %in% names(wording$terms)) wording$terms[[key]]
}

# Code as text, with labels in place of its variables.
labelled_code <- function(code, labels) {
  labels <- labels[names(labels) %in% all.vars(code) & labels != names(labels)]
  marks <- sprintf(".label%d.", seq_along(labels))
  symbols <- stats::setNames(lapply(marks, as.name), names(labels))
  text <- term_name(do.call(substitute, list(code, symbols)))
  found <- gregexpr("[.]label[0-9]+[.]", text)
  if (length(labels) > 0) {
    regmatches(text, found) <- list(unname(labels[match(regmatches(text, found)[[1]], marks)]))
  }
  text
}

negated_condition <- function(condition, labels) {
  opposites <- c("<" = ">=", ">=" = "<", ">" = "<=", "<=" = ">", "==" = "!=", "!=" = "==")
  opposite <- opposites[term_name(condition[[1]])]
  if (is.na(opposite)) {
    return(paste0("not (", labelled_code(condition, labels), ")"))
  }
  condition[[1]] <- as.name(opposite)
  labelled_code(condition, labels)
}
