test_that("a tree prints its contrast, adjustment, rows and subgroups", {
  data <- patients()
  data$y[1:2] <- NA
  data$score[3:9] <- NA
  fit <- cit(y ~ ., data, "drug", validation = 1:200)
  expect_snapshot(fit)
  expect_snapshot(summary(fit))
  expect_snapshot(cit_diagnostics(fit))
})

test_that("the root alone is described in words, with the overall effect", {
  fit <- cit(y ~ smoker, patients(), "drug", validation = 1:200)
  expect_match(printed(fit), "No subgroups were found")
  expect_match(printed(fit), paste("The overall effect is", signif(coef(fit), 3)))
})

test_that("effects keep their digits on any scale", {
  expect_identical(format_effects(0.06566, 0.0366, 0.0947)$estimate, "0.0657")
  expect_identical(format_effects(1234.5, -10, 2000)$interval, "-10 to 2000")
  expect_identical(format_effects(2e-9, 1e-9, 3e-9)$estimate, "2.00e-09")
})
