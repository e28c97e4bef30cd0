# What shape the evidence has, what may be hiding, and which confounders modify the effect.

# All three, as sentences.
describe_findings <- function(fit, level, contrasts, digits = 3) {
  range <- shown_range(fit, level, contrasts)
  c(describe_evidence(fit), describe_range(fit, range, level, digits), describe_modifiers(fit))
}

# One clue in words.
name_clue <- function(fit, clues, i) {
  names <- shown_name(fit, names(fit$study$covariates)[c(clues$variable[i], clues$partner[i])])
  switch(evidence_shapes[clues$shape[i]],
    cut = paste("a step in", names[1]),
    line = paste("a steady trend in", names[1]),
    bend = paste("a difference between the middle and the ends of", names[1]),
    `baseline risk` = "a trend with baseline risk",
    `many lines` = "small trends in several variables",
    pair = if (anyNA(names)) "pairs of variables" else paste(listing(names), "together")
  )
}

# The strongest clue of the shape that has the most evidence.
leading_clue <- function(clues) {
  log_evidence <- log(clues$share) - clues$log_p
  by_shape <- tapply(exp(log_evidence - max(log_evidence)), clues$shape, sum)
  is_leading <- clues$shape == names(which.max(by_shape))
  which(is_leading)[which.max(log_evidence[is_leading])]
}

# A sentence or two, or NULL.
describe_evidence <- function(fit) {
  clues <- fit[["heterogeneity"]]$clues
  if (length(clues$shape) == 0) {
    return(NULL)
  }
  i <- leading_clue(clues)
  if (heterogeneity_p(fit) >= fit$settings$alpha) {
    return(if (heterogeneity_p(fit) < 0.2) {
      paste0("The strongest hint, which may be chance, is of ", name_clue(fit, clues, i), ".")
    } else {
      "The test looked for steps, trends, pairs of variables and a trend with baseline risk."
    })
  }
  rough <- ", so the tree is only a rough summary: see "
  paste0(
    "The evidence is mainly of ", name_clue(fit, clues, i),
    switch(evidence_shapes[clues$shape[i]],
      line = ", so there may be no threshold at the cut",
      `baseline risk` = paste0(rough, "cit_risk()"),
      `many lines` = paste0(rough, if (is_ratio(fit)) "cit_evidence()" else "cit_ensemble()")
    ), "."
  )
}

# A sentence or two, or NULL.
describe_modifiers <- function(fit) {
  modifiers <- fit[["heterogeneity"]]$modifiers
  if (is.null(modifiers)) {
    return(NULL)
  }
  is_named <- nzchar(modifiers$names)
  subjects <- c(
    shown_name(fit, modifiers$names[is_named]),
    if (!all(is_named)) "something behind the supplied propensity"
  )
  them <- if (length(subjects) > 1) "them" else "it"
  paste0(
    "The effect seems to vary with ", listing(subjects, 3), " (", p_equals(modifiers$p.value),
    "), which the tree may not split on. The search and the effects average over ", them,
    "; to look for subgroups by ", them, ", add ", them, " to `formula`."
  )
}

# `range` is from `shown_range()`. A sentence or two, or NULL.
describe_range <- function(fit, range, level, digits) {
  if (is.null(range)) {
    return(NULL)
  }
  subgroups <- "subgroup that one variable defines and that has at least a fifth of the rows"
  if (all(is.na(range$range.low))) {
    return(paste0("No range can be given for the effect in every ", subgroups, "."))
  }
  limits <- format_effects(range$range.low, range$range.low, range$range.high, digits)$interval
  limits <- ifelse(is.na(range$range.low), "unknown", paste("from", limits))
  if (!is.null(range[["versus"]])) limits <- paste(limits, "for", comparison_names(range))
  cautions <- range$caution[!is.na(range$caution)]
  paste0(
    "In every ", subgroups, ", the ", if (is_ratio(fit)) "ratio" else "effect", " is in the range ",
    listing(limits, 45), ", with ", as_percent(level), " confidence.",
    if (length(cautions) > 0) paste(" A subgroup at one end has a caution:", cautions[1])
  )
}

# The same, for the foot of a figure.
range_note <- function(range) {
  if (any(!is.na(range$range.low))) {
    paste(
      "The pale band holds the effect of every subgroup that one variable defines and that has at",
      "least a fifth of the rows."
    )
  }
}
