data <- graded()
fit <- modern_fit(data)

test_that("scores are the doubly robust ones, and their means are the fit's", {
  means <- fit$predictions$outcome
  had <- cbind(1 - data$drug, data$drug)
  scores <- cit_scores(fit)
  expect_equal(unname(scores), means + had * (data$y - means) / fit$predictions$propensity)
  expect_identical(dimnames(scores), list(as.character(1:600), c("0", "1")))
  weights <- runif(600)
  for (estimand in c("ATE", "ATT", "ATC", "ATO")) {
    fit <- modern_fit(data, estimand = estimand, weights = weights)
    expected <- c(fit$frame$mean_control[1], fit$frame$mean_treated[1])
    expect_equal(unname(colMeans(cit_scores(fit, weighted = TRUE))), expected)
    expect_equal(unname(apply(cit_scores(fit), 2, weighted.mean, weights)), expected)
    expect_equal(weighted.mean(cit_scores(fit, "population"), weights), 1)
  }
})

test_that("policytree finds the rule from the scores", {
  skip_if_not_installed("policytree")
  tree <- policytree::policy_tree(data[c("age", "score")], cit_scores(fit), depth = 1)
  expect_equal(predict(tree, data.frame(age = c(-1.5, 1), score = 0)), 1:2)
})

test_that("a tree's rule follows its subgroups, `better` and `minimum`", {
  effect <- predict(fit, data)
  given <- function(...) predict(cit_policy(fit, ...), data)
  expect_identical(given("higher"), factor(as.integer(effect > 0)))
  expect_identical(given("lower"), factor(as.integer(effect < 0)))
  expect_identical(given("higher", 1), factor(as.integer(effect >= 1)))
  expect_identical(predict(cit_policy(fit, "higher")), given("higher"))
  expect_refusal(cit_policy(fit), "needs `better`")
  expect_refusal(cit_policy(fit, c("higher", "lower")), "needs `better`")
  expect_refusal(cit_policy(fit, "higher", -1), "`minimum`")
  expect_refusal(cit_policy(data, "higher"), "a fit from cit() or an ensemble")
})

test_that("a rule's value is near the truth, beside each arm's", {
  effect <- graded_effect(data)
  for (x in list(fit, small_ensemble(fit))) {
    policy <- cit_policy(x, "higher")
    table <- tidy(policy)
    expect_equal(table$estimate[2:3], unname(colMeans(cit_scores(fit))))
    expect_equal(table$std.error[2], sd(cit_scores(fit)[, 1]) / sqrt(600), tolerance = 0.01)
    expect_equal(table$difference[2:3], table$estimate[1] - table$estimate[2:3])
    expect_lt(abs(table$difference[2] - mean(pmax(effect, 0))), 3 * table$difference.se[2])
    expect_gt(table$difference.low[3], 0)
    expect_equal(table$share[3], mean(predict(policy) == "1"))
    expect_match(printed(policy), "Gives: drug = 0 to .* everyone: drug = 1")
  }
})

test_that("a tree that only fits noise is not flattered", {
  data$y <- rnorm(600)
  noise <- cit(
    y ~ ., data, "drug",
    nuisance = "crossfit", selection = "none", minbucket = 15, repeats = 1
  )
  policy <- cit_policy(quietly(noise), "higher")
  scores <- cit_scores(noise)
  apparent <- mean(scores[cbind(1:600, as.integer(predict(policy)))])
  expect_gt(apparent, tidy(policy)$conf.high[1])
  expect_lt(abs(tidy(policy)$estimate[1]), 3 * tidy(policy)$std.error[1])
})

test_that("with a benefit near `minimum`, the value is that of the rule as it stands", {
  data$y <- rnorm(600, 3 * data$drug)
  fit <- modern_fit(data, maxdepth = 0)
  for (side in c(-1, 1)) {
    table <- tidy(cit_policy(fit, "higher", fit$frame$yval + 0.001 * side))
    expect_equal(table$share[3], as.double(side < 0))
    expect_lt(abs(table$difference[2] - 3 * (side < 0)), 0.4)
  }
})

test_that("scores keep the places of rows dropped by na.exclude", {
  data$y[3] <- NA
  scores <- cit_scores(modern_fit(data, na.action = na.exclude))
  expect_identical(which(is.na(scores[, 1])), c("3" = 3L))
  expect_identical(rownames(cit_scores(modern_fit(data)))[2:3], c("2", "4"))
})

test_that("a rule that rests on no significant difference says so", {
  data$y <- rnorm(600)
  idle <- cit_policy(modern_fit(data, maxdepth = 0), "higher")
  expect_equal(max(idle$shares), 1)
  for (words in list(printed(idle), tidy(idle)$caution[1], plotted_words(idle))) {
    expect_match(words, "rests on no significant difference")
  }
  data$y <- data$y + 2 * data$drug
  clear <- modern_fit(data, maxdepth = 0)
  caution <- function(...) tidy(cit_policy(clear, ...))$caution[1]
  expect_true(all(is.na(c(caution("higher"), caution("lower"), caution("higher", 4)))))
  expect_match(caution("higher", clear$frame$yval), "once `minimum` is taken off")
})
