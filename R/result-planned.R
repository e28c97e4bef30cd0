# Subgroups that were planned in advance, in place of the tree's.

planned_subgroups <- function(fit, level, by, data, contrasts = "reference", simultaneous = FALSE,
                              labels = FALSE) {
  check_verb(fit, "planned")
  check_level(level)
  count <- length(arm_pairs(fit$study, contrasts))
  plan <- read_terms(by, "by", "~ sex + I(age >= 65)")
  if (length(plan$expressions) == 0) abort("formula", "`by` has no terms.")
  plan$variables <- grouping_variables(fit, plan$expressions, data, plan$env)
  wording <- planned_wording(fit, plan, labels)
  terms <- planned_terms(plan, wording)
  count <- count * sum(lengths(lapply(terms, `[[`, "level")))
  each <- if (check_flag(simultaneous, "simultaneous")) simultaneous_level(level, count) else level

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
    with_scale_columns(table[c(setdiff(names(table), "untested"), "untested")], fit, NULL),
    class = c("cit_subgroups", "data.frame"), outline = fit_outline(fit), level = level,
    overall = overall, simultaneous = simultaneous,
    terms_of_by = lapply(terms, `[`, c("heading", "rule")),
    curves = planned_curves(fit, table, terms, level)
  )
}

# One term's effects, for the fit's contrast.
term_table <- function(term, fit, core, level) {
  groups <- as_groups(term$group)
  effects <- group_effects(fit, groups, TRUE, core)
  columns <- effects$columns
  columns$caution[is.na(columns$caution)] <- c(unadjusted_caution(fit, term$variables), NA)[1]
  equality <- equality_test(fit, groups, list(effects), term$tested)
  data.frame(
    term[c("term", "level", "rule")], reported_columns(fit, columns, level),
    p.interaction = equality$test$p.value, untested = equality$untested
  )
}
