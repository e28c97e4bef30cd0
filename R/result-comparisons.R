# Tests of differences between a tree's subgroups.

# Compare the leaves, if their effects come from rows that did not choose them. Returns NULL, or a
# list of two data frames: `equality` and `pairwise`. With several arms they hold each contrast
# against the reference, named by `arm` and `versus`.
compare_leaves <- function(fit) {
  # Adjusted intervals allow for the search, but the covariance behind these tests does not.
  if (interval_kind(fit) %in% c("exploratory", "adjusted") || nrow(fit$frame) == 1) {
    return(NULL)
  }
  found <- lapply(contrast_views(fit), function(view) {
    leaves <- view$frame[is_leaf(view), ]
    if (sum(!is.na(leaves$se)) < 2) {
      return(NULL)
    }
    effects <- fit_effects(view, details = TRUE)
    equality <- equality_test(view, node_groups(view), list(effects))
    pairwise <- compare_pairs(view, effects$estimates, leaves)
    # With two subgroups, the two tests have one hypothesis.
    if (nrow(leaves) == 2) pairwise[c("p.value", "p.holm")] <- equality$test$p.value
    tables <- lapply(list(equality = equality$test[1:4], pairwise = pairwise), with_arm_names, view)
    untested <- rownames(leaves)[equality$untested]
    if (length(untested) > 0) tables$untested <- data.frame(node = untested)
    tables
  })
  found <- Filter(length, found)
  parts <- unique(unlist(lapply(found, names)))
  sapply(parts, simplify = FALSE, function(part) unique(do.call(rbind, lapply(found, `[[`, part))))
}

# The difference, or the ratio, between each pair of the leaves that have an interval.
compare_pairs <- function(fit, estimates, leaves) {
  known <- which(!is.na(estimates$se))
  estimates <- some_estimates(estimates, known)
  leaves <- leaves[known, ]
  pairs <- which(lower.tri(estimates$covariance), arr.ind = TRUE)
  a <- pairs[, "col"]
  b <- pairs[, "row"]
  picks <- diag(length(known))
  if (is_ratio(fit)) estimates <- logged_estimates(estimates)
  apart <- combined_estimates(estimates, picks[a, , drop = FALSE] - picks[b, , drop = FALSE])
  p_value <- p_against_zero(apart)
  if (is_ratio(fit)) apart[c("yval", "se")] <- list(exp(apart$yval), exp(apart$yval) * apart$se)
  apart[c("yval", "se")] <- lapply(apart[c("yval", "se")], `*`, effect_multiple(fit))
  names <- rownames(leaves)
  caution <- mapply(function(i, j) {
    cautioned <- names[c(i, j)][!is.na(leaves$caution[c(i, j)])]
    if (length(cautioned) > 0) paste("See", name_nodes(cautioned)) else NA_character_
  }, a, b)
  data.frame(
    nodes = paste(names[a], contrast_operator(fit), names[b]), estimate = apart$yval,
    std.error = apart$se, p.value = p_value, p.holm = stats::p.adjust(p_value, "holm"),
    df = apart$df, caution = caution, row.names = NULL
  )
}
