# The "cit" object, and the parts of it that describe its candidate tree.

selected_tree <- function(fit) candidate_tree(fit$tree, fit$candidate)

fit_data <- function(fit) {
  data <- estimation_data(working_study(fit), fit$settings, fit$predictions)
  replace(data, "contrast", list(fit$contrast))
}

# A fit's study, with pseudo-outcomes in place of any that are censored or missing.
working_study <- function(fit) replace(fit$study, names(fit[["completed"]]), fit[["completed"]])

# The rows behind the leaves' effects.
reporting_rows <- function(fit) if (fit$candidate == 1) overall_rows(fit) else fit$parts$estimation

# The rows behind the overall effect, which was not searched for and needs no honesty.
overall_rows <- function(fit) {
  if (fit$settings$safeguards) seq_along(fit$study$y) else fit$parts$estimation
}

is_leaf <- function(fit) is.na(fit$frame$statistic)

# Estimate the effects in the fit's candidate tree. `details`: whether to add the leaves'
# covariance, and rows' propensities and scores.
fit_effects <- function(fit, data = fit_data(fit), details = FALSE) {
  design_effects(
    fit$study, data, selected_tree(fit), reporting_rows(fit), details, fit$settings$control
  )
}

# Fill in the parts of a fit that describe its candidate tree.
with_frame <- function(fit, effects = fit_effects(fit, data), data = fit_data(fit)) {
  fit$where <- core_route(
    selected_tree(fit), core_variables(split_covariates(fit$study)), length(fit$study$y),
    fit$settings$control
  )
  fit$frame <- contrast_frame(fit, effects, data)
  if (has_several_arms(fit$study)) {
    others <- lapply(arm_pairs(fit$study, "pairwise")[-1], function(contrast) {
      fit$contrast <- data$contrast <- contrast
      contrast_frame(fit, fit_effects(fit, data), data)
    })
    fit$frames <- c(list(fit$frame), others)
  } else {
    warn_of_empty_arms(fit)
  }
  fit["variable.importance"] <- list(variable_importance(fit$frame))
  fit
}

# The table of nodes for the fit's contrast.
contrast_frame <- function(fit, effects, data) {
  tree <- selected_tree(fit)
  var <- as.character(names(split_covariates(fit$study)))[tree$variable]
  nodes <- effects$nodes
  if (length(overall_rows(fit)) > length(reporting_rows(fit))) {
    overall <- design_effects(
      fit$study, data, root_tree(), overall_rows(fit), FALSE, fit$settings$control
    )
    nodes <- Map(replace, nodes, 1, overall$nodes)
  }
  nodes <- kept_effects(fit, nodes, node_rows(fit))
  first <- c("n", "yval", "se")
  columns <- c(
    list(var = replace(var, is.na(var), "<leaf>")), nodes[first],
    tree[c("cut", "statistic", "validation_statistic", "p.value", "n_build", "split_fallback")],
    nodes[!names(nodes) %in% first]
  )
  frame <- structure(columns, class = "data.frame", row.names = as.character(tree$node))
  if (has_several_arms(fit$study)) {
    frame <- with_arm_names(frame, fit)
    frame[c("split_arm", "split_versus")] <- split_arms(fit)
  }
  frame
}

# The rows behind each node's effect. Returns a list of integer vectors, in preorder.
node_rows <- function(fit) {
  nodes <- selected_tree(fit)$node
  rows <- reporting_rows(fit)
  found <- unname(split(rows, factor(fit$where[rows], seq_along(nodes))))
  parents <- match(nodes %/% 2L, nodes)
  for (i in rev(seq_along(nodes)[-1])) found[[parents[i]]] <- c(found[[i]], found[[parents[i]]])
  replace(found, 1, list(overall_rows(fit)))
}

# What is kept of the core's table of effects. `rows`: list of the rows behind each effect. It is
# evaluated only for a study with follow-up.
kept_effects <- function(fit, nodes, rows) {
  study <- fit$study
  events <- c("events_treated", "events_control")
  if (study$family == "gaussian") nodes[events] <- list(rep(NA_real_, length(nodes$yval)))
  followed <- if (!is.null(study[["follow_up"]]) || anyNA(study$y)) {
    as.list(follow_up_columns(fit, rows))
  }
  nodes[intersect(events, names(followed))] <- followed[intersect(events, names(followed))]
  nodes$caution <- node_cautions(nodes, study, fit$settings, fit$contrast, followed$caution)
  c(
    nodes[c(
      "n", "yval", "se", "n_treated", "mean_treated", "mean_control", "propensity_fallback",
      "outcome_fallback", "df", "ess_treated", "ess_control", events, "n_clusters", "caution"
    )],
    followed[c("censored_treated", "censored_control")], nodes["n_control"]
  )
}

variable_importance <- function(frame) {
  var <- replace(frame$var, is.na(frame$statistic), NA)
  split_on <- unique(var[!is.na(var)])
  if (length(split_on) > 0) {
    totals <- vapply(split_on, function(name) sum(frame$statistic[which(var == name)]), 0)
    totals[order(-totals)]
  }
}

node_numbers <- function(fit) as.integer(rownames(fit$frame))
