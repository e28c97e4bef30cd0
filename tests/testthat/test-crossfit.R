data <- patients()

test_that("no row is predicted by a learner that saw it", {
  spy <- learner(
    fit = function(x, y) x$score,
    predict = function(seen, x) ifelse(x$score %in% seen, 0.9, 0.4)
  )
  fit <- modern_fit(data, propensity = spy, outcome = spy)
  expect_identical(unique(c(fit$predictions$propensity[, 2], fit$predictions$outcome)), 0.4)
})

test_that("the built-in learners never see the row that they predict", {
  changed <- replace(data, "y", list(replace(data$y, 7, 1e3)))
  for (model in list(learner_additive(), learner_glm())) {
    predictions <- lapply(list(data, changed), function(rows) {
      set.seed(1)
      modern_fit(rows, outcome = model)$predictions$outcome
    })
    expect_identical(predictions[[1]][7, ], predictions[[2]][7, ])
    expect_equal(mean(rowSums(predictions[[1]] != predictions[[2]]) > 0), 4 / 5)
  }
})

test_that("learner_glm() and a formula give glm()'s predictions", {
  by_hand <- learner(
    function(x, y) lm(y ~ drug * (age + score), cbind(x, y = y)),
    function(model, x) predict(model, x)
  )
  models <- list(by_hand, learner_glm(~ drug * (age + score)), ~ drug * (age + score))
  fits <- lapply(models, function(model) {
    set.seed(1)
    modern_fit(data, outcome = model)
  })
  expect_equal(fits[[2]]$predictions, fits[[1]]$predictions)
  expect_identical(fits[[3]]$predictions, fits[[2]]$predictions)
})

test_that("the additive learner follows steps and curves that a line cannot", {
  set.seed(1)
  simulation <- cit_simulate(1000)$data
  truth <- with(simulation, 2 + 2 * (X1 < 0) + exp(X2) + X5^3)
  error <- function(model) {
    fit <- cit(Y ~ ., simulation, "A", nuisance = "crossfit", outcome = model, maxdepth = 0)
    mean((fit$predictions$outcome[, 1] - truth)^2)
  }
  expect_lt(error(learner_additive()), error(learner_glm()) / 5)
})

test_that("the additive learner copes with 52 covariates on 200 rows, and with every family", {
  set.seed(1)
  fit <- quietly(cit(death30 ~ ., rhc[1:200, ], "rhc", nuisance = "crossfit", selection = "test"))
  expect_true(all(unlist(fit$predictions) > 0 & unlist(fit$predictions) < 1))
  expect_lt(fit$frame$se[1], 0.15)
  counts <- modern_fit(patients(2000, "poisson"), family = "poisson")
  expect_identical(counts$frame$var[1], "age")
})

test_that("learner_ranger() finds the subgroups", {
  skip_if_not_installed("ranger")
  forest <- learner_ranger(num.trees = 50, min.node.size = 20)
  fit <- modern_fit(data, propensity = learner_glm(), outcome = forest)
  expect_identical(fit$frame$var[1], "age")
  expect_refusal(learner_ranger(num.tres = 5), "Did you mean `num.trees`")
})

test_that("ready predictions give the doubly robust mean, also where rows are dropped", {
  g <- cbind(g1 = data$score + 1, g0 = data$score)
  score <- with(data, 1 + drug * (y - g[, "g1"]) / 0.48 - (1 - drug) * (y - g[, "g0"]) / 0.52)
  fit <- modern_fit(data, propensity = 0.48, outcome = g)
  expect_equal(fit$frame$yval[1], mean(score))
  data$y[1:5] <- NA
  fit <- modern_fit(data, propensity = 0.48, outcome = g)
  expect_equal(fit$frame$yval[1], mean(score[-(1:5)]))
})

test_that("predictions of the wrong length or range are refused", {
  constant <- function(values) learner(function(x, y) NULL, function(model, x) values(nrow(x)))
  expect_refusal(modern_fit(data, propensity = c(0.4, 0.5)), "add up to 0.9")
  expect_refusal(modern_fit(data, outcome = data$y), "two columns")
  expect_refusal(modern_fit(data, propensity = data$age), "probabilities, from 0 to 1")
  expect_refusal(modern_fit(data, propensity = 1), "values of 0 or 1")
  expect_refusal(modern_fit(data, outcome = constant(function(n) 1)), "1 prediction for 120 rows")
  expect_refusal(modern_fit(data, outcome = constant(function(n) rep(NaN, n))), "missing")
  expect_refusal(modern_fit(data, propensity = constant(function(n) rep(2, n))), "probabilities")
  expect_refusal(
    modern_fit(data, outcome = learner(function(x, y) stop("no memory"), identity)),
    "The outcome learner failed to fit: no memory"
  )
})

test_that("combinations without a valid variance are refused with the reason", {
  expect_refusal(grow(data, estimator = "g", nuisance = "crossfit"), "no variance formula")
  expect_refusal(modern_fit(data, estimator = "ipw"), "needs `estimator = \"dr\"`")
  expect_refusal(cit(y ~ ., data, "drug", nuisance = "child", selection = "test"), "same scores")
  expect_refusal(grow(data, propensity = learner_additive()), "only with `nuisance = \"crossfit\"`")
})
