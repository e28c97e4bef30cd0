# Which kind of interval a fit has, and its limits.

#' The kind of interval that a fit's leaves have
#'
#' @param fit A `"cit"` object.
#' @return A string: "adjusted" if they allow for the search; "overall" if there is no subgroup, so
#'   that nothing was searched for; "exploratory"; "honest"; "honest, then pruned"; or "independent".
#' @noRd
interval_kind <- function(fit) {
  pruned <- fit$candidate != fit$first_reported
  if (isTRUE(fit[["refit"]]$independent) && !pruned) {
    "independent"
  } else if (fit$settings$honest > 0) {
    if (pruned) "honest, then pruned" else "honest"
  } else if (fit$candidate == 1) {
    "overall"
  } else if (is.null(fit[["refit"]]) && !is.null(fit[["search_limits"]])) {
    "adjusted"
  } else {
    "exploratory"
  }
}

#' A copy of a fit that shows plain intervals, if `adjust` is FALSE
#'
#' @param fit A `"cit"` object.
#' @param adjust Logical.
#' @noRd
with_adjust <- function(fit, adjust) {
  if (!check_flag(adjust, "adjust")) fit["search_limits"] <- list(NULL)
  fit
}

# Another seed, or a few other rows, can move a p-value by this factor.
borderline_factor <- 3

#' The nodes whose test could as well have gone the other way
#'
#' @param fit A `"cit"` object.
#' @return A data frame, often without rows: the `node`, its `p.value`, and whether it was `split`.
#' @noRd
borderline_nodes <- function(fit) {
  at <- match(node_numbers(fit), fit$tree$node)
  p_value <- fit$tree$p.value[at]
  split <- !is_leaf(fit)
  as_tested <- split == !is.na(fit$tree$variable[at])
  # An adjusted p-value stops at 1, which then says nothing of how near it was.
  near <- abs(log(p_value / fit$settings$alpha)) < log(borderline_factor) & p_value < 1
  shown <- which(near & as_tested & is.null(fit[["refit"]]))
  data.frame(node = node_numbers(fit)[shown], p.value = p_value[shown], split = split[shown])
}
