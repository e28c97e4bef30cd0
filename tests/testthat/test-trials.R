trial <- function(chances, n = 600) {
  data <- patients(n)
  data$drug <- sample(seq_along(chances) - 1, n, TRUE, chances)
  data$y <- data$score + data$drug + rnorm(n)
  if (length(chances) > 2) data$drug <- factor(letters[data$drug + 1])
  data
}
two <- trial(c(0.25, 0.75))
three <- trial(c(0.25, 0.25, 0.5))

test_that("a known propensity is used as it is, with every nuisance", {
  outcome <- lm(y ~ drug * score, two)
  under <- function(arm) predict(outcome, transform(two, drug = arm))
  weight <- ifelse(two$drug == 1, 1 / 0.75, -1 / 0.25)
  expected <- c(
    dr = mean(under(1) - under(0) + weight * residuals(outcome)), ipw = mean(weight * two$y)
  )
  for (nuisance in c("node", "root", "child")) {
    for (estimator in names(expected)) {
      fit <- quietly(grow(two, y ~ score,
        estimator = estimator, nuisance = nuisance, propensity = 0.75, maxdepth = 1
      ))
      expect_equal(fit$frame$yval[1], expected[[estimator]])
      expect_identical(nrow(fit$frame), 3L)
    }
  }
})

test_that("the heading shows it, however it was given, and new data keep it", {
  for (given in list(0.75, c(0.25, 0.75), c("1" = 0.75, "0" = 0.25), rep(0.75, 600))) {
    fit <- grow(two, propensity = given, maxdepth = 0)
    expect_match(printed(fit), "propensity: known to be 0.75")
    expect_no_match(printed(fit), "whatever the supplied")
  }
  expect_match(printed(cit_refit(fit, two[1:400, ], independent = FALSE)), "known to be 0.75")
})

test_that("one that the arms' sizes contradict is named, and not as poor overlap", {
  expect_warning(
    fit <- modern_fit(two, propensity = 0.25), "contradict `propensity`, which is 0.25",
    class = "causalit_warning_propensity"
  )
  expect_match(glance(fit)$caution, "contradict `propensity`")
  expect_warning(modern_fit(two, propensity = runif(600, 0.2, 0.3)), "on average")
  expect_warning(modern_fit(three, propensity = c(0.5, 0.25, 0.25)), "Check its order")
  # Ten wards of twenty are as likely at 0.4 as at 0.5.
  wards <- transform(two, ward = rep(1:20, 30), drug = rep(0:1, 300))
  expect_no_warning(grow(wards, propensity = 0.4, cluster = ward, maxdepth = 0))
})

test_that("several arms take an allocation or a matrix, by name or in the order of the levels", {
  effects <- function(...) {
    set.seed(1)
    subgroups(modern_fit(three, maxdepth = 0, ...))$estimate
  }
  expected <- effects(propensity = c(0.25, 0.25, 0.5))
  expect_equal(effects(propensity = c(c = 0.5, a = 0.25, b = 0.25)), expected)
  chances <- data.frame(.pred_c = rep(0.5, 600), .pred_a = 0.25, .pred_b = 0.25)
  expect_equal(effects(propensity = chances), expected)

  means <- cbind(b = three$score + 1, c = three$score + 2, a = three$score)
  scores <- vapply(c(a = "a", b = "b", c = "c"), function(arm) {
    chance <- c(a = 0.25, b = 0.25, c = 0.5)[[arm]]
    mean(means[, arm] + (three$drug == arm) * (three$y - means[, arm]) / chance)
  }, 0)
  expect_equal(effects(propensity = chances, outcome = means), unname(scores[-1] - scores[1]))
})

test_that("what is no allocation is refused", {
  expect_refusal(modern_fit(three, propensity = 0.5), "the chance of each arm")
  expect_refusal(modern_fit(three, propensity = c(1, 1, 2)), "`c(1, 1, 2) / 4`")
  expect_refusal(modern_fit(three, propensity = c(0.25, 0.25, 0.25)), "add up to 0.75")
  expect_refusal(modern_fit(three, propensity = c(b = 0.25, a = 0.25, d = 0.5)), "the arms are")
  expect_refusal(modern_fit(three, propensity = runif(600)), "a column for each arm")
  expect_refusal(modern_fit(three, propensity = matrix(0.4, 600, 3)), "add up to 1.2")
})

test_that("the rows are divided alike in any order of the levels, and every part has every arm", {
  draws <- function(levels, ...) {
    rows <- transform(three, drug = factor(drug, levels), ward = rep(1:200, 3))
    study <- modern_fit(rows, maxdepth = 0, ...)$study
    set.seed(1)
    list(draw_folds(1:600, study, 5, ""), draw_share(1:600, study, 0.3))
  }
  plain <- draws(c("a", "b", "c"))
  expect_identical(draws(c("c", "a", "b")), plain)
  expect_lte(max(apply(table(plain[[1]], three$drug), 2, function(n) diff(range(n)))), 1)
  expect_identical(draws(c("b", "c", "a"), cluster = ward), draws(c("a", "b", "c"), cluster = ward))
})

test_that("treatment weights given with their own propensities are warned of", {
  data <- patients(800)
  e <- fitted(glm(drug ~ score + age, binomial, data))
  own <- ifelse(data$drug == 1, e, 1 - e)
  weights <- list(1 / own, e / own, 1 - own, pmin(1 / own, 2.5), runif(800, 1, 3) / own)
  for (w in weights) {
    expect_warning(grow(data, weights = w, propensity = e, maxdepth = 0), "adjust twice")
  }
  expect_no_warning(grow(data, weights = 1 + (age > 60), propensity = e, maxdepth = 0))
})
