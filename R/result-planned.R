# Subgroups that were planned in advance, in place of the tree's.

most_planned_levels <- 50

#' @inheritParams subgroups
#' @noRd
planned_subgroups <- function(fit, level, by, data) {
  if (fit$settings$nuisance != "crossfit") fit$settings$nuisance <- "root"
  core <- fit_data(fit)
  tables <- lapply(planned_terms(fit, by, data), function(term) {
    effects <- group_effects(fit, core, term$group)
    groups <- comparable_groups(fit, effects$columns, effects$covariance, term$level, term$tested)
    p_value <- if (length(groups$name) > 1) test_equality(groups)$p.value else NA_real_
    data.frame(
      term[c("term", "level", "rule")], reported_columns(fit, effects$columns, level),
      p.interaction = p_value
    )
  })
  structure(
    do.call(rbind, unname(tables)),
    class = c("cit_subgroups", "data.frame"), fit = fit, level = level
  )
}

#' The effects in some groups, as the leaves of a tree that peels them off one by one
#'
#' @param fit A `"cit"` object.
#' @param core List from `core_study()`.
#' @param group Integer vector: each row's group, from 1, with none empty.
#' @noRd
group_effects <- function(fit, core, group) {
  cuts <- c(rbind(seq_len(max(group) - 1) + 0.5, NA)[seq_len(2 * max(group) - 2)], NA)
  tree <- lapply(root_tree(), rep, length(cuts))
  tree$cut <- as.double(cuts)
  tree$variable[!is.na(cuts)] <- 1L
  core$variables <- list(values = list(as.double(group)), levels = 0L, ordered = TRUE)
  effects <- core_effects(core, tree, seq_along(group), TRUE, fit$settings$control)
  leaves <- lapply(effects$nodes, `[`, is.na(cuts))
  list(
    columns = kept_effects(fit, leaves, unname(split(seq_along(group), group))),
    covariance = effects$covariance
  )
}

#' Divide the fit's rows by each term of a formula
#'
#' @inheritParams subgroups
#' @return For each term, a list: its name as `term`; each row's `group`; and each group's `level`,
#'   `rule`, and whether it is `tested`.
#' @noRd
planned_terms <- function(fit, by, data) {
  if (!inherits(by, "formula") || length(by) != 2 || "." %in% all.vars(by)) {
    refuse(by, "by", "a one-sided formula that names its terms, such as ~ sex + I(age >= 65)")
  }
  terms <- with_context(stats::terms(by), "formula", "`by` is not a valid formula")
  if (length(labels(terms)) == 0) abort("formula", "`by` has no terms.")
  columns <- planned_columns(fit, by, data)
  variables <- lapply(as.list(attr(terms, "variables"))[-1], function(expression) {
    planned_variable(fit, expression, columns, environment(by))
  })
  lapply(seq_along(labels(terms)), function(j) {
    crossed <- variables[attr(terms, "factors")[, j] > 0]
    key <- Reduce(function(key, x) key * (most_planned_levels + 2) + x$group, crossed, 0)
    group <- match(key, sort(unique(key)))
    first <- match(seq_len(max(group)), group)
    joined <- function(field, by) {
      do.call(paste, c(lapply(crossed, function(x) x[[field]][x$group[first]]), sep = by))
    }
    name <- paste(vapply(crossed, `[[`, "", "name"), collapse = " and ")
    check_planned_levels(max(group), name)
    list(
      term = name, group = group, level = joined("level", ", "), rule = joined("rule", " & "),
      tested = Reduce(`&`, lapply(crossed, function(x) x$present[x$group[first]]))
    )
  })
}

#' The columns that `by` names, at the fit's rows
#'
#' @inheritParams subgroups
#' @noRd
planned_columns <- function(fit, by, data) {
  study <- fit$study
  after <- intersect(all.vars(by), c(study$treatment$name, all.vars(study$outcome$expression)))
  if (length(after) > 0) {
    abort(
      "formula", "`by` has ", in_ticks(after[1]), ". A subgroup must be known before the ",
      "treatment and the outcome are."
    )
  }
  if (is.null(data)) {
    wanted <- intersect(all.vars(by), names(study$covariates))
    return(lapply(study$covariates[wanted], decode_covariate))
  }
  data <- as_columns(data, "data")
  size <- length(study$y) + sum(study$rows$dropped)
  if (!anyDuplicated(study$rows$kept) && attr(data, "size") != size) {
    abort(
      "rows", "`data` has ", counted(attr(data, "size"), "row"), ", but the fit was given ",
      with_commas(size), ". It must be the same data frame."
    )
  }
  lapply(plain_columns(data, all.vars(by)), take_rows, study$rows$kept)
}

#' One variable of `by`, as groups
#'
#' @param fit A `"cit"` object.
#' @param expression A symbol or call.
#' @param columns Named list from `planned_columns()`.
#' @param env Environment for whatever is not a column.
#' @noRd
planned_variable <- function(fit, expression, columns, env) {
  known <- fit$study$covariates[[term_name(expression)]]
  if (is.call(expression) && identical(expression[[1]], quote(I))) expression <- expression[[2]]
  name <- term_name(expression)
  advice <- "Give `data` if it uses a column that is not among the fit's covariates"
  value <- if (is.null(known)) {
    with_context(
      eval(expression, columns, env), "formula",
      paste0("Could not compute ", in_ticks(name), ". ", advice)
    )
  } else {
    decode_covariate(known)
  }
  if (!is.atomic(value) || length(value) != length(fit$where)) {
    abort(
      "formula", in_ticks(name), " does not have one value for each of the fit's ",
      counted(length(fit$where), "row"), ". ", advice, "."
    )
  }
  values <- if (is.character(value)) as_categories(value, name, TRUE) else factor(value)
  check_planned_levels(nlevels(values), name)
  shown <- shown_name(fit, name)
  rule <- paste(shown, "=", quote_if_needed(levels(values)))
  if (is.logical(value) && is.call(expression)) {
    rule <- c("FALSE" = negated_condition(expression), "TRUE" = name)[levels(values)]
  }
  list(
    name = shown, group = replace(as.integer(values), is.na(values), nlevels(values) + 1L),
    level = c(levels(values), "missing"), rule = unname(c(rule, paste(shown, "is missing"))),
    present = c(rep(TRUE, nlevels(values)), FALSE)
  )
}

#' @param condition A call that gives a logical vector.
#' @noRd
negated_condition <- function(condition) {
  opposites <- c("<" = ">=", ">=" = "<", ">" = "<=", "<=" = ">", "==" = "!=", "!=" = "==")
  opposite <- opposites[term_name(condition[[1]])]
  if (is.na(opposite)) {
    return(paste0("not (", term_name(condition), ")"))
  }
  condition[[1]] <- as.name(opposite)
  term_name(condition)
}

#' @param count Integer.
#' @param name String.
#' @noRd
check_planned_levels <- function(count, name) {
  if (count > most_planned_levels) {
    abort(
      "formula", in_ticks(name), " has ", with_commas(count), " different values, too many for ",
      "subgroups. Divide it, as in I(age >= 65) or cut(age, c(0, 50, 65, Inf))."
    )
  }
}
