# Keeping to a budget. Each unit of cost is given a price in the outcome's units, and each row gets
# the arm that is best once that is paid. The lowest price that keeps the budget gives the most
# benefit. With two arms, that is to treat in the order of benefit over cost.
#
# A *rationing* is two `prices`, just below and above that one. Rows that choose differently at them
# are tied, as a tree's last subgroup is, and get the dearer arm with a `chance`.

no_rationing <- list(prices = c(0, 0), chance = 0)

benefit_sign <- function(policy) if (policy$better == "higher") 1 else -1

# `effects`: numeric matrix with a column for each arm, of which only the differences matter. An arm
# with NA is never chosen over the reference. Returns integer vector: each row's arm, as a column's
# number.
best_arm <- function(effects, policy, fit, costs = NULL, price = 0) {
  reference <- reference_arm(fit$study) + 1L
  benefit <- (effects - effects[, reference]) * benefit_sign(policy)
  if (price > 0) benefit <- benefit - price * (costs - costs[, reference])
  benefit[is.na(benefit)] <- 0
  best <- max.col(benefit, "first")
  gain <- benefit[cbind(seq_along(best), best)]
  replace(best, gain <= 0 | gain < policy$minimum, reference)
}

# The rationing that keeps some rows to the policy's budget, or comes nearest. `costs`: matrix of
# rows by arms, or NULL without a budget. `population`: each row's weight.
find_rationing <- function(effects, costs, population, policy, fit) {
  if (is.null(costs)) {
    return(no_rationing)
  }
  spending <- function(price, rows = seq_along(population)) {
    arm <- best_arm(effects[rows, , drop = FALSE], policy, fit, costs[rows, , drop = FALSE], price)
    population[rows] * costs[cbind(rows, arm)]
  }
  allowed <- policy$budget * sum(population)
  keeps <- function(spent) !isTRUE(sum(spent) > allowed * (1 + 1e-12))
  dear <- spending(0)
  if (keeps(dear)) {
    return(no_rationing)
  }
  size <- max(abs(effects), policy$minimum, na.rm = TRUE)
  prices <- c(0, (size + (size == 0)) / max(costs))
  # With nothing to spare, no benefit in a new row is large enough.
  if (allowed <= sum(population * least_costs(costs)) * (1 + 1e-12)) {
    return(list(prices = rep(1e9 * prices[2], 2), chance = 0))
  }
  for (try in 1:12) {
    prices[2] <- 16 * prices[2]
    cheap <- spending(prices[2])
    if (keeps(cheap)) break
  }
  for (halving in 1:200) {
    open <- which(dear != cheap)
    spent <- replace(cheap, open, spending(mean(prices), open))
    if (keeps(spent)) cheap <- spent else dear <- spent
    prices[1 + keeps(spent)] <- mean(prices)
    if (diff(prices) <= 1e-10 * prices[2]) break
  }
  # The margin keeps rounding error from deciding a tie.
  prices <- prices * (1 + c(-1e-9, 1e-9))
  totals <- vapply(prices, function(price) sum(spending(price)), 0)
  chance <- if (totals[1] > totals[2]) (allowed - totals[2]) / (totals[1] - totals[2]) else 0
  list(prices = prices, chance = min(max(chance, 0), 1))
}

# Each row's `dear` and `cheap` arm, which differ only in a tie.
rationed_arms <- function(effects, costs, rationing, policy, fit) {
  arms <- lapply(unique(rationing$prices), function(price) {
    best_arm(effects, policy, fit, costs, price)
  })
  list(dear = arms[[1]], cheap = arms[[length(arms)]])
}

# Each row's chance of each arm, as a matrix.
arm_chances <- function(effects, costs, rationing, policy, fit) {
  arms <- lapply(rationed_arms(effects, costs, rationing, policy, fit), function(arm) {
    diag(ncol(effects))[arm, , drop = FALSE]
  })
  arms$cheap + rationing$chance * (arms$dear - arms$cheap)
}

# Each row's arm. Tied rows get the dearer while their part of the budget lasts, in an order that
# the golden ratio spreads evenly over them, so that asking again gives the same answer.
allotted_arms <- function(effects, costs, rationing, policy, fit) {
  arms <- rationed_arms(effects, costs, rationing, policy, fit)
  tied <- which(arms$dear != arms$cheap)
  tied <- tied[order((seq_along(tied) * (sqrt(5) - 1) / 2) %% 1)]
  extra <- as.double(costs[cbind(tied, arms$dear[tied])] - costs[cbind(tied, arms$cheap[tied])])
  winners <- tied[cumsum(extra) <= rationing$chance * sum(extra) * (1 + 1e-9)]
  replace(arms$cheap, winners, arms$dear[winners])
}

least_costs <- function(costs) do.call(pmin, asplit(costs, 2))

# Refuse a budget that is exceeded even by each row's cheapest arm.
check_affordable <- function(costs, population, budget) {
  least <- sum(population * least_costs(costs)) / sum(population)
  if (isTRUE(least > budget * (1 + 1e-12))) {
    abort(
      "argument", "`budget` is ", format(budget), ", but even the cheapest arm costs ",
      format(signif(least, 4)), " for each person. Raise it, or give each `cost` as the extra ",
      "over the cheapest arm's."
    )
  }
}

# The arms' shares if the budget were spent at random: the rule's own, made up with the cheapest arm
# if they would then cost too much. `costs`: each arm's mean.
random_shares <- function(shares, costs, budget) {
  beyond <- sum(shares * costs) - min(costs)
  kept <- if (beyond > 0) min(1, max(0, budget - min(costs)) / beyond) else 1
  kept * shares + (1 - kept) * (seq_along(costs) == which.min(costs))
}
