# What is gained by treating those whom a model ranks first, beyond treating as many at random.

# The curve and its area (Qini's) in some rows. `benefit`, `population`: each row's score and its
# weight. `priority`: higher is treated first, and ties by lot. Returns a list. `value` has the
# area, and then the gain beyond chance at each of the `shares`. `influence` has a column for each,
# and allows for the ranks' being estimated. `overall` is the gain from treating everyone.
gain_estimates <- function(benefit, population, priority, shares) {
  benefit <- benefit / sum(population)
  population <- proportions(population)
  place <- dense_ranks(-priority)
  blocks <- rowsum(cbind(population, benefit), place)
  size <- blocks[place, 1]
  before <- (cumsum(blocks[, 1]) - blocks[, 1])[place]
  treated <- function(share) pmin(pmax((share - before) / pmax(size, 1e-300), 0), 1)
  overall <- sum(benefit)

  ahead <- 0.5 - before - size / 2
  area <- sum(benefit * ahead)
  earlier <- (cumsum(blocks[, 2]) - blocks[, 2] / 2)[place]
  points <- vapply(shares, function(share) {
    # The benefit at the threshold, which is that of the rows which another sample would swap.
    near <- treated(share + 0.05) - treated(share - 0.05)
    marginal <- sum(benefit * near) / sum(population * near)
    apart <- treated(share) - share
    gain <- sum(benefit * apart)
    c(gain, (benefit - population * marginal) * apart - population * gain)
  }, c(0, benefit))
  list(
    value = c(area, points[1, ]), overall = overall,
    influence = cbind(
      benefit * ahead + population * (earlier - 2 * area - overall / 2), points[-1, , drop = FALSE]
    )
  )
}

# Estimates that are sums of scores. Their degrees of freedom are few where a few rows or clusters,
# or a few events, decide the variance.
score_sums <- function(study, value, influence, rows = seq_along(study$arm)) {
  squares <- rowsum(influence, sampling_of(study)$units(study, rows))^2
  df <- pmin(2 * apply(squares, 2, effective_size), design_freedom(study, rows), na.rm = TRUE)
  summed_estimates(study, value, influence, rows, unname(df))[c("yval", "se", "df")]
}

# Every twentieth, and the corners of a curve with few.
gain_shares <- function(priority = NULL, population = NULL) {
  corners <- if (length(unique(priority)) %in% 2:20) {
    cumsum(proportions(rowsum(population, -priority)))
  }
  shares <- sort(unique(round(c(1:19 / 20, corners), 12)))
  shares[shares > 0 & shares < 1]
}

# For predictions that were fixed before these rows were seen. `sign`: 1 if higher outcomes are
# better, or -1. Returns as `gain_tables()`.
fixed_gain <- function(view, scores, predicted, sign, level) {
  shares <- gain_shares(sign * predicted, scores$population)
  benefit <- sign * arm_difference(scores$arms, view$contrast)
  found <- gain_estimates(benefit, scores$population, sign * predicted, shares)
  if (!varies(predicted, scores$population)) found$value[] <- found$influence[] <- 0
  gain_tables(score_sums(view$study, found$value, found$influence), found$overall, shares, level)
}

# The same for an ensemble's own rows. Each fold is ranked by what was learnt from earlier ones.
sequential_gain <- function(ensemble, view, scores, sign, level) {
  rows <- ensemble$sequence$rows
  folds <- split(seq_along(rows), ensemble$sequence$fold[rows])
  benefit <- sign * arm_difference(scores$arms, view$contrast)[rows]
  population <- scores$population[rows]
  shares <- gain_shares()
  rounds <- lapply(ensemble$rounds, function(round) {
    priority <- sign * signif(arm_difference(round, view$contrast), 10)
    value <- numeric(1 + length(shares))
    influence <- matrix(0, length(rows), length(value))
    for (own in Filter(function(own) varies(priority[own], population[own]), folds)) {
      found <- gain_estimates(benefit[own], population[own], priority[own], shares)
      weight <- sum(population[own]) / sum(population)
      value <- value + weight * found$value
      influence[own, ] <- weight * found$influence
    }
    score_sums(view$study, value, influence, rows)
  })
  mean_of <- function(name, power = 1) round_mean(lapply(rounds, function(x) x[[name]]^power))
  estimates <- list(
    yval = mean_of("yval"), se = sqrt(mean_of("se", 2) * order_margin(round_weights(rounds))),
    df = 1 / mean_of("df", -1)
  )
  gain_tables(estimates, sum(benefit) / sum(population), shares, level)
}

# Whether predictions differ, by more than rounding, within the population.
varies <- function(predicted, population) {
  predicted <- predicted[population != 0]
  length(predicted) > 1 && diff(range(predicted)) > 1e-9 * max(abs(predicted))
}

# Returns a list of data frames: one row about the `area`, and the `curve`.
gain_tables <- function(estimates, overall, shares, level) {
  table <- data.frame(
    estimate = estimates$yval, std.error = estimates$se, interval_limits(estimates, level)
  )
  none <- replace(table[1, ], TRUE, 0)
  curve <- rbind(none, table[-1, ], none)
  share <- c(0, shares, 1)
  list(
    area = data.frame(named_estimate(table[1, ], "area"), p.value = p_against_zero(estimates)[1]),
    curve = data.frame(
      share = share, gain = share * overall + curve$estimate, random = share * overall, curve,
      row.names = NULL
    )
  )
}

# An estimate, its standard error and its limits, as columns under one name.
named_estimate <- function(table, name) {
  columns <- as.list(table)[c("estimate", "std.error", "conf.low", "conf.high")]
  list2DF(stats::setNames(columns, paste0(name, c("", ".se", ".low", ".high"))))
}
