test_that("mice pools refitted trees by their rules, and ratios on the log scale", {
  skip_if_not_installed("mice")
  data <- patients(1200, "binomial")
  data$y <- rbinom(1200, 1, 0.2 + 0.5 * data$drug * (data$score > 0))
  data$score[1:120] <- NA
  completed <- mice::complete(mice::mice(data, m = 3, maxit = 1, printFlag = FALSE), "all")
  for (scale in c("difference", "ratio")) {
    fit <- grow(completed[[1]], y ~ score, maxdepth = 1, confounders = ~age, scale = scale)
    fits <- lapply(completed, function(data) cit_refit(fit, data, independent = FALSE))
    pooled <- expect_no_warning(summary(mice::pool(fits)))
    expect_identical(as.character(pooled$term), subgroups(fit)$rule)
    estimates <- sapply(fits, coef)
    errors <- sapply(fits, function(fit) subgroups(fit)$std.error)
    if (scale == "ratio") {
      errors <- errors / estimates
      estimates <- log(estimates)
    }
    expect_equal(pooled$estimate, unname(rowMeans(estimates)))
    expect_equal(pooled$std.error^2, unname(rowMeans(errors^2) + 4 / 3 * apply(estimates, 1, var)))
  }
})

test_that("mice never pools different subgroups that share a node number", {
  skip_if_not_installed("mice")
  fits <- lapply(c(y ~ age, y ~ stage), grow, data = patients(), maxdepth = 1)
  expect_warning(pooled <- mice::pool(fits), "only some", class = "causalit_warning_pool")
  expect_identical(pooled$pooled$m, rep(1L, 4))
  refits <- lapply(fits, cit_refit, patients(), independent = FALSE)
  expect_warning(mice::pool(refits), class = "causalit_warning_pool")
  expect_warning(mice::pool(list(prune(fits[[1]], nsplit = 0), fits[[1]])), "only some")
  alike <- lapply(1:2, function(seed) grow(patients(seed = seed), y ~ smoker, maxdepth = 1))
  expect_identical(expect_no_warning(mice::pool(alike))$pooled$m, c(2L, 2L))
})

test_that("cobalt takes `stats` without its name, and no argument is lost", {
  skip_if_not_installed("cobalt")
  fit <- grow(patients(), maxdepth = 1)
  expect_identical(cobalt::bal.tab(fit, "ks")$Balance, cobalt::bal.tab(fit, stats = "ks")$Balance)
  expect_true("KS.Un" %in% names(cobalt::bal.tab(fit, un = TRUE, "ks")$Balance))
  expect_refusal(cobalt::bal.tab(fit, "ks", TRUE), "needs a name")
  expect_refusal(cobalt::bal.tab(fit, TRUE, stats = "ks"), "needs a name")
  expect_refusal(cobalt::bal.tab(fit, by_subgroup = TRUE, cluster = 1), "one of the two")
})

test_that("cobalt finds our balance, for each estimand and with sampling weights", {
  skip_if_not_installed("cobalt")
  data <- patients()
  data$score[1:60] <- NA
  data$w <- runif(600, 1, 3)
  denominators <- c(ATE = "pooled", ATT = "treated", ATC = "control", ATO = "weighted")
  for (estimand in names(denominators)) {
    fit <- grow(data, maxdepth = 1, estimand = estimand, weights = w)
    ours <- subset(cit_diagnostics(fit)$balance, node == 3)
    rows <- predict(fit, type = "node") == 3
    tables <- suppressWarnings(list(
      cobalt::bal.tab(
        data[rows, 1:4],
        treat = data$drug[rows], weights = (weights(fit) / data$w)[rows], s.weights = data$w[rows],
        s.d.denom = denominators[[estimand]], binary = "std", un = TRUE
      ),
      cobalt::bal.tab(fit, by_subgroup = TRUE, binary = "std", un = TRUE)$Cluster.Balance[[2]]
    ))
    for (table in tables) {
      theirs <- unname(as.matrix(table$Balance[c("Diff.Un", "Diff.Adj")]))
      binary <- table$Balance$Type == "Binary"
      mine <- cbind(ours$before, ours$after)
      expect_lt(max(abs(mine - theirs)[binary, ]), 1e-7)
      # cobalt's variance of a continuous covariate divides by the count less one.
      expect_true(all(abs(mine - theirs) < 0.01 * abs(theirs) + 1e-7))
    }
  }
})
