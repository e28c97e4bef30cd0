# Grow, prune and select. Returns a list: the maximal `tree`, as columns with one element per node
# in preorder; the `cptable`; the `candidate` chosen; and what the core reported of the root's
# models.
search_tree <- function(study, settings, parts, data) {
  alpha <- if (settings$selection == "test") settings$alpha else NA_real_
  search <- core_grow(data, parts$building, parts$validation, alpha, settings$control)
  sequence <- core_prune(search$tree)
  search$tree$candidate <- sequence$candidate
  score <- switch(settings$selection,
    validation = validation_scores(search$tree, settings$lambda),
    forest = forest_scores(search$tree, study, settings, parts$search, data),
    rep(NA_real_, length(sequence$CP))
  )
  nsplit <- core_candidate_scores(sequence$candidate, rep(1, length(sequence$candidate)))
  search$cptable <- cbind(CP = sequence$CP, nsplit = nsplit, score = score)
  rownames(search$cptable) <- seq_along(score)
  search$candidate <- switch(settings$selection,
    validation = which.max(score),
    forest = which.min(score),
    length(score)
  )
  search
}

# Each candidate's split complexity on the validation rows. A split with too few of them counts 0.
validation_scores <- function(tree, lambda) {
  statistic <- tree$validation_statistic
  core_candidate_scores(tree$candidate, replace(statistic, is.na(statistic), 0) - lambda)
}

# The core's view of a study, cross-fitted if the settings ask for it.
estimation_data <- function(study, settings, predictions) {
  data <- core_study(
    study, settings, core_models(study, estimators[[settings$estimator]]$models, predictions)
  )
  all_split <- study$n_split == length(study$covariates)
  data$covariates <- if (all_split) data$variables else core_variables(study$covariates)
  data
}

# One candidate of the pruning sequence.
candidate_tree <- function(tree, candidate) {
  is_split <- !is.na(tree$candidate) & tree$candidate <= candidate
  kept <- tree$node == 1L | tree$node %/% 2L %in% tree$node[is_split]
  for (column in c("variable", "cut", "statistic", "validation_statistic", "p.value")) {
    tree[[column]][!is_split] <- NA
  }
  lapply(tree, `[`, kept)
}

# The tree without a split.
root_tree <- function() {
  list(
    variable = NA_integer_, cut = NA_real_, statistic = NA_real_, left_levels = list(logical()),
    missing_left = FALSE, unseen_left = FALSE
  )
}

node_depth <- function(node) as.integer(floor(log2(node + 0.5)))
