data <- transform(patients(200), w = rep(c(1, 9), 100), ward = rep(1:50, 4))
constant <- function(model, x) rep(model, nrow(x))
crossfitted <- function(...) {
  grow(data, y ~ age + score + stage, nuisance = "crossfit", maxdepth = 0, ...)
}
draws <- function(fit) {
  set.seed(1)
  attr(confint(fit, method = "bootstrap", R = 3), "draws")
}

test_that("a stored learner has its helpers, constants, methods and dots in another process", {
  make <- function(shrink, ...) {
    data <- runif(1e5)
    halve <- function(x, times) if (times == 0) x else halve(x / 2, times - 1)
    predict.level <- function(object, x, ...) rep(object$value, nrow(x))
    settings <- list(centre = function(y) do.call("halve", list(y, 1)))
    learner(function(x, y) {
      data <- settings$centre(y)
      structure(list(value = shrink * mean(data, ...)), class = "level")
    }, function(model, x) predict(model, x))
  }
  fit <- crossfitted(outcome = make(0.5, trim = 0.2), propensity = learner_glm())
  stored <- fit$study$models$outcome
  expect_lt(length(serialize(stored, NULL)), 5e4)
  expect_equal(stored$fit(NULL, c(0, 4, 4, 4, 100))$value, 1)
  elsewhere <- in_new_process(function(fit) {
    loadNamespace("causalit")
    set.seed(1)
    attr(confint(fit, method = "bootstrap", R = 3), "draws")
  }, fit)
  expect_equal(elsewhere, draws(fit))
})

test_that("changing a learner's helper afterwards changes no refit", {
  level <- function(y) mean(y)
  fit <- crossfitted(outcome = learner(function(x, y) level(y), constant))
  before <- draws(fit)
  level <- function(y) stop("not this one")
  expect_identical(draws(fit), before)
})

test_that("a fit that holds no learner finds it by its call", {
  own <- learner(function(x, y) mean(y), constant)
  fit <- cit(y ~ age, data, "drug", nuisance = "crossfit", outcome = own)
  fit$study$models$outcome[c("fit", "predict")] <- NULL
  expect_false(anyNA(confint(fit, method = "bootstrap", R = 3)))
  rm(own)
  expect_refusal(confint(fit, method = "bootstrap", R = 3), "`own` is not defined here")
})

test_that("a learner gets the weights and clusters of its rows, or is refused", {
  seen <- NULL
  spy <- learner(function(x, y, weights, cluster) {
    seen <<- list(rows = match(y, data$y), weights = weights, cluster = cluster)
    mean(y)
  }, constant)
  crossfitted(outcome = spy, weights = w, cluster = ward)
  expect_equal(seen$weights, data$w[seen$rows] / 5)
  expect_identical(seen$cluster, data$ward[seen$rows])
  crossfitted(outcome = spy)
  expect_identical(seen$weights, rep(1, length(seen$rows)))
  deaf <- learner(function(x, y, ...) mean(y), constant)
  expect_refusal(crossfitted(outcome = deaf, weights = w), "would ignore `weights`")
})

test_that("ranger draws its rows by the weights", {
  skip_if_not_installed("ranger")
  data$y <- data$w + data$score
  forest <- learner_ranger(num.trees = 30, min.node.size = 200)
  fit <- grow(data, y ~ age, nuisance = "crossfit", maxdepth = 0, outcome = forest, weights = w)
  expect_equal(mean(fit$predictions$outcome), weighted.mean(data$y, data$w), tolerance = 0.05)
})

test_that("a super learner of one regression is that regression, weights and all", {
  skip_if_not_installed("SuperLearner")
  names(data)[1:2] <- c("Y", "my score")
  with_models <- function(propensity, outcome) {
    set.seed(1)
    grow(
      data, nuisance = "crossfit", maxdepth = 0, propensity = propensity, outcome = outcome,
      weights = w, cluster = ward, repeats = 1
    )$predictions
  }
  regression <- learner_superlearner("SL.glm", cvControl = list(V = 2))
  expect_equal(
    expect_no_warning(with_models(regression, regression)), with_models(~., ~ drug + .),
    tolerance = 1e-5
  )
})

test_that("a super learner takes the user's wrappers, and gives them the clusters", {
  skip_if_not_installed("SuperLearner")
  halfway <- function(newX, id, ...) { # nolint: object_name.
    stopifnot(all(table(id) == 4))
    list(pred = rep(0.4, nrow(newX)), fit = structure(list(), class = "halfway"))
  }
  predict.halfway <- function(object, newdata, ...) rep(0.4, nrow(newdata))
  own <- learner_superlearner("halfway", cvControl = list(V = 2))
  fit <- crossfitted(propensity = own, cluster = ward)
  expect_equal(range(fit$predictions$propensity[, 2]), c(0.4, 0.4))
  expect_refusal(learner_superlearner("SL.glmm"), "Did you mean `SL.glm`")
  expect_refusal(learner_superlearner(family = binomial()), "no argument `family`")
})
