# A steady risk ratio of a half, so that the difference grows with the risk.
risk_trial <- function(n = 8000) {
  set.seed(1)
  data <- data.frame(age = rnorm(n), score = rnorm(n), drug = rbinom(n, 1, 0.5))
  data$y <- rbinom(n, 1, untreated_risk(data) * 0.5^data$drug)
  data
}
untreated_risk <- function(data) plogis(data$age + data$score - 1)
data <- risk_trial()
fit <- modern_fit(data, propensity = 0.5, maxdepth = 0)
by_risk <- cit_risk(fit)

test_that("a steady ratio shows as a growing difference, in groups and as a curve", {
  table <- tidy(by_risk)
  truth <- sort(untreated_risk(data))
  truth <- -0.5 * c(tapply(truth, rep(1:4, each = 2000), mean))
  expect_lt(max(abs(table$estimate - truth) / table$std.error), 2.5)
  expect_identical(table$estimate, table$difference)
  expect_identical(table$n, rep(2000L, 4))
  expect_true(all(table$ratio.low < 0.5 & table$ratio.high > 0.5))
  expect_lt(glance(by_risk)$p.trend[1], 1e-10)
  expect_gt(glance(by_risk)$p.trend[2], 0.05)

  curve <- tidy(by_risk, type = "curve")
  # The risk is averaged over the arms, and so is three quarters of that without treatment.
  expected <- ifelse(curve$scale == "ratio", 0.5, -0.5 * curve$risk / 0.75)
  expect_true(all(curve$conf.low < expected & expected < curve$conf.high))
  expect_match(printed(by_risk), "Trend with the risk: p < 0.001 for the difference")
  expect_match(plotted_words(by_risk), "Risk ratio")
})

test_that("`estimate` is on the fit's scale, and a negative outcome has no ratio", {
  ratios <- tidy(cit_risk(modern_fit(data, propensity = 0.5, maxdepth = 0, scale = "ratio")))
  expect_identical(ratios$estimate, ratios$ratio)
  expect_false("ratio" %in% names(tidy(cit_risk(modern_fit(patients())))))
})

test_that("a score of one's own gives the planned subgroups' effects, however it is given", {
  data$published <- round(data$age + data$score)
  own <- tidy(cit_risk(fit, 2, age))
  expect_equal(own$estimate, subgroups(fit, by = ~ I(age > median(age)))$estimate)
  expect_identical(tidy(cit_risk(fit, 2, "age")), own)
  expect_equal(
    tidy(cit_risk(fit, risk = published, data = data)), tidy(cit_risk(fit, risk = data$published))
  )
  expect_refusal(cit_risk(fit, risk = 1:3), "a number for each of 8,000 rows")
  expect_refusal(cit_risk(fit, risk = replace(data$age, 1, NA)), "finite number")
  expect_refusal(cit_risk(fit, risk = rep(1, 8000)), "the same in nearly every row")
  expect_refusal(cit_risk(fit, risk = absent), "not among the fit's covariates")
})

test_that("a score that confounds is adjusted for", {
  set.seed(1)
  data <- data.frame(age = rnorm(3000), frailty = rnorm(3000))
  data$drug <- rbinom(3000, 1, plogis(data$frailty))
  data$y <- rnorm(3000, 3 * data$frailty)
  table <- tidy(cit_risk(modern_fit(data[-2]), 2, data$frailty))
  expect_lt(max(abs(table$estimate)), 0.2)
})

test_that("the result holds no rows", {
  small <- cit_risk(modern_fit(data[1:800, ], propensity = 0.5, maxdepth = 0))
  expect_lt(length(serialize(by_risk, NULL)), 1.2 * length(serialize(small, NULL)))
})
