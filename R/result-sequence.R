# Sequential validation. Whatever is claimed of predicted effects is judged on rows that came after
# all those that were learnt from. Out-of-fold predictions would not do: each fold's outcomes would
# shape the predictions of the folds that shape its own, and the variance would be too small.
#
# The five folds stand in a ring, and each starts one order. A *round* gathers the predictions that
# were made from the same number of folds, and so has one for every row. The mean of the rounds'
# estimates is the mean of the five orders'. With many rows one order is enough, and it makes one
# round, without its first fold.

sequence_folds <- 5L
most_rows_in_every_order <- 20000

# Refuse a study that cannot be cut into independent folds.
check_divisible <- function(study, caller) {
  check_arm_units(seq_along(study$y), study, 2 * sequence_folds, paste0(caller, "()"))
}

# Returns a list. `steps` has, for each fit, its `order`, the number of folds that it learns from as
# `size`, the fold that it predicts as `target`, and its `round`. `roles` is a matrix of folds by
# fits: 1 to learn from, 2 to predict. `rows` are those that get predictions.
plan_sequence <- function(fold) {
  is_ring <- length(fold) <= most_rows_in_every_order
  steps <- expand.grid(
    size = seq_len(sequence_folds - 1), order = seq_len(if (is_ring) sequence_folds else 1)
  )
  steps$target <- (steps$order + steps$size - 1L) %% sequence_folds + 1L
  steps$round <- if (is_ring) steps$size else 1L
  roles <- mapply(function(order, size) {
    place <- (seq_len(sequence_folds) - order) %% sequence_folds
    (place < size) + 2L * (place == size)
  }, steps$order, steps$size)
  list(fold = fold, steps = steps, roles = roles, rows = which(fold %in% steps$target))
}

# The rounds' weights in an estimate. Those that learnt from more are more like the final model.
round_weights <- function(rounds) proportions(seq_along(rounds))

round_mean <- function(rounds) Reduce(`+`, Map(`*`, rounds, round_weights(rounds)))

# What turns a round's variance into an order's, which is at least that of the orders' mean.
order_margin <- function(weights) if (length(weights) > 1) sequence_folds * sum(weights^2) else 1

# Gather the steps' predictions into rounds. `predictions`: list with a vector or matrix for each
# step, over the rows of its target. Returns a list of matrices, with a row for each of the
# sequence's `rows`.
gather_rounds <- function(sequence, predictions) {
  steps <- sequence$steps
  unname(lapply(split(seq_len(nrow(steps)), steps$round), function(own) {
    rows <- unlist(lapply(steps$target[own], function(target) which(sequence$fold == target)))
    do.call(rbind, lapply(predictions[own], as.matrix))[order(rows), , drop = FALSE]
  }))
}

# Predict one pair's effect in every step. The members' weights and the overall effect too come only
# from earlier folds.
validate_pair <- function(scores, anchor, plan) {
  sequence <- plan$sequence
  steps <- sequence$steps
  learnt <- core_members(
    plan$table, scores, sequence$fold, sequence$roles, plan$seeds, plan$step_trees, FALSE,
    "Validating the ensemble", plan$control
  )
  predictions <- learnt$predictions
  for (step in seq_len(nrow(steps))) {
    members <- predictions[[step]]
    role <- sequence$roles[sequence$fold, step]
    found <- stack_evidence(members, lapply(scores, `[`, role == 2))
    if (steps$size[step] == 1) earlier <- lapply(found, function(sums) replace(sums, TRUE, 0))
    weights <- stack_weights(earlier)
    predictions[[step]] <- members %*% weights +
      anchor(sum(learnt$means[[step]] * weights), which(role == 1))
    earlier <- Map(`+`, earlier, found)
  }
  gather_rounds(sequence, predictions)
}
