# Number the values in order of first appearance.
first_seen <- function(x) match(x, unique(x))

# Number the distinct rows.
row_groups <- function(columns, rows) {
  group <- rep(1L, length(rows))
  for (values in columns) if (anyDuplicated(group)) group <- pair_groups(group, values[rows])
  group
}

# Number the distinct pairs.
pair_groups <- function(group, values) {
  pairs <- as.double(group) * length(values) + match(values, values)
  match(pairs, pairs)
}

effective_size <- function(weights) if (length(weights) > 0) sum(weights)^2 / sum(weights^2) else 0

weighted_variance <- function(x, weights) {
  stats::weighted.mean((x - stats::weighted.mean(x, weights))^2, weights)
}

dense_ranks <- function(x) match(x, sort(unique(x)))
