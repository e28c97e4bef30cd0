data <- patients(200)

test_that("bad data get an error that names the cause", {
  expect_refusal(grow(data[0, ]), "`data` has no rows")
  expect_refusal(grow(transform(data, age = replace(age, 2, Inf))), "`age` is infinite in 1 row")
  expect_refusal(grow(transform(data, y = replace(y, 2, -Inf))), "`y` is infinite in 1 row")
  expect_refusal(grow(data, propensity = ~ I(1 / drug)), "cannot have `drug`")
  expect_refusal(grow(data, propensity = ~ I(1 / (age - age))), "is infinite")
  expect_refusal(suppressWarnings(grow(data, y ~ log(score))), "`log(score)` is undefined")
  expect_refusal(grow(transform(data, y = NA)), "No rows are left")
  expect_refusal(grow(transform(data, z = I(as.list(age)))), "`z` is of class list")
  expect_refusal(grow(1:3), "`data` must be a data frame")
  expect_refusal(grow(data, y ~ agee), "Did you mean `age`")
})

test_that("bad arguments get an error that names them", {
  expect_refusal(grow(data, minbuckt = 5), "no argument `minbuckt`. Did you mean `minbucket`")
  expect_refusal(grow(data, estimater = "g"), "Did you mean `estimator`")
  expect_refusal(grow(data, estimator = "tmle"), "`estimator` must be one of")
  expect_refusal(grow(data, clip = 0.5), "`clip` must be")
  expect_refusal(grow(data, lambda = Inf), "`lambda` must be a finite number")
  expect_refusal(prune(cit(y ~ ., data, "drug"), lambda = Inf), "`lambda` must be a finite number")
  expect_refusal(grow(data, honest = TRUE), "`honest` must be")
  expect_refusal(grow(data, maxdepth = 31), "`maxdepth` must be")
  expect_refusal(grow(data, control = list(cp = 0)), "`control` has `cp`")
  expect_refusal(cit(y ~ ., data), "needs `treatment`")
  expect_refusal(cit(y ~ ., data, "drug", validation = 150:250), "row numbers from 1 to 200")
  expect_refusal(cit(y ~ ., data, "drug", validation = data$drug == 1), "in each arm")
  expect_refusal(grow(data, y ~ age * score), "has the interaction")
  expect_refusal(grow(data, y ~ age + drug), "has the treatment `drug`")
  expect_refusal(subgroups(lm(y ~ 1, data)), "a fit from cit()")
  expect_refusal(need_package("absent.package", "This"), "This needs the package absent.package")
})

test_that("an outcome model must depend on the treatment, in a way that can be set", {
  expect_refusal(grow(data, outcome = ~ age + score), "does not depend on the treatment `drug`")
  expect_refusal(
    grow(data, outcome = ~ I(drug - mean(drug))), "cannot be computed with the treatment"
  )
})

test_that("arguments in the dots override `control`", {
  control <- grow(data, control = cit_control(minarm = 2), minbucket = 10)$settings$control
  expect_equal(
    control[c("minsplit", "minbucket", "minarm")], list(minsplit = 20, minbucket = 10, minarm = 2)
  )
})

test_that("problems beyond the limits are refused", {
  wide <- cbind(data, matrix(0, 200, 2001))
  expect_refusal(grow(wide), "covariates, and the limit is 2,000")
  many <- transform(patients(3003), site = factor(1:1001))
  expect_refusal(grow(many), "1,001 levels, and the limit is 1,000")
  many$site <- factor(1:91)
  many$ward <- factor(1:77)
  expect_refusal(grow(many, outcome = ~ drug * site * ward), "columns, and the limit is 5,000")
  expect_refusal(grow(list(y = 1:2e8, drug = 1:2e8)), "rows, and the limit is 100,000,000")
})

test_that("poor overlap and separation each give one warning, with the count and advice", {
  data <- patients(1000)
  for (noise in c(0.3, 0)) {
    data$drug <- as.numeric(data$score + (data$age - 55) / 40 + rnorm(1000, sd = noise) > 0)
    warnings <- capture_warnings(cit(y ~ ., data, "drug"))
    expect_length(warnings, 1)
    expect_match(warnings, "[0-9,]+ of 1,000 propensities .* were clipped .* Restrict the data")
  }
})

test_that("more coefficients than the rows can bear give one warning", {
  warnings <- capture_warnings(grow(data[1:20, ], estimator = "g"))
  expect_length(warnings, 1)
  expect_match(warnings, "The outcome model has more than one coefficient for every two rows")
})
