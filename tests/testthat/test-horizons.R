test_that("without covariates each horizon's means are survfit()'s", {
  data <- followed()
  effects <- cit_horizons(fit_followed(data, ~1), c(150, 20, 100, 20))
  expect_identical(effects$horizon, c(20, 100, 150))
  expected <- 1 - kaplan_meier(data, effects$horizon)$surv
  expect_equal(c(effects$mean_control, effects$mean_treated), expected)
  times <- cit_horizons(fit_followed(data, ~1, measure = "rmst"), 50)
  expected <- unname(kaplan_meier(data, rmean = 50)$table[, "rmean"])
  expect_equal(c(times$mean_control, times$mean_treated), expected)
})

test_that("the tree is kept, with its own rows and its own effects at its own horizon", {
  data <- followed(2000)
  for (honest in c(0, 0.5)) {
    fit <- fit_followed(data,
      nuisance = "crossfit", selection = "test", maxdepth = 1, honest = honest, repeats = 1
    )
    effects <- cit_horizons(fit, c(40, 100))
    leaves <- subgroups(fit)
    expect_identical(effects$node, c(2L, 2L, 3L, 3L))
    expect_equal(effects[effects$horizon == 100, names(leaves)], leaves, ignore_attr = TRUE)
    early <- effects[effects$horizon == 40, ]
    expect_identical(early$n, leaves$n)
    expect_identical(early$intervals, rep(if (honest > 0) "honest" else "exploratory", 2))
    expect_equal(early$conf.high, with(early, estimate + qt(0.975, df) * std.error))
    truth <- with(data, tapply(
      pexp(0.4, exp(0.7 * score - 2 * (age >= 60))) - pexp(0.4, exp(0.7 * score)), fit$where, mean
    ))
    expect_lt(max(abs(early$estimate - truth) / early$std.error), 3)
  }
})

test_that("a horizon with censoring before it may follow one without, and the reverse", {
  data <- transform(followed(), status = pmax(status, time < 30))
  expected <- 1 - kaplan_meier(data, c(25, 100))$surv
  for (horizon in c(25, 100)) {
    effects <- cit_horizons(fit_followed(data, ~1, horizon = horizon), c(25, 100))
    expect_equal(c(effects$mean_control, effects$mean_treated), expected)
  }
})

test_that("horizons that cannot be used are refused", {
  data <- followed()
  fit <- fit_followed(data)
  for (horizons in list(NULL, "5", c(1, NA), 0, Inf, list(1))) {
    expect_error(cit_horizons(fit, horizons), "horizons", class = "causalit_error")
  }
  expect_error(cit_horizons(fit), "needs `horizons`", class = "causalit_error")
  expect_error(cit_horizons(fit, c(50, 1e6)), "beyond the follow-up", class = "causalit_error")
  plain <- cit(time ~ age, data, "drug", maxdepth = 0)
  expect_error(cit_horizons(plain, 1), "Surv", class = "causalit_error")
  ready <- fit_followed(data, nuisance = "crossfit", outcome = matrix(0.5, 600, 2))
  expect_error(cit_horizons(ready, 50), "predictions", class = "causalit_error")
})

test_that("the time lost to a cause is the area under Aalen and Johansen's curve", {
  data <- followed(causes = 2)
  expected <- matrix(kaplan_meier(data, rmean = 100)$table[, "rmean"], 2)
  lost <- function(data, ...) arm_means(fit_followed(data, ~1, measure = "rmtl", ...))
  expect_equal(lost(data, event = "relapse"), expected[, 2])
  expect_equal(lost(data, event = "death"), expected[, 3])
  data <- followed()
  expect_equal(lost(data), 100 - arm_means(fit_followed(data, ~1, measure = "rmst")))
  curves <- survival_curves(fit_followed(data, ~1, measure = "rmtl"), list(
    rows = 1:600, group = rep(1L, 600), means = rbind(lost(data))
  ), 0.95)
  area <- function(arm) sum(arm$risk * c(diff(arm$time), 0))
  expect_equal(unname(vapply(split(curves, curves$arm), area, 0)), lost(data))
})
