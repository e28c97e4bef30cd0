step_cohort <- function(n, size = 2) {
  data <- data.frame(x = rnorm(n), z = rnorm(n), site = rep_len(1:40, n), w = runif(n, 1, 3))
  data$A <- rbinom(n, 1, plogis(data$z / 2))
  cbind(data, Y = rnorm(n, data$z + data$A * (size * (data$x > 0) - 0.5)))
}

fit_step <- function(data, formula = Y ~ x + z, ...) {
  cit(formula, data, "A", nuisance = "crossfit", selection = "test", repeats = 1, maxdepth = 1, ...)
}

set.seed(1)
first <- step_cohort(600)
second <- step_cohort(800)
step_fit <- fit_step(first)
step_ensemble <- cit_ensemble(step_fit, trees = 10)

# Ready predictions, so that the scores can be written down.
chance <- plogis(second$z / 2)
ready <- function(x, ...) {
  cit_validate(x, second, propensity = chance, outcome = cbind(second$z, second$z), ...)
}
by_arm <- with(second, z + cbind((1 - A) / (1 - chance), A / chance) * (Y - z))
score <- by_arm[, 2] - by_arm[, 1]

test_that("the slope, the curve and the value are those of the cohort's scores", {
  predicted <- predict(step_ensemble, second)
  found <- ready(step_ensemble)
  expect_equal(glance(found)$slope, coef(lm(score ~ predicted))[[2]])
  expect_equal(glance(found)$area, mean(score * ((rank(predicted) - 0.5) / 800 - 0.5)))
  expect_equal(glance(found)$predicted, mean(predicted))
  curve <- tidy(found, type = "curve")
  expect_equal(curve$gain[curve$share == 0.25], sum(score[rank(-predicted) <= 200]) / 800)
  expect_equal(tidy(found)$n, rep(200, 4), tolerance = 0.02)

  lower <- ready(step_ensemble, better = "lower")
  expect_equal(glance(lower)$area, glance(found)$area)
  expect_equal(tidy(lower, type = "curve")$gain[6], -sum(score[rank(predicted) <= 200]) / 800)

  rule <- cit_policy(step_fit, "higher")
  given <- as.integer(predict(rule, second))
  values <- tidy(ready(rule), type = "values")
  expect_equal(values$estimate, c(mean(by_arm[cbind(1:800, given)]), colMeans(by_arm)))
  expect_equal(values$difference.se[2], sd(score * (given == 2)) / sqrt(800), tolerance = 0.01)

  rule <- cit_policy(step_fit, "higher", budget = 0.2, cost = rep(1, 600))
  treated <- predict(rule, second, type = "chance", cost = rep(1, 800))[, 2]
  random <- tidy(ready(rule, cost = rep(1, 800)), type = "values")[4, ]
  products <- (score - mean(score)) * (treated - mean(treated))
  expect_equal(random$difference, mean(products))
  expect_equal(random$difference.se, sd(products) / sqrt(800), tolerance = 0.01)
})

test_that("the area's influence is its derivative in each row's weight", {
  benefit <- rnorm(30, 3)
  weight <- runif(30)
  priority <- round(rnorm(30), 1)
  area <- function(by) gain_estimates(by * benefit, by * weight, priority, 0.5)$value[1]
  slopes <- vapply(1:30, function(i) (area(1 + 1e-6 * (1:30 == i)) - area(1)) / 1e-6, 0)
  expect_equal(gain_estimates(benefit, weight, priority, 0.5)$influence[, 1], slopes,
    tolerance = 1e-4, ignore_attr = TRUE
  )
})

test_that("noise is no validation, and the model's own rows are noticed", {
  noise <- glance(cit_validate(step_ensemble, transform(second, Y = rnorm(800))))
  expect_true(noise$independent && noise$slope.high < 0.5 && noise$p.value > 0.001)
  for (model in list(step_fit, cit_share(step_ensemble))) {
    expect_warning(own <- cit_validate(model, first[600:1, ]), class = "causalit_warning_own_rows")
    expect_false(glance(own)$independent)
  }
  expect_warning(cit_validate(step_fit, rbind(first[1:200, ], second)), "learnt from")
})

test_that("a validation repeats, keeps the seed, holds no rows, and follows the rows used", {
  state <- .Random.seed
  found <- cit_validate(step_fit, second)
  expect_identical(.Random.seed, state)
  expect_lt(longest_part(found), 100)
  padded <- rbind(transform(second[1:50, ], Y = NA), second)
  expect_equal(tidy(cit_validate(step_fit, padded)), tidy(found))
  expect_match(paste(printed(found), collapse = " "), "Calibration: slope")
  expect_true("Share treated" %in% plotted_text(found))
})

test_that("a cohort may have its own design and models", {
  clustered <- cit_validate(step_fit, second, cluster = "site", weights = "w", propensity = ~z)
  expect_equal(tidy(clustered)$n_clusters, c(40, 40))
  expect_match(clustered$outline$words$design[["Weights"]], "from w")
  plain <- cit_validate(fit_step(first, cluster = "site"), second[-3], cluster = FALSE)
  expect_null(tidy(plain)$n_clusters)
  trial <- fit_step(transform(first, A = 0:1), propensity = 0.5)
  expect_message(cit_validate(trial, second), "being estimated")
  supplied <- fit_step(first, propensity = plogis(first$z / 2))
  expect_error(cit_validate(supplied, second), "its own `propensity`")
})

test_that("an ensemble's own rows give the curve, and a constant model gains nothing", {
  own <- glance(cit_validate(step_ensemble))
  expect_true(is.na(own$slope) && own$area.low > 0.05 && own$area.high < 0.45)
  root <- cit_validate(prune(step_fit, nsplit = 0), second)
  expect_equal(
    unlist(glance(root)[c("slope", "area", "p.value")]), c(slope = NA, area = 0, p.value = NA)
  )
  expect_no_error(c(printed(root), plotted_text(root)))
})

test_that("what cannot be validated is refused, and no method ignores new data", {
  refused <- function(code, text) expect_error(code, text, class = "causalit_error")
  rule <- cit_policy(step_fit, "higher")
  refused(cit_validate(step_fit), "needs `data`")
  refused(cit_validate(first, second), "`x` must be")
  refused(cit_validate(step_fit, second[-1]), "lacks `x`")
  refused(cit_validate(step_fit, second, groups = 3), "for an ensemble")
  refused(cit_validate(rule, second, better = "lower"), "the rule's own")
  refused(cit_validate(step_ensemble, cluster = "site"), "describes `data`")
  found <- cit_validate(step_fit, second)
  refused(tidy(found, conf.level = 0.9), "Give cit_validate")
})
