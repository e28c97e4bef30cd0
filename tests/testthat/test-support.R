test_that("the data are the paper's", {
  expect_identical(dim(rhc), c(5735L, 54L))
  expect_equal(c(sum(rhc$rhc), sum(rhc$death30)), c(2184, 1918))
  expect_false(anyNA(rhc))
  expect_true("None" %in% levels(rhc$cat2))
  expect_equal(rhc$wt0 == 1, rhc$wtkilo1 == 0)
})

test_that("the overall effects are those of a plain-R analysis", {
  effects <- sapply(c("ipw", "g", "dr"), function(estimator) {
    cit(death30 ~ ., rhc, "rhc", estimator, clip = 0.1, maxdepth = 0)$frame$yval
  })
  expect_equal(round(effects, 4), c(ipw = 0.0317, g = 0.0660, dr = 0.0650))
})

test_that("the effects on each side of the paper's split are reproduced", {
  fit <- cit(death30 ~ ., rhc, "rhc", nuisance = "root", clip = 0.1, maxdepth = 0)
  sides <- subgroups(fit, by = ~ I(surv2md1 >= 0.85))
  expect_equal(sides$n, c(5474, 261))
  expect_equal(round(sides$estimate, 3), c(0.070, -0.043))
})

test_that("the default tree is usually the root alone", {
  set.seed(1)
  sizes <- replicate(5, nrow(cit(death30 ~ ., rhc, "rhc")$frame))
  expect_gte(sum(sizes == 1), 3)
})
