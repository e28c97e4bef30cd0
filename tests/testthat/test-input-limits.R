wide <- function(count, column, n = 200) {
  set.seed(1)
  columns <- stats::setNames(replicate(count, column(n), simplify = FALSE), paste0("v", 1:count))
  list2DF(c(list(y = rnorm(n), drug = rep(0:1, n / 2)), columns))
}

test_that("the outcome and the treatment are not counted as covariates", {
  expect_refusal(grow(wide(2001, rnorm)), "2,001 covariates")
  expect_refusal(grow(wide(2, rnorm), reformulate(paste0("v", 1:6000), "y")), "6,000 covariates")
})

test_that("a wide model is refused before its columns are read", {
  gappy <- wide(1260, function(n) replace(rnorm(n), sample(n, 5), NA))
  gappy$v1[100] <- Inf
  expect_refusal(grow(gappy), "outcome model has 5,042 columns")
  expect_refusal(grow(gappy, outcome = ~ drug * .), "outcome model has 5,042 columns")
  text <- wide(700, function(n) sample(letters[1:5], n, TRUE))
  text$v1[1] <- "A"
  expect_refusal(grow(text), "outcome model has")
})

test_that("copies, constants and rows that are left out do not count toward the limit", {
  data <- wide(1300, function(n) replace(rnorm(n), 1, NA))
  read <- function(data, ...) {
    data$v1[100] <- Inf
    expect_refusal(grow(data, ...), "`v1` is infinite")
  }
  read(data, subset = -1)
  read(transform(data, y = replace(y, 1, NA)))
  read(data, na.action = na.omit)
  data[200:1302] <- data[4]
  read(data)
})

test_that("a model that the estimator does not use may be of any size", {
  data <- wide(110, rnorm)
  fit <- function(...) quietly(grow(data, maxdepth = 0, estimator = "ipw", propensity = ~v1, ...))
  expect_identical(coef(fit(outcome = ~ drug * .^2)), coef(fit()))
  expect_refusal(grow(data, outcome = ~ drug * .^2), "the limit is 5,000")
})
