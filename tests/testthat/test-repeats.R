# A study of some size, as far as the choice of `repeats` looks at it.
repeats_for <- function(rows, covariates = 6, kinds = "boosted", nuisance = "crossfit", y = 0) {
  study <- list(
    y = rep(y, rows), covariates = rep(list(list()), covariates),
    models = list(propensity = list(kind = kinds[1]), outcome = list(kind = rev(kinds)[1]))
  )
  affordable_repeats(study, list(nuisance = nuisance, estimator = "dr"))
}

test_that("the default falls with the size of the data, as the help says", {
  expect_null(cit_control()$repeats)
  expect_identical(vapply(c(100, 3000, 1e4, 30001, 1e6), repeats_for, 0L), c(20L, 20L, 6L, 1L, 1L))
  expect_lt(repeats_for(1000, 200), 10)
  expect_lt(repeats_for(1000, 20, "additive"), 10)
})

test_that("the default is 1 where repeats would be slow or of no use", {
  expect_identical(repeats_for(500, nuisance = "node"), 1L)
  expect_identical(repeats_for(500, kinds = "ready"), 1L)
  expect_identical(repeats_for(500, kinds = c("boosted", "custom")), 1L)
  expect_identical(repeats_for(500, kinds = c("ready", "boosted")), 20L)
})

test_that("the default covers the models of unknown outcomes", {
  data <- patients(300)
  data$y[1:60] <- NA
  completed <- function(...) {
    set.seed(1)
    quietly(grow(data, maxdepth = 0, missing_outcome = "adjust", ...))$completed$y
  }
  expect_identical(completed(), completed(repeats = 20))
  expect_false(identical(completed(), completed(repeats = 1)))
})

test_that("one call for all repeats gives the mean of a call for each", {
  data <- patients(300)
  predictions <- function(repeats) {
    quietly(modern_fit(data, maxdepth = 0, repeats = repeats))$predictions
  }
  set.seed(1)
  each <- list(predictions(1), predictions(1))
  set.seed(1)
  expect_equal(predictions(2), Map(function(a, b) (a + b) / 2, each[[1]], each[[2]]))
})

test_that("a replicate draws the folds once, unless `repeats` was given", {
  data <- patients(200)
  in_replicate <- function(repeats) {
    fit <- quietly(modern_fit(data, maxdepth = 0, repeats = repeats))
    c(fit$settings$control$repeats, replicate_settings(fit$settings)$control$repeats)
  }
  expect_identical(in_replicate(NULL), c(20L, 1L))
  expect_identical(in_replicate(3), c(3L, 3L))
})

test_that("the default counts every visit's row, since each is modelled", {
  study <- quietly(modern_fit(patients(200), maxdepth = 0))$study
  settings <- list(nuisance = "crossfit", estimator = "dr")
  expect_identical(affordable_repeats(study, settings), 20L)
  study$visits <- list(size = 20000)
  expect_identical(affordable_repeats(study, settings), 3L)
})
