# Which kind of interval a fit has, and its limits.

# The kind of interval that a fit's leaves have. Returns a string: "adjusted" if they allow for the
# search; "overall" if there is no subgroup, so that nothing was searched for; "exploratory";
# "honest"; "honest, then pruned"; or "independent".
interval_kind <- function(fit) {
  pruned <- fit$candidate != fit$first_reported
  if (isTRUE(fit[["refit"]]$independent) && !pruned) {
    "independent"
  } else if (fit$settings$honest > 0) {
    if (pruned) "honest, then pruned" else "honest"
  } else if (fit$candidate == 1) {
    "overall"
  } else if (!is.null(fit[["search_limits"]]) &&
               is.null(fit[["refit"]] %||% fit[["shown_plain"]])) {
    "adjusted"
  } else {
    "exploratory"
  }
}

# A copy of a fit that is to be shown with plain intervals, if `adjust` is FALSE.
with_adjust <- function(fit, adjust) {
  if (!check_flag(adjust, "adjust")) fit$shown_plain <- TRUE
  fit
}

# How far each node's effects could have moved, and the node still have been found. Returns NULL,
# unless the same rows were tested for splits and give the effects. Then a data frame with a row for
# each `node` and contrast (`arm`, `versus`): the `lower` and `upper` limits, and the `shift` and
# `bias` that the choice of cuts gives, in standard errors. They serve any confidence level and any
# pruning.
find_search_limits <- function(study, settings, parts, data, tree) {
  if (!is_tested(settings) || settings$honest > 0 || length(tree$node) == 1) {
    return(NULL)
  }
  contrasts <- arm_pairs(study, "pairwise")
  list2DF(c(
    list(node = rep(tree$node, each = length(contrasts))),
    lapply(c(arm = 1, versus = 2), function(j) {
      rep(vapply(contrasts, `[[`, 0L, j), length(tree$node))
    }),
    core_search_limits(data, tree, parts$building, settings$alpha, contrasts, settings$control)
  ))
}

# Those limits for the rows of a fit's frame, or NULL if its intervals are plain.
frame_search_limits <- function(fit) {
  if (interval_kind(fit) == "adjusted") {
    all <- fit$search_limits
    own <- all[all$arm == fit$contrast[["arm"]] & all$versus == fit$contrast[["versus"]], ]
    own[match(node_numbers(fit), own$node), ]
  }
}

# Another seed, or a few other rows, can move a p-value by this factor.
borderline_factor <- 3

# The nodes whose test could as well have gone the other way. Returns a data frame, often without
# rows: the `node`, its `p.value`, and whether it was `split`.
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
