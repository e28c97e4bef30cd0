# Grow, prune and select. Returns a list: the maximal `tree`, as columns with one element per node
# in preorder; the `cptable`; the `candidate` chosen; what the core reported of the root; and the
# `data` that were searched.
search_tree <- function(study, settings, parts, data) {
  alpha <- if (is_tested(settings)) settings$alpha else NA_real_
  if (is_tested(settings)) data <- with_search_weights(data, study, settings, parts$building)
  search <- core_grow(data, parts$building, parts$validation, alpha, settings$control)
  search$data <- data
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

# One candidate of the pruning sequence.
candidate_tree <- function(tree, candidate) {
  is_split <- !is.na(tree$candidate) & tree$candidate <= candidate
  kept <- tree$node == 1L | tree$node %/% 2L %in% tree$node[is_split]
  for (column in c("variable", "cut", "statistic", "validation_statistic", "p.value")) {
    tree[[column]][!is_split] <- NA
  }
  lapply(tree, `[`, kept)
}

node_depth <- function(node) as.integer(floor(log2(node + 0.5)))

# A tree's nodes as groups of `rows`. `where` has every row's leaf.
tree_groups <- function(tree, where, rows) {
  parents <- match(tree$node %/% 2L, tree$node)
  last <- seq_along(parents)
  for (i in rev(last[-1])) last[parents[i]] <- max(last[parents[i]], last[i])
  as_groups(where[rows], rows, last)
}
