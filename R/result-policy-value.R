# The value of a rule, judged on rows that had no part in learning it.

# Sequential validation of a tree. Returns a list with the `fit`, `sequence` and `rounds`, as an
# ensemble has them.
validate_tree <- function(fit, minimum) {
  if (minimum > 0) {
    check_difference_scale(fit, "cit_policy", "`minimum` is a difference, and the tree has ratios")
  }
  check_verb(fit, "cit_policy")
  check_divisible(fit$study, "cit_policy")
  fit <- with_cross_fitting(fit, "cit_policy")
  rows <- seq_along(fit$where)
  sequence <- plan_sequence(with_stream_of(fit, {
    # The first draws would be the folds of the fit's own models.
    set.seed(sample.int(1e9, 1))
    draw_folds(rows, fit$study, sequence_folds, "cit_policy()")
  }))
  scores <- fit_scores(fit)
  sums <- cbind(scores$population, scores$arms)
  keeps_tree <- nrow(fit$frame) == 1 || isTRUE(fit[["refit"]]$independent)
  data <- if (!keeps_tree) fit_data(fit)
  predictions <- apply(sequence$roles, 2, simplify = FALSE, function(role) {
    role <- role[sequence$fold]
    where <- if (keeps_tree) fit$where else regrown_leaves(fit, data, which(role == 1))
    leaves <- rowsum(sums * (role == 1), where)
    (leaves[, -1, drop = FALSE] / leaves[, 1])[as.character(where[role == 2]), , drop = FALSE]
  })
  list(fit = fit, sequence = sequence, rounds = gather_rounds(sequence, predictions))
}

# Every row's leaf in a tree of the fit's size, grown on some of them. Its splits need not be
# significant: in fewer rows, a real one often would not be.
regrown_leaves <- function(fit, data, rows) {
  settings <- fit$settings
  if (is_tested(settings)) settings$alpha <- 0.99 else settings$selection <- "none"
  settings$control$maxdepth <- max(node_depth(node_numbers(fit)))
  settings$control$progress <- FALSE
  parts <- list(search = rows, building = rows, validation = integer())
  search <- search_tree(working_study(fit), settings, parts, data)
  candidate <- max(which(search$cptable[, "nsplit"] <= sum(!is_leaf(fit))))
  tree <- candidate_tree(search$tree, candidate)
  core_route(tree, data$variables, length(fit$where), settings$control)
}

# The value of the rule and of its rivals, and their differences. Where a benefit is near `minimum`,
# rules learnt from other rows may treat far more or fewer than the final rule does. They differ in
# rows whose benefit is about `minimum`, so that is made up. `final`: each row's chance of each arm
# under the final rule. Returns a data frame: the rule's row, then one for each of `rival_shares()`.
policy_values <- function(policy, final, costs, learnt, scores) {
  study <- learnt$fit$study
  rows <- learnt$sequence$rows
  arms <- scores$arms[rows, ] / sum(scores$population[rows])
  population <- proportions(scores$population[rows])
  reference <- reference_arm(study) + 1L
  least_benefit <- policy$minimum * benefit_sign(policy)
  shares <- rival_shares(policy)
  rivals <- arms %*% shares
  had <- study$arm[rows] + 1L
  rounds <- lapply(learnt$rounds, function(round) {
    given <- round_chances(round, costs, population, policy, learnt)
    rule <- rowSums(arms * given) +
      least_benefit * population * (given[, reference] - final[rows, reference])
    terms <- cbind(rule, rivals, rule - rivals)
    estimate <- colSums(terms)
    se <- summed_estimates(study, estimate, terms - outer(population, estimate), rows)$se
    follows <- cbind(given[cbind(seq_along(had), had)], shares[had, ])
    weights <- (scores$balancing[rows] * follows)^2
    cbind(estimate, se^2, c(colSums(weights)^2 / colSums(weights^2), rivals[1, ] * NA))
  })
  means <- unname(round_mean(rounds))
  values <- seq_len(ncol(rivals) + 1)
  # Only the part of the rule that differs from one fixed rival was learnt.
  learning <- means[-values, 2] * (order_margin(round_weights(rounds)) - 1)
  variance <- means[, 2] + c(min(learning), 0 * learning, learning)
  data.frame(
    estimate = means[values, 1], std.error = sqrt(variance[values]),
    df = pmin(pmax(means[values, 3], 1, na.rm = TRUE), design_freedom(study, rows)),
    difference = c(NA, means[-values, 1]), difference.se = c(NA, sqrt(variance[-values]))
  )
}

# What a rule is held against: each arm for everyone, and any budget spent at random. Returns a
# matrix of arms by rivals.
rival_shares <- function(policy) cbind(diag(length(policy$shares)), policy[["random"]])

# Each row's chance of each arm in one round. A fold has its own model, so it keeps its own budget.
round_chances <- function(round, costs, population, policy, learnt) {
  rows <- learnt$sequence$rows
  for (own in split(seq_along(rows), learnt$sequence$fold[rows])) {
    effects <- round[own, , drop = FALSE]
    own_costs <- costs[rows[own], , drop = FALSE]
    rationing <- find_rationing(effects, own_costs, population[own], policy, learnt$fit)
    round[own, ] <- arm_chances(effects, own_costs, rationing, policy, learnt$fit)
  }
  round
}
