trial <- function(treated, controls = 400, draw = rnorm) {
  set.seed(1)
  size <- treated + controls
  data.frame(x = rnorm(size), drug = rep(1:0, c(treated, controls)), y = draw(size))
}

overall <- function(data, formula = y ~ ., ...) {
  subgroups(quietly(grow(data, formula, maxdepth = 0, ...)))
}

test_that("an arm of under five gives no interval anywhere, for every estimator", {
  for (estimator in every_estimator) {
    fit <- quietly(grow(trial(4), y ~ 1, estimator = estimator))
    expect_match(subgroups(fit)$caution, "only 4 treated rows, too few for an interval")
    expect_true(is.finite(coef(fit)))
    bootstrap <- quietly(confint(fit, method = "bootstrap", R = 5))
    expect_true(all(is.na(c(confint(fit), vcov(fit), predict(fit, se.fit = TRUE)$se, bootstrap))))
    expect_match(printed(bootstrap), "Caution for node 1")
  }
})

test_that("a small arm gets Welch's interval, unless the other arm's spread is the larger", {
  data <- transform(trial(12), y = y * (1 + 2 * drug))
  welch <- t.test(y ~ I(1 - drug), data)
  for (estimator in every_estimator) {
    table <- overall(data, y ~ 1, estimator = estimator)
    expect_equal(c(table$conf.low, table$conf.high), c(welch$conf.int), tolerance = 1e-3)
    expect_equal(table$df, unname(welch$parameter), tolerance = 1e-3)
    shrunk <- transform(trial(12), y = y * (1 - 0.9 * drug))
    quiet_arm <- overall(shrunk, y ~ 1, estimator = estimator)
    expect_gt(quiet_arm$std.error, 0.9 / sqrt(12))
  }
})

test_that("a small arm's weights are scaled to their expected sum, and a large arm's are not", {
  data <- transform(trial(30), y = y + 2)
  e <- plogis(-2.5 + 0.3 * data$x)
  table <- overall(data, nuisance = "crossfit", propensity = e, outcome = matrix(0, 430, 2))
  treated <- data$drug == 1
  expect_equal(table$mean_treated, weighted.mean(data$y[treated], 1 / e[treated]))
  expect_equal(table$mean_control, mean(data$y * (1 - treated) / (1 - e)))
  expect_equal(table$ess_treated, sum(1 / e[treated])^2 / sum(1 / e[treated]^2))
})

test_that("an arm without events has the variance of one more event and one more non-event", {
  data <- transform(trial(100, 2000), y = rep(c(0, 1, 0), c(100, 200, 1800)))
  table <- overall(data, y ~ 1)
  expect_equal(table$std.error^2, 101 / 102^2 / 100 + 0.1 * 0.9 / 2000, tolerance = 1e-5)
  expect_match(table$caution, "treated arm has no events")
  expect_match(overall(transform(data, y = 1 - y), y ~ 1)$caution, "no non-events")
})

test_that("many rows that weigh as few get a caution that names the way out", {
  data <- trial(92, 92)
  e <- replace(rep(0.5, 184), 1:2, 0.01)
  given <- function(...) overall(data, nuisance = "crossfit", propensity = e, ...)$caution
  expect_match(given(), "92 treated rows to an effective sample size of 7[.].*estimand = \"ATT\"")
  expect_identical(given(estimand = "ATT"), NA_character_)
})

test_that("a group that is never treated brings a caution, unless the estimand leaves it out", {
  set.seed(1)
  data <- data.frame(x = rnorm(2000), site = sample(letters[1:5], 2000, TRUE), y = rnorm(2000))
  for (eligible in list(data$x < 0.8, data$site != "c")) {
    data$drug <- rbinom(2000, 1, 0.3) * eligible
    for (estimator in every_estimator) {
      expect_match(overall(data, estimator = estimator)$caution, "unlike any treated row")
    }
    expect_match(overall(data, estimand = "ATC")$caution, "extrapolation")
    for (estimand in c("ATT", "ATO")) {
      expect_identical(overall(data, estimand = estimand)$caution, NA_character_)
    }
  }
})

test_that("good data bring no caution", {
  for (family in every_family) {
    fit <- grow(patients(2000, family), family = family, maxdepth = 1)
    expect_identical(fit$frame$caution, rep(NA_character_, 3))
  }
})

test_that("a leaf reports from its own models only with ten rows an arm for each coefficient", {
  own_models <- function(treated) {
    data <- rbind(cbind(trial(treated), group = "a"), transform(trial(200), group = "b", y = -y))
    fit <- grow(data, y ~ group, propensity = ~x, outcome = ~ drug * x)
    !unlist(fit$frame["2", c("propensity_fallback", "outcome_fallback")], use.names = FALSE)
  }
  expect_identical(own_models(20), c(TRUE, TRUE))
  expect_identical(own_models(19), c(FALSE, FALSE))
})

