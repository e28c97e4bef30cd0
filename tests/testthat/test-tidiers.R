data <- patients()
fit <- grow(data)

test_that("tidy() and glance() report the subgroups and the whole", {
  expect_identical(tidy(fit, conf.level = 0.8)[-1], subgroups(fit, 0.8))
  expect_identical(tidy(fit)$term, names(coef(fit)))
  expect_null(tidy(fit, conf.int = FALSE)$conf.low)
  expect_identical(
    glance(fit)[c("intervals", "nobs", "subgroups", "estimate")],
    data.frame(intervals = "exploratory", nobs = 600L, subgroups = 4L, estimate = fit$frame$yval[1])
  )
})

test_that("augment() adds predictions to new rows, or to the fit's own", {
  added <- augment(fit, newdata = data[3:1, ])
  expect_identical(added$.fitted, fitted(fit)[3:1])
  expect_identical(added$.rule, predict(fit, data[3:1, ], "rule"))
  data$y[2] <- NA
  own <- augment(grow(data))
  expect_equal(own[names(data)], data[-2, ])
  expect_identical(own$.node, predict(grow(data), type = "node"))
})

test_that("augment() has the propensity, weight and score of the fit's own rows only", {
  data <- patients(2000)
  data$y[2] <- NA
  fit <- grow(data, maxdepth = 1, nuisance = "root", honest = 0.5)
  own <- augment(fit)
  held_out <- own[own$.held_out, ]
  expect_equal(c(tapply(held_out$.score, held_out$.node, mean)), coef(fit))
  expect_equal(own$.weight, 1 / ifelse(own$drug == 1, own$.propensity, 1 - own$.propensity))
  expect_identical(augment(fit, data)$.score, append(own$.score, NA, 1))
  expect_null(augment(fit, data[2000:1, ])$.score)
  expect_null(augment(fit, newdata = data)$.score)
})

test_that("the tidiers ignore other classes' arguments, but not slips for their own", {
  for (tidier in list(tidy, glance, augment)) {
    result <- expect_no_warning(tidier(fit, effects = "fixed", parametric = TRUE, se_fit = TRUE))
    expect_identical(result, tidier(fit))
  }
  expect_warning(tidy(fit, level = 0.9), "Did you mean `conf.level`", class = "causalit_warning")
  expect_warning(augment(fit, new_data = data), "`newdata`", class = "causalit_warning")
  expect_refusal(tidy(fit, exponentiate = TRUE), "these are differences")
})

test_that("tidy() gives ratios as logarithms unless asked, and says which", {
  fit <- grow(patients(family = "binomial"), maxdepth = 1, scale = "ratio")
  ratios <- subgroups(fit)
  expect_identical(tidy(fit, exponentiate = TRUE)[names(ratios)], ratios)
  logs <- tidy(fit)
  expect_equal(exp(logs[c("estimate", "conf.low")]), ratios[c("estimate", "conf.low")])
  expect_equal(logs$conf.high - logs$estimate, qt(0.975, logs$df) * logs$std.error)
  expect_identical(logs$scale, rep("log ratio", 2))
})
