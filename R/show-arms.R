# Several arms in words and tables. A table of contrasts is shown as a line for each arm, with its
# size, its mean and its effect against the reference, and then a line for each other pair.

# Give each subgroup's reference arm a line before its contrasts. Returns the same, with each line's
# `label` and whether it is the `reference`. `arm_n`, `arm_mean` and so on describe the line's arm,
# and are NA for another pair.
lines_by_arm <- function(table) {
  group <- cumsum(table$arm == table$arm[1] & table$versus == table$versus[1])
  # A contrast whose other arm is absent says nothing of the reference either.
  best <- order(group, table$versus != table$versus[1], is.na(table$mean_control))
  rows <- c(best[!duplicated(group)], seq_along(group))
  lines <- data.frame(table[rows, ], reference = seq_along(rows) <= max(group))
  lines <- lines[order(group[rows]), ]
  by_line <- function(reference, arm, pair) {
    ifelse(lines$reference, reference, ifelse(lines$versus == table$versus[1], arm, pair))
  }
  lines$label <- by_line(lines$versus, lines$arm, comparison_names(lines))
  for (name in c("n", "mean", "events", "censored", "ess", "time")) {
    pair <- lines[intersect(paste0(name, c("_control", "_treated")), names(lines))]
    if (length(pair) > 0) lines[[paste0("arm_", name)]] <- by_line(pair[[1]], pair[[2]], NA_real_)
  }
  lines[lines$reference, c("estimate", "std.error", "conf.low", "conf.high", "caution")] <- NA
  lines
}

# `effect_texts()` for those lines, with the arms' `n` and `mean`.
arm_texts <- function(lines, digits) {
  text <- effect_texts(lines, digits)
  text$estimate[lines$reference] <- ""
  text$interval[lines$reference] <- "reference"
  blank <- function(values) replace(values, is.na(lines$arm_n), "")
  means <- format_effects(lines$arm_mean, NA, NA, digits)$estimate
  means[is.na(lines$arm_mean)] <- "-"
  c(text, list(n = blank(with_commas(lines$arm_n)), mean = blank(means)))
}

# A heading for each subgroup, over its lines. Returns a data frame, as `lay_out_rows()` takes it.
headed_rows <- function(lines, heading = forest_labels(lines)) {
  shown <- c(rbind(lines$reference, TRUE))
  data.frame(
    label = c(rbind(heading, lines$label))[shown], depth = rep(0:1, nrow(lines))[shown],
    figures = rep(c(FALSE, TRUE), nrow(lines))[shown]
  )
}

mean_heading <- function(fit) {
  name <- tolower(outcome_of(fit$study)$mean_name(fit$study))
  if (name %in% c("risk", "rate")) name else "mean"
}

# Print a tree with several arms: its splits, and then the arms overall and in each subgroup.
print_several_arms <- function(fit, table, level, digits) {
  nodes <- node_numbers(fit)
  leaf <- is_leaf(fit)
  if (length(nodes) == 1) {
    say(describe_no_split(fit))
  } else {
    print_labelled_table(
      c("", strrep("  ", node_depth(nodes))),
      c("node) rule", paste0(nodes, ") ", node_rules(fit)$edge)),
      list(
        c("rows", with_commas(fit$frame$n)),
        c("split rests on", ifelse(leaf, "*", comparison_names(split_arms(fit))))
      )
    )
    say("* marks the ", sum(leaf), " subgroups.")
  }
  writeLines("")
  lines <- lines_by_arm(table[table$node %in% c(1, nodes[leaf]), ])
  rows <- headed_rows(lines)
  text <- arm_texts(lines, digits)
  print_effects(
    lines, c(paste("subgroup, then", shown_name(fit, fit$study$treatment$name)), rows$label), level,
    digits, effect_heading(fit), list(c("rows", text$n), c(mean_heading(fit), text$mean)),
    depth = 2 * rows$depth, figures = rows$figures, text = text
  )
  print_cautions(lines$node, lines$caution, most = 8)
}
