engine_fit <- function(data, family, outcome = NULL) {
  fit <- quietly(grow(data, estimator = "g", family = family, outcome = outcome, maxdepth = 0))
  core_glm(fit_data(fit), cit_control())
}

expect_agrees_with_glm <- function(data, family, outcome = NULL) {
  formula <- if (is.null(outcome)) y ~ drug * . else update(outcome, y ~ .)
  expected <- suppressWarnings(glm(formula, family, data))
  engine <- engine_fit(data, family, outcome)
  expect_equal(engine$rank, expected$rank)
  expect_true(engine$converged)
  for (arm in 0:1) {
    means <- suppressWarnings(predict(expected, transform(data, drug = arm), type = "response"))
    expect_equal(engine$mean[, arm + 1], as.vector(means), tolerance = 1e-7)
  }
}

for (family in every_family) {
  data <- patients(400, family)

  test_that(paste(family, "fits equal glm()'s"), {
    expect_agrees_with_glm(data, family)
    expect_agrees_with_glm(data, family, ~ drug + exp(score) + drug:I(age > 60) + stage)
    expect_agrees_with_glm(data, family, ~ 0 + stage:drug + poly(age, 2) + I(drug * score))
  })

  test_that(paste(family, "fits drop the aliased columns that glm() drops"), {
    expect_agrees_with_glm(transform(data, sum = age + 2 * score), family)
    expect_agrees_with_glm(data[data$stage != "late" | data$drug == 0, ], family)
    expect_agrees_with_glm(data[data$stage != "late" | data$drug == 1, ], family)
    expect_agrees_with_glm(data, family, ~ drug * score + I(2 * score) + I(1 - drug))
  })

  test_that(paste("the", family, "sandwich equals vcovHC()'s"), {
    skip_if_not_installed("sandwich")
    covariance <- sandwich::vcovHC(exact_glm(y ~ drug * ., family, data), type = "HC0")
    engine <- engine_fit(data, family)
    for (arm in 0:1) {
      x <- unname(model.matrix(y ~ drug * ., transform(data, drug = arm)))
      expect_equal(engine$variance[, arm + 1], rowSums(x %*% covariance * x), tolerance = 1e-6)
    }
  })

  test_that(paste("a covariate's origin and units do not affect a", family, "fit"), {
    moved <- transform(data, age = 1.7e9 + age, score = score * 1e-12)
    expect_equal(engine_fit(moved, family), engine_fit(data, family), tolerance = 1e-8)
  })
}

test_that("a fit large enough to be shared among threads equals glm()'s", {
  expect_agrees_with_glm(patients(30000, "binomial"), "binomial")
})

test_that("separation is judged as glm() judges it", {
  data <- transform(patients(200), y = as.numeric(score > 0))
  expected <- suppressWarnings(glm(y ~ drug + score, binomial, data))
  engine <- engine_fit(data, "binomial", ~ drug + score)
  expect_false(expected$converged)
  expect_false(engine$converged)
  expect_true(engine$at_boundary)
})

test_that("the portable kernels agree with the fastest ones", {
  fit_wide_model <- function() {
    fit <- causalit::cit(death30 ~ ., causalit::rhc, "rhc", validation = 1:1001, maxdepth = 1)
    list(kernels = causalit:::core_kernels(), fit = causalit::prune(fit, cp = 0))
  }
  portable <- in_new_process(fit_wide_model, environment = c(CAUSALIT_KERNELS = "portable"))
  expect_identical(portable$kernels, "portable")
  expect_same_tree(portable$fit, fit_wide_model()$fit)
})
