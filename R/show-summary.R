#' @rdname print.cit
#' @export
summary.cit <- function(object, level = 0.95, ..., labels = FALSE, adjust = TRUE,
                        contrasts = c("reference", "pairwise"), simultaneous = FALSE, scale = NULL,
                        per = 1) {
  fit <- with_adjust(with_labels(check_fit(object, "object"), labels), adjust)
  fit <- with_scale(fit, scale, per)
  check_dots(..., .caller = "summary")
  split <- !is_leaf(fit)
  splits <- data.frame(
    node = node_numbers(fit)[split], left = node_rules(fit)$edge[sibling_pairs(fit)$left],
    fit$frame[split, c("n_build", "statistic", "validation_statistic", "p.value")], row.names = NULL
  )
  if (fit$settings$selection != "validation") splits$validation_statistic[] <- NA
  splits <- list2DF(c(splits, lapply(split_arms(fit), `[`, split)))
  subgroups <- leaf_table(fit, level, contrasts, simultaneous)
  result <- list(
    title = fit_title(fit), description = describe_fit(fit), level = level,
    subgroups = if (fit$settings$scale == "ratio") {
      cbind(subgroups, e_values(subgroups))
    } else {
      subgroups
    },
    splits = splits,
    notes = c(
      if (!any(split)) describe_no_split(fit), describe_findings(fit, level, contrasts),
      describe_borderline(fit),
      describe_fallbacks(fit$frame[!split, ], node_numbers(fit)[!split]),
      describe_intervals(fit), describe_rescaling(fit),
      describe_family(fit, contrasts, simultaneous)
    ),
    ratio = is_ratio(fit), alpha = fit$settings$alpha
  )
  result$sizes <- treatment_of(fit$study)$size_columns(subgroups)
  result$candidates <- candidate_table(fit)
  result$randomised <- if (is_randomised(fit$study)) TRUE
  result$followed <- followed_at_horizon(fit)
  structure(c(result, compare_leaves(fit)), class = "summary.cit")
}

e_values <- function(table) {
  e_value <- function(ratio) {
    ratio <- pmax(replace(ratio, which(ratio <= 0), NA), 1 / ratio)
    ratio + sqrt(ratio * (ratio - 1))
  }
  nearest_to_one <- pmin(pmax(1, table$conf.low), table$conf.high)
  data.frame(e.value = e_value(table$estimate), e.value.limit = e_value(nearest_to_one))
}

# The root's best split on each variable, or NULL if they were not tested on these rows.
candidate_table <- function(fit) {
  candidates <- fit[["heterogeneity"]]$candidates
  if (length(candidates$variable) > 0) {
    table <- data.frame(
      variable = shown_name(fit, names(fit$study$covariates)[candidates$variable]),
      left = left_conditions(fit, candidates), statistic = candidates$statistic,
      p.value = candidates$p.value
    )
    list2DF(c(table, split_arms(fit, candidates)))
  }
}

# A sentence on the subgroups that could not fit a model for themselves, or NULL. `table`: data
# frame with the columns `propensity_fallback` and `outcome_fallback`.
describe_fallbacks <- function(table, nodes) {
  used <- vapply(table[c("propensity_fallback", "outcome_fallback")], any, NA)
  if (any(used)) {
    paste0(
      "In ", name_nodes(unique(nodes[table$propensity_fallback | table$outcome_fallback])),
      ", the subgroup's data could not support its own ",
      paste(c("propensity", "outcome")[used], collapse = " or "), " model, so the whole sample's ",
      "was used."
    )
  }
}

#' @export
print.summary.cit <- function(x, digits = 3, ...) {
  print_heading(x$title, x$description)
  table <- x$subgroups
  writeLines("Subgroups:")
  leaves <- table[!duplicated(table$node), ]
  labels <- format(paste0(leaves$node, ") "), justify = "right")
  for (i in seq_along(labels)) say(leaves$rule[i], label = paste0(" ", labels[i]))
  text <- effect_texts(table, digits)
  several <- "versus" %in% names(table)
  keys <- table[c("node", if (several) c("arm", "versus"))]
  sizes <- stats::setNames(lapply(x[["sizes"]], `[`, -1), vapply(x[["sizes"]], `[`, "", 1))
  if (!several && length(sizes) == 0) sizes <- text[c("treated", "control")]
  effects <- list2DF(c(sizes, text[c("estimate", "interval")]))
  names(effects)[ncol(effects) - 1:0] <- c(
    if (isTRUE(x$ratio)) "ratio" else "effect", paste(as_percent(x$level), "interval")
  )
  print_section("Effects:", cbind(keys, effects, table["std.error"]), digits, text$mark)
  print_cautions(table$node, table$caution)
  if (is.null(x[["sizes"]])) print_arms(table, digits)
  if (!is.null(x[["followed"]])) {
    followed <- x$followed[!names(x$followed) %in% c("rule", "time", "ess")]
    followed$effective <- whole_rows(x$followed$ess)
    print_section("People at the horizon:", followed, digits)
  }
  if (!all(is.na(table[["e.value"]])) && is.null(x[["randomised"]])) {
    print_section(
      paste(
        "E-values: the risk ratio that an unmeasured confounder would need, with both treatment",
        "and outcome, to move the estimate, or its limit, to 1:"
      ),
      cbind(keys, table[c("e.value", "e.value.limit")]), digits, text$mark
    )
  }
  if (nrow(x$splits) > 0) print_section("Splits:", x$splits, digits)
  if (nrow(x$splits) == 0 && !is.null(x$candidates)) print_candidates(x, digits)
  if (!is.null(x$equality)) print_comparisons(x, digits)
  writeLines("")
  for (note in x$notes) say(note)
  invisible(x)
}

