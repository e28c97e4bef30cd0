# The cross-fitted predictions of the default learner, or of another for both models.
learnt <- function(data, model = NULL, ...) {
  set.seed(1)
  fit <- quietly(cit(
    y ~ ., data, "a", ...,
    nuisance = "crossfit", selection = "test", propensity = model, outcome = model, maxdepth = 0,
    repeats = 1
  ))
  list(propensity = fit$predictions$propensity[, 2], outcome = fit$predictions$outcome)
}

# A term that drives both the treatment and the outcome. The truth is in attributes.
confounded <- function(term, n = 2000, family = "gaussian") {
  set.seed(2)
  data <- as.data.frame(matrix(rnorm(5 * n), n, dimnames = list(NULL, paste0("x", 1:5))))
  eta <- term(data)
  data$a <- rbinom(n, 1, plogis(eta))
  control <- switch(family,
    gaussian = 2 * eta,
    binomial = plogis(eta),
    poisson = exp(1 + pmin(eta, 3) / 2)
  )
  data$y <- switch(family,
    gaussian = rnorm(n, control + data$a),
    binomial = rbinom(n, 1, control),
    poisson = rpois(n, control)
  )
  structure(data, propensity = plogis(eta), control = control)
}

errors <- function(data, ...) {
  found <- learnt(data, ...)
  c(
    propensity = mean((found$propensity - attr(data, "propensity"))^2),
    outcome = mean((found$outcome[, 1] - attr(data, "control"))^2)
  )
}

product <- function(x) x$x1 * x$x2

test_that("it learns products, boxes and switches that an additive model cannot", {
  terms <- list(
    product, function(x) 3 * (x$x1 > 0 & x$x2 > 0) - 1, function(x) x$x1 * sign(x$x2)
  )
  for (term in terms) {
    data <- confounded(term)
    expect_true(all(errors(data) < errors(data, learner_additive()) / 2))
  }
})

test_that("it serves every family", {
  for (family in c("binomial", "poisson")) {
    data <- confounded(product, family = family)
    additive <- errors(data, learner_additive(), family = family)
    expect_lt(errors(data, family = family)[["outcome"]], additive[["outcome"]] / 2)
  }
})

test_that("each later stage helps alone, and costs nothing where there is nothing to find", {
  data <- confounded(product)
  error <- function(data, ...) errors(data, learner_boosted(...))[["outcome"]]
  first_stage <- error(data, products = 0, trees = 0)
  expect_lt(error(data, trees = 0), first_stage / 4)
  expect_lt(error(data, products = 0), first_stage / 2)

  additive <- confounded(function(x) x$x1 - (x$x2 > 0))
  expect_lt(error(additive), 1.2 * error(additive, products = 0, trees = 0))
})

test_that("it learns from factors, and from which values are missing", {
  data <- confounded(function(x) 1.5 * (x$x3 > 1) + x$x1 * ifelse(abs(x$x2) < 0.6, 1, -1))
  data$x2 <- factor(findInterval(data$x2, c(-0.6, 0, 0.6)), labels = c("p", "q", "r", "s"))
  data$x3[data$x3 > 1] <- NA
  expect_lt(errors(data)[["outcome"]], var(attr(data, "control")) / 20)
})

test_that("its curves level off in a long tail, but a straight line goes on", {
  set.seed(3)
  x <- c(40, exp(rnorm(1399, 0, 0.3)) + (runif(1399) < 0.04) * rexp(1399, 1 / 3))
  level <- pmin(x, 4)
  a <- rbinom(1400, 1, plogis(level - 3))
  for (shift in 0:3) {
    # Another order of the rows gives other folds.
    rows <- c(1, 2 + (0:1398 + 100 * shift) %% 1399)
    found <- learnt(data.frame(x, a, y = level + rnorm(1400))[rows, ])
    expect_lt(abs(found$propensity[1] - plogis(1)), 0.22)
    expect_lt(abs(found$outcome[1, 1] - 4), 1.5)
  }
  straight <- learnt(data.frame(x, a, y = x + rnorm(1400))[-1, ])
  expect_lt(mean((straight$outcome[, 1] - x[-1])^2), 0.05)
})

test_that("a row's outcome reaches no prediction in its own fold", {
  data <- confounded(product, 1000)
  changed <- replace(data, "y", list(replace(data$y, 7, 30)))
  moved <- rowSums(learnt(data)$outcome != learnt(changed)$outcome) > 0
  expect_false(moved[7])
  expect_equal(mean(moved), 4 / 5, tolerance = 0.01)
})

test_that("its predictions depend neither on the threads nor on the outcome's unit", {
  data <- confounded(product, 6000)
  expected <- learnt(data, threads = 1)
  expect_identical(learnt(data, threads = 2), expected)
  rescaled <- learnt(replace(data, "y", list(1024 * data$y)))
  expect_equal(rescaled$outcome, 1024 * expected$outcome)
})

test_that("`repeats` averages over draws of the folds, so the seed matters less", {
  data <- confounded(product, 500)
  gap <- function(repeats) {
    means <- lapply(1:2, function(seed) {
      set.seed(seed)
      fit <- cit(y ~ ., data, "a", nuisance = "crossfit", maxdepth = 0, repeats = repeats)
      fit$predictions$outcome
    })
    mean((means[[1]] - means[[2]])^2)
  }
  expect_lt(gap(8), gap(1) / 3)
})

test_that("a fit is refitted with the learner that it was made with", {
  data <- confounded(product, 500)
  for (model in list(learner_additive(), learner_boosted(trees = 0))) {
    set.seed(1)
    fit <- cit(
      y ~ ., data, "a",
      nuisance = "crossfit", selection = "test", outcome = model, repeats = 2
    )
    set.seed(1)
    expect_identical(cit_refit(fit, data, independent = FALSE)$predictions, fit$predictions)
  }
  expect_refusal(learner_boosted(trees = -1), "`trees`")
})

test_that("beyond the rows that it screens, it still finds a product", {
  skip_on_cran()
  data <- confounded(product, 2.1e5)[c("x1", "x2", "a", "y")]
  found <- learnt(data, learner_boosted(trees = 0), folds = 2)
  expect_lt(mean((found$outcome[, 1] - 2 * product(data))^2), 0.01)
})
