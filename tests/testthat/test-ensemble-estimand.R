# How many of the fit's standard errors lie between its effect and the mean of some predictions.
stray <- function(fit, predicted, weights = rep(1, length(predicted))) {
  abs(weighted.mean(predicted, weights) - fit$frame$yval[1]) / fit$frame$se[1]
}

confounded_fit <- function(data, ...) {
  cit(
    y ~ x, data, "drug",
    confounders = ~z, nuisance = "crossfit", selection = "test", repeats = 1, ...
  )
}

test_that("a variable that only moves the propensity shows no heterogeneity", {
  set.seed(1)
  data <- data.frame(x = rbinom(2000, 1, 0.5), z = rbinom(2000, 1, 0.5))
  data$drug <- rbinom(2000, 1, ifelse(data$z == data$x, 0.1, 0.5))
  data$y <- rnorm(2000, data$drug * (4 * data$z - 2))
  ensemble <- cit_ensemble(confounded_fit(data), trees = 10)
  expect_gt(glance(ensemble)$p.value, 0.01)
  expect_lt(max(abs(predict(ensemble, data.frame(x = 0:1)))), 0.3)
  expect_match(printed(ensemble), "vary with z .* predictions average over it")
  # The last release's ensembles keep the test that they had.
  ensemble[c("format_version", "averaging")] <- list(1L, NULL)
  expect_no_match(printed(ensemble), "vary with z")
})

test_that("the predictions and the rule's value are those of the estimand", {
  set.seed(1)
  data <- data.frame(x = rnorm(2000), z = rbinom(2000, 1, 0.5))
  data$drug <- rbinom(2000, 1, ifelse(data$z == 1, 0.1, 0.5))
  data$y <- rnorm(2000, data$drug * ifelse(data$z == 1, 3, -2))
  truths <- c(ATE = 0.5, ATT = -7 / 6, ATC = 17 / 14, ATO = -23 / 34)
  for (estimand in names(truths)) {
    fit <- confounded_fit(data, estimand = estimand)
    ensemble <- cit_ensemble(fit, trees = 10)
    expect_lt(stray(fit, predict(ensemble), cit_scores(fit, "population")), 1)
    expect_lt(root_error(predict(ensemble, data), truths[[estimand]]), 0.3)
    table <- tidy(cit_policy(ensemble, "higher"))
    expect_lt(abs(table$difference[2 + (truths[[estimand]] > 0)]), 0.1)
  }
})

test_that("rare large costs and rare censored events carry their whole effect", {
  set.seed(3)
  data <- data.frame(x = rnorm(4000), drug = rbinom(4000, 1, 0.5))
  bills <- 60000 * rbinom(4000, 1, ifelse(data$drug == 1, 0.0005, 0.008))
  data$y <- 1000 * rgamma(4000, 4, 4) + 150 * data$drug + bills
  # The members come near by themselves, and not only once they are held to the overall effect.
  expect_whole <- function(fit) {
    scores <- learning_scores(fit, fit$contrast, ensemble_plan(fit, ensemble_coding(fit), 10))
    expect_lt(stray(fit, sum(scores$z) / sum(scores$v)), 1)
    expect_lt(stray(fit, predict(cit_ensemble(fit, trees = 10))), 1)
  }
  expect_whole(modern_fit(data, propensity = 0.5))
  skip_if_not_installed("survival")
  event <- rexp(4000, ifelse(data$drug == 1, 0.001, 0.008))
  lost <- rexp(4000, 0.2)
  data$y <- survival::Surv(pmin(event, lost), event < lost)
  expect_whole(quietly(modern_fit(data, horizon = 1)))
})

test_that("no row's weight knows its own outcome", {
  set.seed(1)
  residual <- rnorm(500)
  weights <- function(residual) steady_weights(residual, seq_len(500), rep(1:5, 100))
  expect_identical(weights(replace(residual, 7, 1000))[7], weights(residual)[7])
})

test_that("where only one arm was seen, the effects stay tame", {
  set.seed(2)
  data <- data.frame(x = rnorm(2000), z = rnorm(2000), drug = rbinom(2000, 1, 0.5))
  data$y <- rnorm(2000, 2 * data$x + data$drug)
  apart <- data$drug == 1 & runif(2000) < 0.3
  for (form in list(
    transform(data, x = replace(x, apart, NA)), transform(data, flag = apart),
    transform(data, z = replace(z, apart, 5 + z[apart])),
    transform(data, site = ifelse(apart, "new", sample(c("a", "b"), 2000, TRUE)))
  )) {
    ensemble <- cit_ensemble(quietly(modern_fit(form)), trees = 10)
    expect_lt(max(abs(c(predict(ensemble), predict(ensemble, form)) - 1)), 1)
  }
})

test_that("sorted groups show their predictions, and say where their rows went", {
  data <- graded()
  ensemble <- small_ensemble(modern_fit(data))
  groups <- tidy(ensemble)
  expect_true(all(abs(groups$predicted - groups$estimate) < 3 * groups$std.error))
  expect_equal(groups$predicted[5], diff(groups$predicted[c(1, 4)]))
  expect_null(summary(ensemble)$ranked)
  ensemble$sequence <- plan_sequence(rep_len(1:5, 20005))
  expect_match(describe_ranked_rows(ensemble), "hold 16,004 of the fit's 20,005 rows")
})
