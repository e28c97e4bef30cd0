# The outcome is lost more often among the old, whose effect is larger.
with_losses <- function(data) {
  lost <- runif(nrow(data)) < plogis((data$age - 65) / 12 + 0.5 * data$drug)
  data$y[lost] <- NA
  data
}

adjusted <- function(data, ...) grow(data, maxdepth = 0, missing_outcome = "adjust", ...)

test_that("adjusting recovers the effect in all rows, which dropping does not", {
  for (family in every_family) {
    whole <- patients(8000, family)
    data <- with_losses(whole)
    expected <- grow(whole, maxdepth = 0, family = family)$frame
    for (nuisance in c("node", "crossfit")) {
      fit <- adjusted(data, family = family, nuisance = nuisance)
      expect_identical(nobs(fit), 8000L)
      expect_lt(abs(fit$frame$yval - expected$yval), 2 * fit$frame$se)
    }
    dropped <- grow(data, maxdepth = 0, family = family)$frame
    expect_gt(abs(dropped$yval - expected$yval), 3 * dropped$se)
  }
})

test_that("a `censoring` formula can use a variable that the other models lack", {
  whole <- patients(8000)
  data <- with_losses(whole)
  expected <- grow(whole, y ~ score, maxdepth = 0)$frame$yval
  error <- function(...) abs(adjusted(data, formula = y ~ score, ...)$frame$yval - expected)
  expect_gt(error(), 0.4)
  expect_lt(error(censoring = ~ age + drug), 0.15)
})

test_that("with nothing missing, adjusting changes nothing", {
  expect_same_tree(grow(patients(), missing_outcome = "adjust"), grow(patients()))
})

test_that("the missing are counted, and a subgroup with few outcomes has a caution", {
  data <- with_losses(patients(600, "binomial"))
  leaf <- subgroups(adjusted(data))
  expect_identical(leaf$censored_treated, sum(is.na(data$y) & data$drug == 1))
  expect_equal(leaf$events_control, sum(data$y == 1 & data$drug == 0, na.rm = TRUE))
  expect_identical(leaf$caution, NA_character_)
  data <- patients()
  data$y[which(data$drug == 1)[-(1:6)]] <- NA
  caution <- subgroups(quietly(adjusted(data)))$caution
  expect_match(caution, "observed (6 in the treated arm)", fixed = TRUE)
})

test_that("a group whose outcome is never recorded gives a caution", {
  data <- patients(2000)
  data$y[data$age > 75] <- NA
  expect_match(subgroups(quietly(adjusted(data)))$caution, "almost no chance of having their")
})
