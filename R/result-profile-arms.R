# A paper's Table 1: the arms before and after weighting.

# The rows behind the overall effect, or behind one leaf's, as `leaf_weighting()` gives them.
weighted_rows <- function(fit, node) {
  if (is.null(node)) {
    return(leaf_weighting(prune.cit(fit, nsplit = 0))$rows)
  }
  leaves <- node_numbers(fit)[is_leaf(fit)]
  if (!is_number(node) || !node %in% leaves) {
    refuse(node, "node", paste0("the number of a subgroup (", listing(leaves, 10), ")"))
  }
  rows <- leaf_weighting(fit)$rows
  rows[rows$node == node, ]
}

# Returns a list: the table's `lines`, the names of its `columns`, and its `note`.
profile_by_arm <- function(fit, covariates, node, overall, digits) {
  study <- fit$study
  rows <- weighted_rows(fit, node)
  shown <- shown_arms(study)
  several <- has_several_arms(study)
  groups <- lapply(shown - 1L, function(arm) rows$row[rows$arm == arm])
  names(groups) <- if (several) arm_names(study)[shown] else capitalised(arm_names(study)[shown])
  lines_under <- function(groups, weights, weighted) {
    weights <- replace(numeric(length(study$arm)), rows$row, weights)
    sizes <- list(
      Rows = lengths(groups),
      "Effective sample size" = whole_rows(
        vapply(groups, function(x) effective_size(weights[x]), 0)
      )
    )
    c(
      unname(Map(function(name, x) profile_line(name, "", x, with_commas(x)), names(sizes), sizes)),
      covariate_lines(fit, covariates, groups, list(
        weights = weights, weighted = weighted, digits = digits, alike = TRUE
      ))
    )
  }
  first <- c(if (overall) list("All rows" = rows$row), groups)
  before <- lines_under(first, rows$sampling, !is.null(fitting_weights(study)))
  after <- lines_under(groups, rows$weight, TRUE)
  pairs <- arm_pairs(study)
  lines <- Map(function(before, after) {
    differences <- line_differences(fit, rows, before[["term"]], pairs)
    text <- array(sprintf("%.*f", max(2L, digits - 1L), differences), dim(differences))
    text[] <- sub("^-(0[.]0+)$", "\\1", text)
    text[is.na(differences)] <- if (is.null(before[["term"]])) "" else "-"
    before$value <- c(before$value, differences[1, ], after$value, differences[2, ])
    before$text <- c(before$text, text[1, ], after$text, text[2, ])
    before
  }, before, after)
  smd <- vapply(pairs, function(pair) {
    if (several) paste("SMD", paste(arm_names(study)[pair + 1L], collapse = " vs ")) else "SMD"
  }, "")
  list(
    lines = lines, columns = c(names(first), smd, paste0(c(names(groups), smd), ", weighted")),
    note = describe_table_one(fit, node, nrow(rows))
  )
}

# A term's standardised differences: a column for each contrast, and rows for before and after.
line_differences <- function(fit, rows, term, pairs) {
  if (is.null(term)) {
    return(matrix(NA_real_, 2, length(pairs)))
  }
  moments <- balance_moments(rows, fit, list(term = as.double(term)))
  vapply(pairs, function(pair) {
    unlist(standardised_differences(moments, pair)[c("before", "after")], use.names = FALSE)
  }, numeric(2))
}

describe_table_one <- function(fit, node, size) {
  leaf <- match(node, node_numbers(fit))
  as_sentences(c(
    if (!is.null(node)) paste("subgroup:", node_rules(fit)$rule[leaf]),
    if (size < if (is.null(node)) length(fit$where) else sum(fit$where == leaf)) {
      "held-out rows only"
    },
    if (!has_several_arms(fit$study)) paste("treated means", describe_arms(fit)[2]),
    paste("weighted for the", describe_estimand(fit)),
    if (!is.null(describe_weights(fit))) paste("all columns use", describe_weights(fit)),
    if (!identical(fitting_weights(fit$study), fit$study[["weights"]])) {
      "all columns describe the person-time"
    },
    "SMD is the standardised mean difference"
  ))
}
