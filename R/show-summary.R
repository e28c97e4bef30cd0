#' @rdname print.cit
#' @export
summary.cit <- function(object, level = 0.95, ...) {
  fit <- check_fit(object, "object")
  check_dots(..., .caller = "summary")
  split <- !is_leaf(fit)
  splits <- data.frame(
    node = node_numbers(fit)[split], left = node_rules(fit)$edge[sibling_pairs(fit)$left],
    fit$frame[split, c("n_build", "statistic", "validation_statistic", "p.value")], row.names = NULL
  )
  result <- list(
    title = fit_title(fit), description = describe_fit(fit), level = level,
    subgroups = subgroups(fit, level), splits = splits,
    notes = c(
      if (!any(split)) describe_no_split(fit), describe_fallbacks(fit), describe_intervals(fit)
    )
  )
  estimated <- !is.na(result$subgroups$std.error)
  if (fit$settings$honest > 0 && sum(estimated) > 1) {
    effects <- coef.cit(fit)[estimated]
    covariance <- vcov.cit(fit)[estimated, estimated]
    result$equality <- test_equality(effects, covariance)
    result$pairwise <- compare_pairs(effects, covariance)
  }
  structure(result, class = "summary.cit")
}

#' @param fit A `"cit"` object.
#' @noRd
describe_fallbacks <- function(fit) {
  frame <- fit$frame
  nodes <- rownames(frame)[is_leaf(fit) & (frame$propensity_fallback | frame$outcome_fallback)]
  if (length(nodes) > 0) {
    paste0("A model of the root stood in for the subgroup's own in ", name_nodes(nodes), ".")
  }
}

#' @param x A `"summary.cit"` object.
#' @param digits Integer.
#' @param ... Not used.
#' @noRd
#' @export
print.summary.cit <- function(x, digits = 3, ...) {
  show <- function(title, table) {
    writeLines(title)
    print(Filter(function(column) !all(is.na(column)), table), digits = digits, row.names = FALSE)
    writeLines("")
  }
  print_heading(x$title, x$description)
  writeLines("Subgroups:")
  labels <- format(paste0(x$subgroups$node, ") "), justify = "right")
  for (i in seq_along(labels)) say(x$subgroups$rule[i], label = paste0(" ", labels[i]))
  show(
    paste0("\nEffects, with ", as_percent(x$level), " intervals:"),
    x$subgroups[names(x$subgroups) != "rule"]
  )
  if (nrow(x$splits) > 0) show("Splits:", x$splits)
  if (!is.null(x$equality)) {
    say(
      "Test that the effects are equal: chi-squared = ", signif(x$equality$statistic, digits),
      " on ", x$equality$df, " df, p-value ", format.pval(x$equality$p.value, digits), "."
    )
    show("\nDifferences between subgroups:", x$pairwise)
  }
  for (note in x$notes) say(note)
  invisible(x)
}
