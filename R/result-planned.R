# Subgroups that were planned in advance, in place of the tree's.

planned_subgroups <- function(fit, level, by, data, contrasts = "reference", simultaneous = FALSE,
                              labels = FALSE) {
  check_level(level)
  count <- length(arm_pairs(fit$study, contrasts))
  plan <- read_plan(fit, by, data)
  wording <- planned_wording(fit, plan, labels)
  terms <- planned_terms(plan, wording)
  count <- count * sum(lengths(lapply(terms, `[[`, "level")))
  each <- if (check_flag(simultaneous, "simultaneous")) simultaneous_level(level, count) else level

  if (fit$settings$nuisance != "crossfit") fit$settings$nuisance <- "root"
  fit <- with_planned_variables(fit, plan, data)
  if (!isFALSE(labels)) fit$shown_names <- wording$variables
  table <- by_contrast(fit, contrasts, function(view) {
    core <- fit_data(view)
    do.call(rbind, unname(lapply(terms, term_table, view, core, each)))
  })
  overall <- by_contrast(fit, contrasts, function(view) {
    data.frame(rule = "All rows", reported_columns(view, view$frame[1, ], level))
  })
  names(terms) <- vapply(terms, `[[`, "", "term")
  structure(
    table,
    class = c("cit_subgroups", "data.frame"), fit = fit, level = level, overall = overall,
    simultaneous = simultaneous, terms_of_by = terms
  )
}

# One term's effects, for the fit's contrast.
term_table <- function(term, fit, core, level) {
  effects <- group_effects(fit, core, term$group)
  unadjusted <- intersect(term$variables, fit[["planned"]]$unadjusted)
  if (length(unadjusted) > 0) {
    effects$columns$caution[is.na(effects$columns$caution)] <- paste0(
      "The supplied predictions could not be refitted with ", listing(in_ticks(unadjusted)),
      ". Unless they already allow for it, it may confound the effect."
    )
  }
  groups <- comparable_groups(fit, effects$columns, effects$covariance, term$level, term$tested)
  data.frame(
    term[c("term", "level", "rule")], reported_columns(fit, effects$columns, level),
    p.interaction = if (length(groups$name) > 1) test_equality(groups)$p.value else NA_real_
  )
}

# The effects in some groups, as the leaves of a tree that peels them off one by one. `group`: each
# row's group, from 1, with none empty.
group_effects <- function(fit, core, group) {
  cuts <- c(rbind(seq_len(max(group) - 1) + 0.5, NA)[seq_len(2 * max(group) - 2)], NA)
  tree <- lapply(root_tree(), rep, length(cuts))
  tree$cut <- as.double(cuts)
  tree$variable[!is.na(cuts)] <- 1L
  core$variables <- list(values = list(as.double(group)), levels = 0L, ordered = TRUE)
  effects <- design_effects(
    fit$study, core, tree, seq_along(group), TRUE, fit$settings$control,
    inner = FALSE
  )
  leaves <- lapply(effects$nodes, `[`, is.na(cuts))
  list(
    columns = kept_effects(fit, leaves, unname(split(seq_along(group), group))),
    covariance = effects$covariance
  )
}
