# The sections of a report that give the subgroups and their effects.

findings_section <- function(fit, options) {
  table <- leaf_table(fit, options$level, options$contrasts, overall = TRUE)
  text <- effect_texts(table, 3)
  effects <- paste0(
    ifelse(is.na(table$estimate), "not estimable", text$estimate), " (",
    ifelse(is.na(table$conf.low), "", paste(as_percent(options$level), "CI ")), text$interval, ")",
    if (!is.null(table[["versus"]])) paste(" for", comparison_names(table))
  )
  is_overall <- table$node == 1
  cautioned <- table$node[!is.na(table$caution)]
  c(
    paragraph_block(
      paste0("We estimated the ", describe_contrast(fit), "."),
      paste0("In ", describe_population(fit), ", it was ", listing(effects[is_overall], Inf), ".")
    ),
    paragraph_block(
      describe_tree(fit),
      if (sum(!is_overall) %in% 1:4) {
        each <- paste(effects, "where", table$rule)[!is_overall]
        paste0("The ", treatment_of(fit$study)$noun, " was ", paste(each, collapse = "; "), ".")
      },
      describe_borderline(fit)
    ),
    if (length(cautioned) > 0) {
      paragraph_block(
        if (1 %in% cautioned) "The overall effect" else "At least one subgroup's effect",
        "cannot be trusted as it stands: see the cautions under \"Effects\"."
      )
    }
  )
}

describe_tree <- function(fit) {
  if (!was_searched(fit)) {
    return("No search for subgroups was made.")
  }
  variables <- shown_name(fit, unique(fit$frame$var[!is_leaf(fit)]))
  c(
    if (length(variables) == 0) {
      describe_no_split(fit)
    } else {
      paste0(
        "The tree has ", sum(is_leaf(fit)), " subgroups, defined by ", listing(variables, 8), "."
      )
    },
    sentence("The test gave ", describe_heterogeneity(fit)),
    if (length(variables) > 0 && interval_kind(fit) == "exploratory") {
      "These subgroups are exploratory, and need confirming in other data."
    }
  )
}

tree_section <- function(fit, options) {
  leaves <- sum(is_leaf(fit))
  lines <- leaves * if (has_several_arms(fit$study)) {
    length(arm_pairs(fit$study, options$contrasts)) + 1
  } else {
    2
  }
  c(
    paragraph_block(
      describe_tree(fit), describe_findings(fit, options$level, options$contrasts),
      if (leaves == 1 && was_searched(fit) && fit$selected == 1) {
        "That does not show that the effect is the same for everyone."
      }
    ),
    if (leaves > 1) {
      figure_block(
        plot.cit(fit, level = options$level, main = "", contrasts = options$contrasts),
        "The tree, with the effect in each subgroup. Subgroups are numbered by their nodes.",
        2 + 0.24 * lines
      )
    } else {
      candidate_blocks(fit)
    }
  )
}

# A rule on many levels would list them, and they could identify people.
candidate_blocks <- function(fit) {
  table <- candidate_table(fit)
  if (is.null(table) || fit$selected > 1) {
    return(NULL)
  }
  is_listed <- table$variable %in% shown_name(fit, listed_covariates(fit))
  table$left[!is_listed] <- paste("some levels of", table$variable[!is_listed])
  table <- utils::head(table, 5)
  cells <- c(
    list(Split = table$left), comparison_cells(table),
    list("P, allowing for the search" = p_texts(table$p.value))
  )
  table_block(list2DF(cells), "The splits that came closest.", labels = length(cells) - 1)
}

# A mark for each caution, and the cautions in full as notes. `names`: each row's.
cautioned_table <- function(cells, names, cautions, caption, notes, labels) {
  is_marked <- !is.na(cautions)
  cells[[length(cells)]][is_marked] <- paste(cells[[length(cells)]][is_marked], "!")
  notes <- c(notes, sprintf("! %s", grouped_cautions(names, cautions)))
  table_block(list2DF(cells), caption, notes, labels)
}

