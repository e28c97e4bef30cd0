# An arm is a number from 0, in the order of the treatment's levels. A contrast is a pair of them,
# c(arm = , versus = ). A fit's frame describes one contrast, and two arms have only one.

arm_count <- function(study) length(study$treatment$levels)

has_several_arms <- function(study) arm_count(study) > 2

# What the arms are called in messages, tables and plots.
arm_names <- function(study) {
  if (has_several_arms(study)) as.character(study$treatment$levels) else c("control", "treated")
}

reference_arm <- function(study) if (has_several_arms(study)) study$treatment$reference else 0L

# The arm whose rows are the estimand's population, or NA if that is not one arm's.
target_arm <- function(study, estimand) {
  switch(estimand,
    ATT = if (has_several_arms(study)) study$treatment$treated else 1L,
    ATC = reference_arm(study),
    NA_integer_
  )
}

check_contrasts <- function(x) check_choice(x, "contrasts", c("reference", "pairwise"))

# A study's contrasts, in the order of the levels. `contrasts`: each arm against the `"reference"`,
# or `"pairwise"`, which goes on to each of the other arms against those before it.
arm_pairs <- function(study, contrasts = "reference") {
  reference <- reference_arm(study)
  others <- setdiff(seq_len(arm_count(study)) - 1L, reference)
  against <- function(versus, arms) lapply(arms, function(arm) c(arm = arm, versus = versus))
  c(
    against(reference, others),
    if (check_contrasts(contrasts) == "pairwise") {
      do.call(c, lapply(others, function(versus) against(versus, others[others > versus])))
    }
  )
}

# The fit as it describes each contrast. Returns a list of fits, each with its own `contrast` and
# `frame`.
contrast_views <- function(fit, contrasts = "reference") {
  pairs <- arm_pairs(fit$study, contrasts)
  if (!has_several_arms(fit$study)) {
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
  if (!has_several_arms(fit$study)) {
    return(table_of(fit))
  }
  tables <- lapply(views, function(view) with_arm_names(table_of(view), view))
  stacked <- do.call(rbind, tables)[order(sequence(vapply(tables, nrow, 0L))), ]
  rownames(stacked) <- NULL
  stacked
}

with_arm_names <- function(table, fit) {
  names <- arm_names(fit$study)[fit$contrast + 1L]
  table[c("arm", "versus")] <- lapply(names, rep, nrow(table))
  table
}

# The comparison on which each split rests, the way round that tables have it. Returns a data frame
# of `arm` and `versus`, with NA for a leaf.
split_arms <- function(fit, splits = selected_tree(fit)) {
  reference <- reference_arm(fit$study)
  both <- splits$arm + splits$versus
  versus <- pmin(splits$arm, splits$versus)
  versus[splits$arm == reference | splits$versus == reference] <- reference
  versus[is.na(splits$variable)] <- NA
  names <- arm_names(fit$study)
  data.frame(arm = names[both - versus + 1L], versus = names[versus + 1L])
}

# Contrasts in words, such as "B - A", or for a ratio "B / A".
contrast_names <- function(fit, contrasts = "reference") {
  vapply(arm_pairs(fit$study, contrasts), function(contrast) {
    paste(arm_names(fit$study)[contrast + 1L], collapse = paste("", contrast_operator(fit), ""))
  }, "")
}

# The chances of two arms, as a matrix with a column for each.
both_chances <- function(propensity) matrix(c(1 - propensity, propensity), ncol = 2)
