# The fit as it describes each contrast. Returns a list of fits, each with its own `contrast` and
# `frame`.
contrast_views <- function(fit, contrasts = "reference") {
  pairs <- arm_pairs(fit$study, contrasts)
  if (length(pairs) == 1) {
    return(list(fit))
  }
  Map(function(contrast, frame) {
    replace(fit, c("contrast", "frame"), list(contrast, frame))
  }, pairs, fit$frames[seq_along(pairs)])
}

# Stack a table over the contrasts. `table_of`: function of a fit that gives a data frame, with as
# many rows for each contrast. Returns a data frame in which each row's contrasts are together. With
# several arms it gains the columns `arm` and `versus`.
by_contrast <- function(fit, contrasts, table_of) {
  views <- contrast_views(fit, contrasts)
  interleaved(lapply(views, function(view) with_arm_names(table_of(view), view)))
}

# Stack tables of equal length, so that their first rows come first.
interleaved <- function(tables) {
  if (length(tables) == 1) {
    return(tables[[1]])
  }
  stacked <- do.call(rbind, tables)[order(sequence(vapply(tables, nrow, 0L))), ]
  rownames(stacked) <- NULL
  stacked
}

# Name the fit's contrast in a table, if it has several.
with_arm_names <- function(table, fit) {
  names <- treatment_of(fit$study)$contrast_columns(fit$study, fit$contrast)
  for (column in names(names)) table[[column]] <- rep(names[[column]], nrow(table))
  table
}

# One vector for each contrast, as a matrix with their names; or the only one, as it is.
contrast_matrix <- function(columns, fit, contrasts) {
  if (length(columns) == 1) {
    return(columns[[1]])
  }
  do.call(cbind, stats::setNames(columns, contrast_names(fit, contrasts)))
}

# The comparison on which each of some splits rests, the way round that tables have it: a list of
# `arm` and `versus`, with NA for a leaf. NULL if the treatment has only one comparison.
split_arms <- function(fit, splits = selected_tree(fit)) {
  if (!has_several_arms(fit$study)) {
    return(NULL)
  }
  reference <- reference_arm(fit$study)
  both <- splits$arm + splits$versus
  versus <- pmin(splits$arm, splits$versus)
  versus[splits$arm == reference | splits$versus == reference] <- reference
  versus[is.na(splits$variable)] <- NA
  names <- arm_names(fit$study)
  list(arm = names[both - versus + 1L], versus = names[versus + 1L])
}

# Contrasts in words, such as "B - A", or for a ratio "B / A".
contrast_names <- function(fit, contrasts = "reference") {
  vapply(arm_pairs(fit$study, contrasts), function(contrast) {
    paste(arm_names(fit$study)[contrast + 1L], collapse = paste("", contrast_operator(fit), ""))
  }, "")
}

contrast_operator <- function(fit) if (is_ratio(fit)) "/" else "-"

# The names of effects: their nodes or rules, and with several arms their contrasts. `subgroup`:
# what each row's subgroup is called.
term_names <- function(fit, table, subgroup = table$node) {
  if (is.null(table[["versus"]])) {
    return(as.character(subgroup))
  }
  paste0(subgroup, ": ", paste(table$arm, contrast_operator(fit), table$versus))
}

# Each row's contrast in words, or "" with two arms.
row_contrasts <- function(table) {
  if (is.null(table[["versus"]])) character(nrow(table)) else paste(table$arm, "-", table$versus)
}

comparison_names <- function(table) sprintf("%s vs %s", table$arm, table$versus)