test_that("no estimate leaves what the outcome allows", {
  set.seed(1)
  data <- data.frame(cost = exp(rnorm(600, 0, 2)))
  data$drug <- rbinom(600, 1, plogis(1 - data$cost))
  data$y <- rpois(600, 2 + log1p(data$cost) + 2 * data$drug * pmin(data$cost, 3))
  for (estimator in c("dr", "g")) {
    table <- overall(data, family = "poisson", estimator = estimator)
    expect_lte(table$mean_treated, max(data$y))
    expect_false(is.na(table$caution))
  }
  for (estimator in every_estimator) {
    rows <- patients(600, "binomial")
    table <- subgroups(quietly(grow(rows, estimator = estimator, minbucket = 8, maxdepth = 8)))
    expect_true(all(table[c("mean_treated", "mean_control")] >= 0))
    expect_true(all(table[c("mean_treated", "mean_control", "conf.high")] <= 1, na.rm = TRUE))
  }
})

test_that("default clipping spares a rare treatment, and `clip = 0` warns only of a real weight", {
  data <- transform(trial(80, 19920), y = y + 10 + drug)
  for (clip in list(NULL, 0)) {
    fit <- expect_no_warning(grow(data, estimator = "ipw", maxdepth = 0, clip = clip))
    crude <- mean(data$y[data$drug == 1]) - mean(data$y[data$drug == 0])
    expect_equal(unname(coef(fit)), crude, tolerance = 0.1)
  }
  expect_equal(grow(data, maxdepth = 0)$settings$control$clip, 0.0004)
  given <- function(e) modern_fit(trial(200), propensity = e, clip = 0, maxdepth = 0)
  expect_no_warning(given(rep(c(0.4, 1e-4), c(500, 100))))
  expect_warning(given(rep(c(1e-4, 0.4), c(1, 599))), "weight is extreme in 1 row")
})

test_that("plain weighting warns where it depends on the outcome's origin", {
  set.seed(1)
  data <- data.frame(x = rnorm(2000), y = rnorm(2000))
  data$drug <- rbinom(2000, 1, plogis(data$x - 2 + abs(data$x)))
  fit <- function(shift, ...) grow(transform(data, y = y + shift), maxdepth = 0, ...)
  expect_no_warning(fit(0, estimator = "ipw"))
  expect_warning(fit(3000, estimator = "ipw"), "`outcome = ~ A`", class = "causalit_warning_origin")
  expect_equal(coef(fit(3000, outcome = ~drug)), coef(fit(0, outcome = ~drug)))
})

test_that("the test of equal effects is Welch's", {
  set.seed(1)
  values <- data.frame(group = rep(1:3, c(6, 9, 20)), y = rnorm(35, sd = rep(3:1, c(6, 9, 20))))
  by_group <- function(f) unname(c(tapply(values$y, values$group, f)))
  result <- welch_test(list(
    yval = by_group(mean), covariance = diag(by_group(var) / by_group(length)),
    df = by_group(length) - 1
  ))
  expect_equal(result$p.value, oneway.test(y ~ group, values)$p.value)
})

test_that("the caution for a missing interval names the arm that is too small", {
  expect_match(overall(trial(7, 4), y ~ 1)$caution, "only 4 control rows, too few for an interval")
  expect_match(overall(trial(12, 7), y ~ 1)$caution, "only 7 control rows[.]")
})

test_that("a row that dominates the variance is named by its place in the data", {
  data <- trial(300)
  data$y[c(2, 17)] <- c(NA, 40)
  for (estimator in every_estimator) {
    expect_match(overall(data, estimator = estimator)$caution, "^Row 17 of the data alone gives")
  }
  expect_identical(overall(data[-17, ])$caution, NA_character_)

  # An extreme weight makes the arm small too, and is named all the same.
  data <- transform(trial(60), y = replace(y, 5, 3))
  e <- replace(rep(0.2, 460), 5, 0.01)
  expect_match(
    overall(data, nuisance = "crossfit", propensity = e, outcome = matrix(0, 460, 2))$caution,
    "effective sample size of 13.*Row 5 of the data alone"
  )
})

test_that("a cluster that dominates the variance is named by its label", {
  data <- transform(trial(600, 600), ward = paste("ward", 1:60))
  data$y <- data$y + 6 * data$drug * (data$ward == "ward 23")
  expect_match(overall(data, y ~ x, cluster = "ward")$caution, "luster.*23.* alone gives")
})
