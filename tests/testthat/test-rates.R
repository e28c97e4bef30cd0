# The treated are followed for longer, the more so the higher `x`. The rate ratio is 0.5.
rate_data <- function(n = 1500) {
  set.seed(1)
  data <- data.frame(x = rnorm(n), group = sample(c("a", "b"), n, TRUE), drug = rbinom(n, 1, 0.5))
  data$years <- runif(n, 0.5, 2) * exp(data$drug * (1 + data$x / 2))
  data$events <- rpois(n, data$years * 0.4 * exp(data$x / 2) * 0.5^data$drug)
  data
}

fit_rate <- function(data, formula = events ~ x + group + offset(log(years)), ...,
                     nuisance = "crossfit") {
  set.seed(2)
  cit(formula, data, "drug", nuisance = nuisance, selection = "test", repeats = 1, folds = 2, ...)
}

test_that("without covariates, an arm's rate is its events over its person-time", {
  data <- rate_data()
  table <- subgroups(fit_rate(data, events ~ offset(log(years)), nuisance = "root"))
  events <- rev(c(rowsum(data$events, data$drug)))
  time <- rev(c(rowsum(data$years, data$drug)))
  expect_equal(c(table$mean_treated, table$mean_control), events / time, tolerance = 1e-6)
  expect_equal(c(table$events_treated, table$events_control), events)
  expect_equal(c(table$time_treated, table$time_control), time)
  expect_equal(c(table$ess_treated, table$ess_control), c(table$n_treated, table$n_control))
  residual <- data$events - data$years * (events / time)[2 - data$drug]
  expect_equal(table$std.error^2, sum((residual / time[2 - data$drug])^2), tolerance = 1e-6)
})

test_that("rates agree with a Poisson regression, whatever the unit of time", {
  data <- rate_data()
  model <- glm(events ~ drug + x + offset(log(years)), poisson, data)
  for (nuisance in c("crossfit", "root")) {
    fit <- function(...) subgroups(fit_rate(data, ..., nuisance = nuisance, scale = "ratio"))
    years <- fit()
    expect_lt(abs(years$estimate - exp(coef(model)[["drug"]])), years$std.error)
    minutes <- fit(events ~ x + group + offset(log(years * 525960)))
    expect_equal(minutes$mean_treated * 525960, years$mean_treated, tolerance = 1e-4)
    same <- c("estimate", "conf.low", "df")
    expect_equal(minutes[same], years[same], tolerance = 1e-4)
  }
})

test_that("a known allocation becomes the treated share of the person-time", {
  data <- rate_data(3000)
  fit <- fit_rate(data, propensity = 0.5, outcome = ~drug, scale = "ratio", maxdepth = 0)
  expect_lt(mean(abs(fit$predictions$propensity[, 2] - plogis(1 + data$x / 2))), 0.02)
  expect_lt(abs(coef(fit) - 0.5), 0.06)
  expect_refusal(fit_rate(data, propensity = 0.5, nuisance = "root"), "how long each arm")
})

test_that("the rules for small arms count people and events, in any unit", {
  data <- rate_data(60)
  data$events[data$drug == 1] <- 0
  fit <- function(formula) subgroups(fit_rate(data, formula, nuisance = "root", maxdepth = 0))
  years <- quietly(fit(events ~ offset(log(years))))
  days <- quietly(fit(events ~ offset(log(years * 365))))
  expect_match(years$caution, "treated arm has no events")
  expect_equal(365 * days$std.error, years$std.error, tolerance = 1e-4)
  expect_gt(years$std.error^2, 1 / years$time_treated^2)
})

test_that("the time is no covariate, and later calls find it", {
  data <- rate_data(400)
  fit <- fit_rate(data, events ~ . + offset(log(years)))
  expect_named(fit$study$covariates, c("x", "group"))
  expect_equal(formula(fit), events ~ x + group + offset(log(years)), ignore_attr = TRUE)
  expect_equal(model.offset(model.frame(fit)), log(data$years))
  expect_equal(augment(fit)$events, data$events)
  expect_length(predict(fit, data[c("x", "group")]), 400)
  halved <- cit_refit(fit, transform(data, years = 2 * years), independent = FALSE)
  expect_equal(2 * coef(halved), coef(fit), tolerance = 1e-6)
  timed <- transform(data, days = 365 * years)
  said <- capture_warnings(fit_rate(timed, events ~ . + offset(log(years))))
  expect_match(said[1], "time at risk can be computed from `days`")
})

test_that("what is no rate is refused", {
  data <- rate_data(200)
  expect_refusal(fit_rate(data, events ~ x + offset(years)), "must be written")
  expect_refusal(fit_rate(data, events ~ offset(log(years)) + offset(log(x))), "one offset")
  expect_refusal(fit_rate(data, events / years ~ x + offset(log(years))), "Do not divide")
  expect_refusal(fit_rate(within(data, years[1:2] <- c(0, NA))), "missing in 1 row and 0 in 1 row")
  expect_refusal(fit_rate(data, family = "gaussian"), "poisson")
  expect_refusal(fit_rate(data, outcome = matrix(1, 200, 2)), "counts or rates")
  expect_refusal(
    fit_rate(within(data, events[1] <- NA), missing_outcome = "adjust"), "missing count"
  )
  expect_refusal(cit(events ~ x + offset(log(years)), data, "drug", "ipw"), "time at risk")
  expect_refusal(cit_policy(fit_rate(data), "lower"), "person-time")
})
