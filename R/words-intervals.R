# How far the intervals and the finding can be trusted, in words.

# The kind of interval, for the heading.
name_intervals <- function(fit) {
  kind <- if (nrow(fit$frame) == 1) "overall" else interval_kind(fit)
  switch(kind,
    overall = "for the overall effect, which was not searched for",
    adjusted = "adjusted for the search",
    exploratory = "exploratory for the subgroups",
    kind
  )
}

# What that kind means, or NULL if there is nothing to add.
describe_intervals <- function(fit) {
  held_out <- counted(length(reporting_rows(fit)), "held-out row")
  all_rows <- length(overall_rows(fit)) == length(fit$where)
  kind <- interval_kind(fit)
  if (nrow(fit$frame) == 1 && kind != "independent") {
    return(if (startsWith(kind, "honest")) {
      used <- if (all_rows) "all rows" else held_out
      paste0("The fit is ", kind, ". With no subgroups, its one effect uses ", used, ".")
    })
  }
  switch(kind,
    adjusted = paste(
      "Intervals allow for the search that found the subgroups, so they need not be centred on the",
      "estimates."
    ),
    honest = paste0(
      "Intervals are honest: the subgroups' effects come from ", held_out, ", which took no part ",
      "in choosing the tree.", if (all_rows) " The overall effect uses all rows."
    ),
    independent = "Intervals are independent: these rows took no part in choosing the tree.",
    exploratory = paste(
      "Intervals are exploratory:", if (is.null(fit[["refit"]])) {
        "the same rows chose the tree and estimated its effects."
      } else if (!is.null(fit$refit[["grown_for"]])) {
        paste0(
          "these rows may have chosen the tree, for ", fit$refit$grown_for, ", and the luck that ",
          "chose it carries over to a related outcome."
        )
      } else {
        "these rows may have helped to choose the tree."
      }, "That does not apply to the overall effect, which was not searched for."
    ),
    paste0(
      "Intervals are honest, then pruned: the subgroups' effects come from ", held_out, ", but ",
      "the tree was changed afterwards. If those effects guided the change, they are exploratory."
    )
  )
}

# The same in a sentence, for the foot of a figure.
interval_note <- function(fit) {
  if (!is.null(fit[["words"]])) {
    return(fit$words$interval_note)
  }
  kind <- if (nrow(fit$frame) == 1) "overall" else interval_kind(fit)
  held_out <- if (length(reporting_rows(fit)) < length(fit$where)) {
    "; the subgroups' rows are the held-out ones"
  }
  switch(kind,
    overall = "The overall effect was not searched for.",
    adjusted = "Intervals allow for the search.",
    exploratory = "The subgroups' intervals are exploratory.",
    paste0("Intervals are ", kind, held_out, ".")
  )
}

# What the intervals hold for together, or NULL where that goes without saying.
describe_family <- function(fit, contrasts, simultaneous) {
  pairs <- length(arm_pairs(fit$study, contrasts))
  count <- pairs * sum(is_leaf(fit))
  if (simultaneous && count > 1) {
    split <- nrow(fit$frame) > 1
    paste0(
      if (split) "The subgroups' " else "The ", count, " intervals are simultaneous (Bonferroni)",
      if (split) ", and any others shown are widened alike", "."
    )
  } else if (pairs > 1) {
    "Each interval holds for one comparison at a time."
  }
}

# A sentence on the tests that could as well have gone the other way, or NULL. `brief`: whether to
# leave out what follows from that.
describe_borderline <- function(fit, brief = FALSE) {
  nodes <- borderline_nodes(fit)
  if (nrow(nodes) > 0) {
    subject <- ifelse(nodes$node == 1, "the whole sample", paste("node", nodes$node))
    findings <- paste0(
      subject, ifelse(nodes$split, " was split (", " was not split ("), p_equals(nodes$p.value), ")"
    )
    paste0(
      "The finding is borderline at alpha = ", fit$settings$alpha, ": ", listing(findings, 3), ".",
      if (!brief) " Another seed, or a few other rows, could give another tree."
    )
  }
}
