# The "cit" object, and the parts of it that describe its candidate tree.

selected_tree <- function(fit) candidate_tree(fit$tree, fit$candidate)

# The rows behind the leaves' effects.
reporting_rows <- function(fit) if (fit$candidate == 1) overall_rows(fit) else fit$parts$estimation

# The rows behind the overall effect, which was not searched for and needs no honesty.
overall_rows <- function(fit) {
  if (fit$settings$safeguards) seq_along(fit$study$y) else fit$parts$estimation
}

is_leaf <- function(fit) is.na(fit$frame$statistic)

# The nodes of the fit's candidate tree, as groups of the rows behind their effects.
node_groups <- function(fit) tree_groups(selected_tree(fit), fit$where, reporting_rows(fit))

# `group_effects()` in those nodes.
fit_effects <- function(fit, data = fit_data(fit), details = FALSE) {
  group_effects(fit, node_groups(fit), details, data)
}

# Fill in the parts of a fit that describe its candidate tree.
with_frame <- function(fit, effects = fit_effects(fit, data), data = fit_data(fit)) {
  fit$frame <- contrast_frame(fit, effects, data)
  others <- lapply(arm_pairs(fit$study, "pairwise")[-1], function(contrast) {
    fit$contrast <- data$contrast <- contrast
    contrast_frame(fit, fit_effects(fit, data), data)
  })
  if (length(others) > 0) fit$frames <- c(list(fit$frame), others) else warn_of_empty_arms(fit)
  fit["variable.importance"] <- list(variable_importance(fit$frame))
  fit
}

# Send the fit's rows down its candidate tree.
with_leaves <- function(fit) {
  fit$where <- core_route(
    selected_tree(fit), core_variables(split_covariates(fit$study)), length(fit$study$y),
    fit$settings$control
  )
  fit
}

# The table of nodes for the fit's contrast.
contrast_frame <- function(fit, effects, data) {
  tree <- selected_tree(fit)
  var <- as.character(names(split_covariates(fit$study)))[tree$variable]
  nodes <- effects$columns
  if (length(overall_rows(fit)) > length(reporting_rows(fit))) {
    overall <- group_effects(fit, all_together(overall_rows(fit)), data = data)
    nodes <- Map(replace, nodes, 1, overall$columns)
  }
  first <- c("n", "yval", "se")
  columns <- c(
    list(var = replace(var, is.na(var), "<leaf>")), nodes[first],
    tree[c("cut", "statistic", "validation_statistic", "p.value", "n_build", "split_fallback")],
    nodes[!names(nodes) %in% first]
  )
  frame <- structure(columns, class = "data.frame", row.names = as.character(tree$node))
  frame <- with_arm_names(frame, fit)
  rests_on <- split_arms(fit, tree)
  for (name in names(rests_on)) frame[[paste0("split_", name)]] <- rests_on[[name]]
  frame
}

# The rows behind each node's effect. Returns a list of integer vectors, in preorder.
node_rows <- function(fit) replace(group_members(node_groups(fit)), 1, list(overall_rows(fit)))

variable_importance <- function(frame) {
  var <- replace(frame$var, is.na(frame$statistic), NA)
  split_on <- unique(var[!is.na(var)])
  if (length(split_on) > 0) {
    totals <- vapply(split_on, function(name) sum(frame$statistic[which(var == name)]), 0)
    totals[order(-totals)]
  }
}

node_numbers <- function(fit) as.integer(rownames(fit$frame))
