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
