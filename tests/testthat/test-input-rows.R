data <- patients(300)
root <- function(...) cit(..., selection = "none", maxdepth = 0)

test_that("`subset` means what it did where it was written", {
  limit <- 1000
  formula <- y ~ .
  twice <- function(...) lapply(1, function(i) root(...))[[1]]
  older <- function(limit) nobs(twice(formula, data, "drug", subset = age > limit))
  expect_identical(older(40), sum(data$age > 40))
  made_elsewhere <- (function(least) y ~ .)(50)
  fit <- root(made_elsewhere, data, "drug", subset = age > least)
  expect_identical(nobs(fit), sum(data$age > 50))
})

test_that("values outside `subset` are neither checked nor warned of", {
  expected <- root(y ~ log(age) + stage, data[-(1:3), ], "drug")
  data$age[1:3] <- c(-1, Inf, 0)
  data$stage <- replace(as.character(data$stage), 1:3, c("", "Late", "\xe9"))
  data$drug[1] <- 7
  fit <- expect_no_warning(root(y ~ log(age) + stage, data, "drug", subset = -(1:3)))
  expect_same_tree(fit, expected)
})

test_that("declared missing codes are missing in `subset`, and other rows' codes do not matter", {
  skip_if_not_installed("haven")
  data$visits <- haven::labelled_spss(rep(c(1, 2, 98), 100), na_range = c(90, 99))
  expect_identical(nobs(root(y ~ age, data, "drug", subset = visits > 1)), 100L)
  data$sex <- haven::labelled(rep(c(1, 2, 7), 100), c(Male = 1, Female = 2))
  fit <- expect_no_warning(root(y ~ sex, data, "drug", subset = sex < 7))
  expect_identical(fit$study$covariates$sex$levels, c("Male", "Female"))
})

test_that("what `na.action` returns is what is used", {
  data$score[1:30] <- NA
  data$age[21:40] <- NA
  with_action <- function(action) root(y ~ ., data, "drug", na.action = action)
  by_age <- with_action(function(frame) frame[!is.na(frame$age), ])
  expect_same_tree(by_age, root(y ~ ., data[-(21:40), ], "drug"))
  fill <- function(frame) replace(frame, "score", list(replace(frame$score, 1:30, 0)))
  expect_same_tree(with_action(fill), root(y ~ ., fill(data), "drug"))
  forgetful <- function(frame) data.frame(na.omit(frame), row.names = NULL)
  expect_refusal(with_action(forgetful), "did not keep the row names")
  expect_refusal(with_action(nrow), "must return the data frame")
})

test_that("without `data`, variables come from the formula's environment", {
  expected <- root(y ~ age + stage, data, "drug", outcome = ~ drug + score, subset = age > 30)
  fits <- with(data, list(
    root(y ~ age + stage, treatment = drug, outcome = ~ drug + score, subset = age > 30),
    root(y ~ age + stage, treatment = "drug", outcome = ~ drug + score, subset = age > 30)
  ))
  for (fit in fits) expect_same_tree(fit, expected)
  expect_refusal(with(data, root(y ~ ., treatment = drug)), "needs `data`")
})

test_that("with() works on mice's imputations", {
  skip_if_not_installed("mice")
  data$score[1:30] <- NA
  imputed <- mice::mice(data, m = 2, maxit = 1, printFlag = FALSE, seed = 1)
  fits <- with(imputed, root(y ~ age + score, treatment = drug))
  expect_same_tree(fits$analyses[[2]], root(y ~ age + score, mice::complete(imputed, 2), "drug"))
  expect_refusal(root(y ~ ., imputed, "drug"), "several imputations")
})

test_that("a bare name that is both a column and a variable naming another gets a warning", {
  smoker <- "drug"
  expect_warning(root(y ~ age, data, smoker), "taken as the column `smoker`")
})