# Print a table under its title, without its empty columns.
print_section <- function(title, table, digits, marks = "") {
  writeLines("")
  say(title)
  table <- Filter(function(column) !all(is.na(column)), table)
  if ("versus" %in% names(table)) {
    table$arm <- comparison_names(table)
    names(table)[names(table) == "arm"] <- "comparison"
    table$versus <- NULL
  }
  for (name in intersect(c("p.value", "p.holm"), names(table))) {
    table[[name]] <- format_p(table[[name]])
  }
  for (name in intersect(c("statistic", "validation_statistic"), names(table))) {
    table[[name]] <- round(table[[name]], digits - 1)
  }
  if (any(nzchar(marks))) table[[" "]] <- marks
  print(table, digits = digits, row.names = FALSE)
}

# Print what each subgroup has for each arm: two arms as pairs, and several as lines.
print_arms <- function(table, digits) {
  headings <- c(
    mean = "adjusted mean", events = "events", time = "person-time", censored = "unknown",
    ess = "effective"
  )
  several <- "versus" %in% names(table)
  arms <- table["node"]
  if (several) {
    table <- lines_by_arm(table)
    table <- table[!is.na(table$arm_n), ]
    arms <- data.frame(node = table$node, arm = table$label, rows = with_commas(table$arm_n))
  }
  for (name in names(headings)) {
    columns <- if (several) paste0("arm_", name) else paste0(name, c("_treated", "_control"))
    values <- unlist(table[intersect(columns, names(table))])
    if (all(is.na(values))) next
    text <- with_commas(if (name == "ess") whole_rows(values) else values)
    if (name == "time") text <- format_time(values)
    if (name == "mean") text <- format_effects(values, NA, NA, digits)$estimate
    arms[[headings[[name]]]] <- if (several) text else as_pairs(text)
  }
  arms$clusters <- table[["n_clusters"]]
  print_section(paste0(
    "By arm", if (!several) " (treated, control)",
    if (!is.null(arms[["unknown"]])) "; unknown outcomes are censored or missing", ":"
  ), arms, digits)
}

# `text`: the first of each pair, and then the second of each.
as_pairs <- function(text) {
  text <- matrix(trimws(text), ncol = 2)
  paste0(text[, 1], ", ", format(text[, 2], justify = "right"))
}

print_candidates <- function(x, digits) {
  strongest <- utils::head(x$candidates, 5)
  significant <- strongest$p.value < x$alpha
  print_section(
    "The strongest candidate splits, with p-values adjusted for the search:",
    data.frame(
      split = strongest$left, strongest[!names(strongest) %in% c("variable", "left")],
      verdict = ifelse(significant, "significant, but pruned", "not significant")
    ), digits
  )
}

print_comparisons <- function(x, digits) {
  writeLines("")
  for (test in split(x$equality, seq_len(nrow(x$equality)))) {
    say(
      "Test that the effects", if (!is.null(test[["versus"]])) paste(" of", comparison_names(test)),
      " are equal: statistic = ", signif(test$statistic, digits), " on ", test$df, " df, ",
      p_equals(test$p.value),
      if (isTRUE(is.finite(test$df.residual))) {
        paste0(" (F test, ", with_commas(test$df.residual), " residual df)")
      }, if (!is.null(x[["untested"]])) paste(", without", name_nodes(x$untested$node)), "."
    )
  }
  cautioned <- !is.na(x$pairwise$caution)
  print_section(
    paste(if (isTRUE(x$ratio)) "Ratios of the ratios" else "Differences", "between subgroups:"),
    x$pairwise[!names(x$pairwise) %in% c("df", "caution")], digits, ifelse(cautioned, "!", "")
  )
  if (any(cautioned)) say(label = "! ", "These, and the test, rest on a subgroup with a caution.")
}
