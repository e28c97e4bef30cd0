# Describes nodes in the user's terms. A condition is what a path has required of one covariate:
# `low` and `high` cuts as text, one `value`, or the `levels` that remain, and whether `present` and
# `missing` values can get this far.

# Describe every node of a fit. Returns a list of character vectors, one element per node: `edge`,
# the condition that leads to it from its parent, and `rule`, all the conditions from the root.
node_rules <- function(fit, tree = selected_tree(fit)) {
  covariates <- split_covariates(fit$study)
  wording <- rule_wording(fit, tree)
  names(covariates) <- shown_name(fit, names(covariates))
  parents <- match(tree$node %/% 2L, tree$node)
  paths <- vector("list", length(parents))
  edge <- rule <- rep("all rows", length(parents))
  for (i in seq_along(parents)[-1]) {
    parent <- parents[i]
    j <- tree$variable[parent]
    name <- names(covariates)[j]
    left <- tree$node[i] %% 2L == 0L
    path <- paths[[parent]]
    condition <- path[[name]]
    if (is.null(condition)) {
      condition <- list(
        present = TRUE, missing = wording$has_missing[j],
        levels = rep(TRUE, length(covariates[[j]]$levels))
      )
    }
    condition$missing <- condition$missing && tree$missing_left[parent] == left
    step <- condition[c("present", "missing", "levels")]
    if (is_categorical(covariates[[j]])) {
      step$levels <- step$levels & levels_going_left(tree, parent, covariates[[j]]) == left
      step$present <- any(step$levels)
    } else if (tree$cut[parent] == Inf) {
      step$present <- left
    } else if (wording$two_valued[j]) {
      step$value <- sprintf("%.0f", ceiling(tree$cut[parent]) - left + 0)
    } else {
      step[[if (left) "high" else "low"]] <- wording$cuts[parent]
    }
    condition[names(step)] <- step
    condition$text <- describe_condition(condition, name, covariates[[j]])
    path[[name]] <- condition
    paths[[i]] <- path
    edge[i] <- describe_condition(step, name, covariates[[j]])
    rule[i] <- join_conditions(path)
  }
  list(edge = edge, rule = rule)
}

# Describe the left side of splits that need not be in the tree. `splits`: a tree's columns, with an
# element for each split of the root.
left_conditions <- function(fit, splits) {
  fit$wording <- NULL
  splits <- splits[c("variable", "cut", "left_levels", "missing_left")]
  vapply(seq_along(splits$variable), function(i) {
    columns <- lapply(splits, `[`, c(i, NA, NA))
    node_rules(fit, c(columns, list(node = 1:3)))$edge[2]
  }, "")
}

# Which levels of a factor go left at a split.
levels_going_left <- function(tree, i, covariate) {
  if (covariate$kind == "ordered") {
    seq_along(covariate$levels) < tree$cut[i]
  } else {
    tree$left_levels[[i]]
  }
}

describe_condition <- function(condition, name, covariate) {
  if (!condition$present) {
    return(paste(name, "is missing"))
  }
  levels <- quote_if_needed(covariate$levels[condition$levels])
  low <- condition[["low"]]
  high <- condition[["high"]]
  text <- if (!is.null(condition[["value"]])) {
    paste(name, "=", condition[["value"]])
  } else if (length(levels) == length(covariate$levels) && is.null(low) && is.null(high)) {
    paste(name, "is not missing")
  } else if (length(levels) == 1) {
    paste(name, "=", levels)
  } else if (length(levels) > 1) {
    paste0(name, " in {", toString(levels), "}")
  } else if (is.null(high)) {
    paste(name, ">=", low)
  } else {
    paste(c(if (!is.null(low)) c(low, "<="), name, "<", high), collapse = " ")
  }
  if (condition$missing) paste(text, "or missing") else text
}

join_conditions <- function(path) {
  texts <- vapply(path, `[[`, "", "text")
  has_or <- vapply(path, function(condition) condition$present && condition$missing, NA)
  if (length(path) > 1) texts[has_or] <- paste0("(", texts[has_or], ")")
  paste(texts, collapse = " & ")
}

# Levels that could be mistaken for part of the rule.
quote_if_needed <- function(levels) {
  ifelse(grepl("[,{}&\"[:cntrl:]]|^\\s|\\s$|missing\\)?$", levels), in_quotes(levels), levels)
}

subgroup_labels <- function(fit) paste0(node_numbers(fit), ") ", node_rules(fit)$rule)[is_leaf(fit)]

forest_labels <- function(table) {
  ifelse(table$node == 1, "All rows", paste0(table$node, ") ", table$rule))
}
