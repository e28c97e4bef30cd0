# What the outputs need of a fit, for as long as the core does not report it.
if (!exists("row_details", inherits = FALSE)) {
  row_details <- function(fit) {
    effects <- fit_effects(fit, weighting_data(fit$study, fit_data(fit)), details = TRUE)
    propensity <- effects$leaf_propensity
    list(
      propensity = propensity,
      weight = inverse_weights(propensity, fit$study$arm, fit$settings$control$clip)
    )
  }
}
if (!exists("compare_leaves", inherits = FALSE)) {
  compare_leaves <- function(fit) {
    known <- !is.na(fit$frame$se[is_leaf(fit)])
    if (fit$settings$honest > 0 && sum(known) > 1) {
      arguments <- list(coef.cit(fit)[known], vcov.cit(fit)[known, known])
      lapply(list(equality = test_equality, pairwise = compare_pairs), do.call, arguments)
    }
  }
}
if (!"caution" %in% all.names(body(node_table)) && !any(grepl("caution", deparse(node_table)))) {
  plain_node_table <- node_table
  node_table <- function(...) cbind(plain_node_table(...), caution = NA_character_)
}
