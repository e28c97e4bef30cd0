data <- patients(1200)
other <- patients(1500, seed = 2)
fit <- grow(data, maxdepth = 1)

test_that("a refitted tree keeps its rules, and takes its effects from the new rows alone", {
  refitted <- cit_refit(fit, other)
  expect_identical(subgroups(refitted)$rule, subgroups(fit)$rule)
  expect_identical(predict(refitted, type = "node"), predict(fit, other, "node"))
  apart <- sapply(split(other, refitted$where), function(rows) grow(rows, maxdepth = 0)$frame$yval)
  expect_equal(unname(coef(refitted)), unname(apart), tolerance = 1e-6)
  expect_identical(nobs(refitted), 1500L)
})

test_that("only rows that did not choose the tree give independent intervals and tests", {
  expect_identical(glance(cit_refit(fit, other))$intervals, "independent")
  expect_lt(summary(cit_refit(fit, other))$equality$p.value, 1e-6)
  imputed <- cit_refit(fit, other, independent = FALSE)
  expect_identical(glance(imputed)$intervals, "exploratory")
  expect_null(summary(imputed)$equality)
  expect_message(same <- cit_refit(fit, data), "not taken as independent")
  expect_identical(glance(same)$intervals, "exploratory")
  expect_equal(coef(same), coef(fit))
})

test_that("a refit carries the estimand, scale, weights and clusters, and uses every row", {
  add <- function(rows) {
    transform(rows, y = y > 1, ward = seq_along(y) %% 50, survey = 1 + (age > 50))
  }
  options <- function(rows, ...) {
    cit(y ~ ., add(rows), "drug",
      estimand = "ATT", scale = "ratio", weights = survey, cluster = ward, ...
    )
  }
  set.seed(1)
  refitted <- cit_refit(options(data, honest = 0.5, selection = "none", maxdepth = 1), add(other))
  columns <- c("yval", "se", "df")
  expect_equal(refitted$frame[1, columns], options(other, maxdepth = 0)$frame[columns])
  expect_identical(sum(subgroups(refitted)$n), 1500L)
})
