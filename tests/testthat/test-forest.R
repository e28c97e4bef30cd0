test_that("a split's gain is the fall in squared distance that it brings", {
  fit <- grow(patients(), maxdepth = 3)
  target <- rnorm(600)
  weights <- runif(600)
  gains <- core_error_gains(fit$tree, fit$where, target, fit$frame$yval, weights)
  errors <- sapply(fit$cptable[, "nsplit"], function(nsplit) {
    sum(weights * (target - fitted(prune(fit, nsplit = nsplit)))^2)
  })
  expect_equal(core_candidate_scores(fit$tree$candidate, gains), unname(errors[1] - errors))
})

test_that("the forest selects a tree with the true splits, grown on all rows", {
  skip_if_not_installed("ranger")
  data <- patients(400)
  shown <- capture_messages(
    fit <- cit(y ~ ., data, "drug", selection = "forest", folds = 2, progress = TRUE)
  )
  expect_match(shown[2], "Forests: 2 of 2")
  expect_identical(fit$frame$n_build[1], 400L)
  expect_true(all(c("age", "stage") %in% fit$frame$var))
  expect_length(split_nodes(fit), fit$cptable[which.min(fit$cptable[, "score"]), "nsplit"])
})

test_that("a node too small to report from its own model can still be judged by it", {
  data <- patients(200)
  outcome <- ~ drug * (age + I(age^2) + score + I(score^2) + stage + smoker)
  fit <- grow(data, y ~ score, estimator = "g", outcome = outcome, maxdepth = 1)
  fit$tree$cut[1] <- sort(data$score)[171]
  small <- data[data$score >= fit$tree$cut[1], ]
  by_lm <- function(rows) {
    model <- lm(update(outcome, y ~ .), rows)
    mean(predict(model, transform(small, drug = 1)) - predict(model, transform(small, drug = 0)))
  }
  by_core <- function(falls_back) {
    core <- replace(fit_data(fit), c("safeguards", "falls_back"), list(FALSE, falls_back))
    core_effects(core, node_groups(with_leaves(fit)), FALSE, fit$settings$control)$nodes$yval[3]
  }
  expect_equal(by_core(TRUE), by_lm(data))
  expect_equal(by_core(FALSE), suppressWarnings(by_lm(small)))
})

test_that("the forest does not take a wide g-formula model's noise for subgroups", {
  skip_if_not_installed("ranger")
  set.seed(1)
  splits <- replicate(8, {
    data <- cit_simulate(600, "binary", heterogeneous = FALSE, n_test = 2)$data
    length(split_nodes(quietly(cit(Y ~ ., data, "A", "g", selection = "forest", trees = 30))))
  })
  expect_lte(sum(splits), 2)
})
