siegmund <- function(statistic, cuts, n) {
  b <- sqrt(statistic)
  before <- head(cuts, -1)
  angle <- acos(sqrt(before * (n - cuts[-1]) / ((n - before) * cuts[-1])))
  u <- b * angle
  nu <- (2 / u) * (pnorm(u / 2) - 0.5) / (u / 2 * pnorm(u / 2) + dnorm(u / 2))
  2 * pnorm(-b) + b * dnorm(b) * sum(angle^2 * nu)
}

test_that("an ordered variable's p-value follows its formula, and does not underflow", {
  for (statistic in c(5, 12, 200)) {
    for (cuts in list(50L, c(30L, 70L), 30:170)) {
      expect_equal(core_log_p_ordered(statistic, cuts, 200), log(siegmund(statistic, cuts, 200)))
    }
  }
  expect_equal(
    core_log_p_ordered(5000, 50L, 200), pchisq(5000, 1, lower.tail = FALSE, log.p = TRUE)
  )
})

test_that("the formula matches the simulated maximum of the statistic", {
  set.seed(1)
  cuts <- 30:170
  maxima <- replicate(4000, {
    sums <- cumsum(rnorm(200))
    max((sums[cuts] - cuts / 200 * sums[200])^2 / (cuts * (1 - cuts / 200)))
  })
  expect_equal(exp(core_log_p_ordered(quantile(maxima, 0.95), cuts, 200)), 0.05, tolerance = 0.2)
})

test_that("a factor's p-value is the smaller of Bonferroni's and the chi-squared tail", {
  for (levels in c(2, 3, 6, 21, 100)) {
    for (statistic in c(1, 15, 150, 3000)) {
      tail <- function(df) pchisq(statistic, df, lower.tail = FALSE, log.p = TRUE)
      expected <- min(log(2^(levels - 1) - 1) + tail(1), tail(levels - 1))
      expect_equal(core_log_p_unordered(statistic, levels), expected)
    }
  }
})

test_that("a split's p-value allows for the variables searched and the node's size", {
  data <- patients(800)
  fit <- cit(y ~ smoker + I(age >= 60) + I(stage == "late"), data, "drug",
    confounders = ~score, nuisance = "root", selection = "test"
  )
  splits <- fit$frame[fit$frame$var != "<leaf>", ]
  expect_equal(nrow(splits), 3)
  expected <- pchisq(splits$statistic, 1, lower.tail = FALSE) * 3 * 800 / splits$n
  expect_equal(log(splits$p.value), log(expected))
})

test_that("alpha is about the chance of any split when the effect is constant", {
  set.seed(1)
  split <- replicate(300, {
    data <- data.frame(x = rnorm(200), z = factor(sample(4, 200, TRUE)), drug = 0:1, y = rnorm(200))
    nrow(modern_fit(data, propensity = 0.5, outcome = matrix(0, 200, 2), alpha = 0.2)$frame) > 1
  })
  expect_gt(mean(split), 0.08)
  expect_lt(mean(split), 0.25)
})
