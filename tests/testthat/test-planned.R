data <- patients(1600)
fit <- grow(data, nuisance = "root")

test_that("planned subgroups have the effects of a tree fixed at them, and a test for each term", {
  table <- subgroups(fit, by = ~ smoker + I(age >= 60) + stage)
  expect_identical(table$term, rep(c("smoker", "age >= 60", "stage"), c(2, 2, 3)))
  expect_identical(table$rule[1:4], c("smoker = no", "smoker = yes", "age < 60", "age >= 60"))
  fixed <- subgroups(grow(data, y ~ smoker, confounders = ~., nuisance = "root"))
  expect_equal(data.frame(table[1:2, names(fixed)[-1]]), fixed[-1], ignore_attr = TRUE)

  z <- diff(fixed$estimate) / sqrt(sum(fixed$std.error^2))
  expect_equal(table$p.interaction[1:2], rep(2 * pnorm(-abs(z)), 2), tolerance = 0.01)
  expect_lt(max(table$p.interaction[3:7]), 1e-6)
})

test_that("they use all rows of an honest fit, and do not depend on its tree", {
  set.seed(1)
  honest <- cit(y ~ ., data, "drug", honest = 0.5)
  expect_equal(subgroups(honest, by = ~stage)$estimate, subgroups(fit, by = ~stage)$estimate)
})

test_that("terms cross, missing values stand apart, and other columns come from `data`", {
  crossed <- subgroups(fit, by = ~ smoker:I(age >= 60))
  expect_identical(crossed$n, c(t(table(data$smoker, data$age >= 60))))
  expect_identical(crossed$rule[2], "smoker = no & age >= 60")

  data$y[1:10] <- NA
  data$centre <- rep(c("north", "south", NA, "north"), 400)
  data$y <- data$y + 50 * data$drug * is.na(data$centre)
  partial <- grow(data, y ~ age + stage + score)
  table <- subgroups(partial, by = ~centre, data = data)
  expect_identical(table$level, c("north", "south", "missing"))
  expect_identical(table$n, c(795L, 397L, 398L))
  expect_gt(table$p.interaction[1], 0.001)
  expect_refusal(subgroups(partial, by = ~centre), "Give `data`")
  expect_refusal(subgroups(partial, by = ~centre, data = data[-1, ]), "the same data frame")
})

test_that("what cannot be a planned subgroup is refused", {
  expect_refusal(subgroups(fit, by = ~score), "too many for subgroups")
  expect_refusal(subgroups(fit, by = ~ I(y > 0)), "must be known before")
  expect_refusal(subgroups(fit, by = "smoker"), "`by` must be a one-sided formula")
  expect_refusal(subgroups(fit, data = data), "`data` serves only `by`")
})

test_that("the test of any heterogeneity is the root's, and is kept when nothing is found", {
  set.seed(1)
  found <- modern_fit(data)
  expect_identical(found$heterogeneity$p.value, found$frame$p.value[1])
  nothing <- modern_fit(transform(data, y = rnorm(1600)), alpha = 1e-4)
  expect_identical(nrow(nothing$frame), 1L)
  expect_setequal(nothing$heterogeneity$candidates$variable, 1:4)
  expect_identical(glance(nothing)$p.value, min(nothing$heterogeneity$candidates$p.value))
})
