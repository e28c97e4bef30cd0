data <- instrument_table(more = 2)
fit <- fit_instrument(data)

test_that("compliance that varies makes no subgroups, and an effect that varies does", {
  constant <- instrument_table()
  for (selection in c("evidence", "test")) {
    expect_identical(nrow(fit_instrument(constant, selection = selection)$frame), 1L)
  }
  expect_identical(fit$frame$var[1], "x2")
  planned <- subgroups(fit, by = ~ I(x1 > 0))
  expect_equal(planned$compliance, c(0.2, 0.8), tolerance = 0.1)
})

test_that("the overall effect and F agree with two-stage least squares", {
  constant <- instrument_table()
  first <- lm(took ~ z + x1, constant)
  second <- lm(y ~ fitted(first) + x1, constant)
  overall <- glance(fit_instrument(constant))
  expect_lt(abs(overall$estimate - coef(second)[[2]]), overall$std.error / 2)
  expect_equal(overall$first_stage_f, coef(summary(first))["z", 3]^2, tolerance = 0.15)
  expect_identical(c(overall$estimand, overall$n_treated), c("LATE", sum(constant$took)))
})

test_that("the Anderson-Rubin test just rejects at each limit", {
  z <- data$z - fit$predictions$propensity[, "instrument"]
  took <- data$took - fit$predictions$propensity[, "treatment"]
  y <- data$y - fit$predictions$outcome[, "mean"]
  planned <- subgroups(fit, by = ~ I(x1 > 0))
  for (level in c(0.95, 0.8)) {
    table <- tidy(planned, conf.level = level)[1, ]
    for (limit in c(table$conf.low, table$conf.high)) {
      test <- lm(I(y - limit * took) ~ 0 + z, subset = data$x1 <= 0)
      statistic <- coef(test)[[1]] / sqrt(sum(dfbeta(test)^2))
      expect_equal(abs(statistic), qt((1 + level) / 2, table$df), tolerance = 0.005)
    }
  }
})

test_that("the instrument's coding changes no effect", {
  flipped <- fit_instrument(transform(data, z = factor(z, 1:0, c("offered", "usual"))))
  expect_equal(subgroups(flipped)$compliance, subgroups(fit)$compliance, tolerance = 0.05)
  expect_equal(coef(flipped), coef(fit), tolerance = 0.05)
  expect_match(printed(flipped), "z = offered rather than usual", all = FALSE)
  set.seed(1)
  bare <- cit(y ~ . - site, data, took, instrument = z, repeats = 1, folds = 3)
  expect_equal(bare$frame, fit$frame)
  many <- fit_instrument(transform(data, z = z + sin(seq_along(z)) / 4))
  expect_lt(abs(glance(many)$estimate - glance(fit)$estimate), glance(fit)$std.error)
})

test_that("an instrument that is constant, missing or unrelated names the cause", {
  expect_refusal(fit_instrument(transform(data, z = 1)), "`z` is the same in every row")
  expect_refusal(fit_instrument(transform(data, z = replace(z, 1:3, NA))), "missing in 3 rows")
  expect_refusal(fit_instrument(transform(data, z = letters[site %% 3 + 1])), "without an order")
  expect_refusal(fit_instrument(data, y ~ x1 + z), "instrument")
  expect_refusal(fit_instrument(data, dose = TRUE), "cannot be used with a dose")
  expect_warning(weak <- fit_instrument(transform(data, z = site %% 2)), "unrelated")
  table <- subgroups(weak)
  expect_identical(c(table$conf.low, table$conf.high), c(-Inf, Inf))
  expect_match(table$caution, "instrument is weak")
  expect_match(plotted_words(weak), "-Inf to Inf")
  expect_refusal(confint(fit, method = "bootstrap"), "instrument is weak")
})

test_that("an instrument that a wrapper passes on as NULL changes nothing", {
  wrapper <- function(instrument = NULL) cit(y ~ x1, data, "took", instrument = instrument)
  expect_identical(glance(wrapper())$selection, "validation")
  expect_identical(glance(wrapper("z"))$estimand, "LATE")
})