# Each row's subgroup and contrast, as the first columns of a table and in one phrase.
subgroup_cells <- function(fit, table) {
  rules <- node_rules(fit)$rule[match(table$node, node_numbers(fit))]
  labels <- forest_labels(list(node = table$node, rule = rules))
  c(list(Subgroup = only_first(labels)), comparison_cells(table))
}

effects_section <- function(fit, options) {
  text <- cit_table.cit(fit, options$level, contrasts = options$contrasts)
  table <- leaf_table(fit, options$level, options$contrasts, overall = TRUE)
  table <- table[order(table$node != 1), ]
  first <- subgroup_cells(fit, table)
  cells <- replace(as.list(text)[names(text) != "Caution"], names(first), first)
  names <- ifelse(table$node == 1, "all rows", paste("subgroup", table$node))
  if (length(first) > 1) names <- paste0(names, " (", first$Comparison, ")")
  leaves <- fit$frame[is_leaf(fit), ]
  c(
    cautioned_table(
      cells, names, table$caution,
      if (nrow(fit$frame) > 1) "The effect overall and by subgroup." else "The overall effect.",
      c(attr(text, "note"), describe_fallbacks(leaves, node_numbers(fit)[is_leaf(fit)])),
      length(first)
    ),
    equality_blocks(fit), curve_blocks(fit, options)
  )
}

equality_blocks <- function(fit) {
  compared <- compare_leaves(fit)
  tests <- compared$equality
  if (!is.null(tests)) {
    paragraph_block(paste0(
      "A test that the subgroups' effects are equal gave ",
      listing(most = Inf, paste0(
        p_equals(tests$p.value),
        if (!is.null(tests[["versus"]])) paste(" for", comparison_names(tests))
      )),
      if (!is.null(compared[["untested"]])) paste(", without", name_nodes(compared$untested$node)),
      "."
    ))
  }
}

# More panels than this would be too small to read.
most_panels <- 4

curve_blocks <- function(fit, options) {
  leaves <- sum(is_leaf(fit))
  type <- treatment_of(fit$study)$curves(fit$study)
  captions <- c(survival = "Adjusted curves up to the horizon.", dose = "Dose-response curves.")
  if (!is.null(type) && leaves <= most_panels) {
    or_reason(figure_block(
      plot.cit(fit, type, options$level, main = ""), captions[[type]], if (leaves > 3) 6.5 else 4.2
    ))
  }
}

sensitivity_section <- function(fit, options) {
  arguments <- c(list(fit), options[c("benchmark", "level", "contrasts")])
  result <- suppressMessages(do.call(cit_sensitivity, arguments, envir = options$env))
  result <- sensitivity_per(result, with_scale(fit, per = options$per))
  # With many subgroups, the sentences name the most robust of their differences.
  effects <- result$effects[result$effects$type != "difference" | sum(is_leaf(fit)) <= 3, ]
  first <- c(list(Effect = effects$term), comparison_cells(effects))
  cells <- c(first, interval_cells(effects, result$effect, options$level, 3), list(
    "Robustness value" = share_text(effects$robustness),
    "For the nearer limit" = share_text(effects$robustness.limit)
  ))
  c(
    text_blocks(result$sentences),
    cautioned_table(
      cells, sensitivity_labels(effects), effects$caution,
      "Robustness to an unmeasured confounder.",
      paste(collapse = " ", c(
        "The robustness value is the least share of the residual variance, of both the outcome and",
        "the treatment weights, that a confounder must explain to bring the estimate, or its",
        "nearer confidence limit, to no effect (Chernozhukov and others, 2022).",
        if (fit$settings$nuisance != "crossfit" || fit$settings$estimator != "dr") {
          "The variances come from cross-fitted models that were fitted for this purpose."
        }, result$notes
      )), length(first)
    )
  )
}

# A sensitivity analysis in the unit of the report's other effects.
sensitivity_per <- function(result, shown) {
  for (part in c("effects", "bounds")) {
    columns <- grep("^(estimate|conf[.]|bound[.])", names(result[[part]]))
    result[[part]][columns] <- result[[part]][columns] * effect_multiple(shown)
  }
  replace(result, c("effect", "sentences"), list(effect_name(shown), sensitivity_sentences(result)))
}
