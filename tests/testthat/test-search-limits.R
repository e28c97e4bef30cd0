# A trial whose models are known, so that its scores are linear in the outcome.
weak_trial <- function(extra, size = 2000) {
  set.seed(1)
  data <- data.frame(
    sex = rep(0:1, each = size / 2), age = rnorm(size), site = sample(letters[1:5], size, TRUE),
    drug = rep(0:1, size / 2), ward = sample(80, size, TRUE)
  )
  data$score <- replace(data$sex + rnorm(size, sd = 0.4), sample(size, 100), NA)
  data$y <- 5 + rnorm(size) + extra * data$drug * data$sex
  data
}

known_fit <- function(data, formula, ...) {
  cit(
    formula, data, "drug",
    nuisance = "crossfit", selection = "test", propensity = 0.5,
    outcome = matrix(5, nrow(data), 2), maxdepth = 1, ...
  )
}

widths <- function(table) table$conf.high - table$conf.low

ends_of <- function(lower, upper, z, shift = 0 * sign(lower), bias = shift) {
  core_adjusted_ends(list(lower = lower, upper = upper, shift = shift, bias = bias), z)
}

test_that("the ends are those of a normal that is truncated twice", {
  slow_end <- function(lower, upper, chance) {
    above <- function(mean) {
      ends <- pnorm(c(max(lower - mean, -4), -mean, min(upper - mean, 4)))
      (ends[3] - ends[2]) / (ends[3] - ends[1]) - chance
    }
    uniroot(above, c(-4, 4) * (1 - 1e-9), tol = 1e-10)$root
  }
  for (limits in list(c(-0.8, 8), c(-8, 1.5), c(-1, 2))) {
    expect_equal(
      c(ends_of(limits[1], limits[2], qnorm(0.95))),
      c(slow_end(limits[1], limits[2], 0.05), slow_end(limits[1], limits[2], 0.95)),
      tolerance = 1e-3
    )
  }
  for (z in c(0.1, 1.96, 6)) {
    expect_equal(c(ends_of(-Inf, Inf, z, shift = -0.2, bias = 0.5)), c(-z - 0.5, z + 0.2))
    ends <- ends_of(c(0, -8, 0), c(8, 0, 0), z)
    expect_true(all(is.finite(ends) & ends[, 1] <= 0 & ends[, 2] >= 0))
  }
})

test_that("the limits are where the search would have chosen otherwise", {
  data <- weak_trial(0.45)
  for (options in list(
    list(y ~ sex), list(y ~ sex + age + site), list(y ~ sex + score), list(y ~ score + site),
    list(y ~ sex + age, scale = "ratio"), list(y ~ sex + age, weights = runif(2000, 1, 3))
  )) {
    refit <- function(data) do.call(known_fit, c(list(data), options))
    fit <- refit(data)
    limit <- fit$search_limits$lower[3]
    expect_gt(limit, -5)
    first_split <- function(move) {
      change <- move * fit$frame$se[3] * if (length(options$scale) > 0) 5 else 1
      refit(transform(data, y = y + change * (drug - 0.5) * (fit$where == 3)))$frame$var[1]
    }
    expect_identical(first_split(limit + 0.2), fit$frame$var[1])
    expect_false(first_split(limit - 0.2) == fit$frame$var[1])
  }
})

test_that("with clusters, the limit follows their covariance", {
  data <- transform(weak_trial(0.45), y = y + drug * rnorm(80, sd = 0.3)[ward])
  fit <- known_fit(data, y ~ sex, cluster = "ward")
  residual <- with(data, (drug - 0.5) * (y - 5))
  contrast <- rowsum((residual - mean(residual)) * (data$sex - 0.5), data$ward)
  leaf <- rowsum((residual - ave(residual, data$sex)) * data$sex, data$ward)
  slope <- sum(contrast * leaf) / sqrt(sum(leaf^2)) * sqrt(fit$frame$statistic[1]) / sum(contrast)
  expect_equal(
    fit$search_limits$lower[3], (qnorm(0.975) - sqrt(fit$frame$statistic[1])) / slope,
    tolerance = 0.02
  )
})

test_that("a weak split widens intervals toward no difference, and a strong one hardly at all", {
  fit <- known_fit(weak_trial(0.35), y ~ sex + age + site)
  adjusted <- subgroups(fit)
  plain <- subgroups(fit, adjust = FALSE)
  expect_identical(adjusted[c("estimate", "std.error")], plain[c("estimate", "std.error")])
  expect_gt(adjusted$conf.high[1], plain$conf.high[1])
  expect_lt(adjusted$conf.low[2], plain$conf.low[2])
  expect_equal(widths(plain), 2 * qt(0.975, plain$df) * plain$std.error)
  expect_true(all(widths(subgroups(fit, 0.99999)) > widths(adjusted)))
  expect_equal(unname(confint(fit, level = 0.9)[, 1]), subgroups(fit, 0.9)$conf.low)
  expect_equal(unname(confint(fit, 3, adjust = FALSE)[, 2]), plain$conf.high[2])
  expect_identical(glance(fit)$conf.low, node_table(with_adjust(fit, FALSE), 0.95)$conf.low[1])

  strong <- known_fit(weak_trial(3), y ~ sex + age + site)
  expect_equal(subgroups(strong), subgroups(strong, adjust = FALSE))
})

test_that("a cut on a smooth slope is allowed more luck than one at a sharp step", {
  widening <- function(effect) {
    fit <- known_fit(transform(weak_trial(0), y = y + drug * effect(age)), y ~ age)
    mean(widths(subgroups(fit)) / widths(subgroups(fit, adjust = FALSE)))
  }
  expect_lt(widening(function(age) 2 * (age > 0)), 1.04)
  expect_gt(widening(function(age) 1.2 * age), 1.06)
})

test_that("a copy of the split variable under another name is no rival", {
  data <- transform(weak_trial(1.5), male = 1 - sex)
  expect_equal(subgroups(known_fit(data, y ~ sex + male)), subgroups(known_fit(data, y ~ sex)))
})

test_that("only a tested tree on its own rows is adjusted, pruned or not", {
  data <- patients(1500)
  fit <- modern_fit(data)
  smaller <- prune(fit, nsplit = 1)
  expect_equal(confint(smaller)[, 1], with(node_table(fit, 0.95), {
    stats::setNames(conf.low, node)[c("2", "3")]
  }))
  expect_null(summary(fit)$equality)
  kinds <- list(
    adjusted = fit, adjusted = smaller, overall = prune(fit, nsplit = 0),
    adjusted = cit(y ~ ., data, "drug", selection = "test"), exploratory = grow(data),
    honest = modern_fit(data, honest = 0.5),
    exploratory = cit_refit(fit, patients(1500, seed = 2), independent = FALSE)
  )
  expect_identical(unname(vapply(kinds, interval_kind, "")), names(kinds))
  for (other in kinds[names(kinds) != "adjusted"]) {
    expect_identical(subgroups(other), subgroups(other, adjust = FALSE))
  }
  expect_refusal(subgroups(fit, adjust = NA), "`adjust`")
})

test_that("a p-value near alpha, on either side, is borderline", {
  data <- weak_trial(0.35)
  p_value <- known_fit(data, y ~ sex)$frame$p.value[1]
  near <- function(times) borderline_nodes(known_fit(data, y ~ sex, alpha = times * p_value))$split
  expect_identical(lapply(c(0.1, 0.5, 2, 10), near), list(logical(), FALSE, TRUE, logical()))
})
