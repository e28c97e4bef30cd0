# An arm is a number from 0, in the order of the treatment's levels. A contrast is a pair of them,
# c(arm = , versus = ). A fit's frame describes one contrast, and two arms have only one.

arm_count <- function(study) length(study$treatment[["sides"]] %||% study$treatment$levels)

has_several_arms <- function(study) arm_count(study) > 2

# What the arms are called in messages, tables and plots.
arm_names <- function(study) {
  study$treatment[["sides"]] %||%
    if (has_several_arms(study)) as.character(study$treatment$levels) else c("control", "treated")
}

reference_arm <- function(study) study$treatment[["reference"]] %||% 0L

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

# The chances of two arms, as a matrix with a column for each.
both_chances <- function(propensity) matrix(c(1 - propensity, propensity), ncol = 2)

# The arms in the order in which they are shown, by number from 1. Of two, the treated come first.
shown_arms <- function(study) if (has_several_arms(study)) seq_len(arm_count(study)) else 2:1

# The same within a sentence, where the user's own names are quoted.
arm_words <- function(study) {
  if (has_several_arms(study)) in_quotes(arm_names(study)) else arm_names(study)
}
