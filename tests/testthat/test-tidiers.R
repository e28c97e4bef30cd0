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
