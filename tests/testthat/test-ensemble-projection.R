data <- graded()
fit <- modern_fit(data)
data$z <- drop(cit_scores(fit) %*% c(-1, 1))

test_that("a projection is the regression of the scores, with the HC3 variance", {
  projection <- cit_projection(fit, ~ age + stage)
  model <- lm(z ~ age + stage, data)
  expect_equal(coef(projection), coef(model))
  expect_equal(unname(coef(projection)[c(2, 4)]), c(1, 1.5), tolerance = 0.15)
  expect_equal(predict(projection), unname(fitted(model)))
  expect_equal(c(confint(projection, "age")), unname(unlist(tidy(projection)[2, 6:7])))
  expect_lt(glance(projection)$p.value, 1e-6)
  expect_match(printed(projection), "Terms: age \\+ stage .* stagelate")
  skip_if_not_installed("sandwich")
  expect_equal(vcov(projection), sandwich::vcovHC(model, "HC3"))
})

test_that("with no terms it is the overall effect, in any population", {
  site <- rep(1:60, 10)
  for (estimand in c("ATT", "ATO")) {
    fit <- modern_fit(data[-7], estimand = estimand, weights = runif(600), cluster = site)
    table <- tidy(cit_projection(fit, ~1))
    expect_equal(table$estimate, fit$frame$yval[1])
    expect_equal(table$std.error, fit$frame$se[1], tolerance = 0.05)
  }
})

test_that("a spline keeps its knots in new rows, and its band covers a whole curve", {
  knots <- c(-1, 1)
  projection <- cit_projection(fit, ~ splines::ns(age, knots = knots))
  rm(knots)
  grid <- data.frame(age = seq(-2, 2, 0.1))
  model <- lm(z ~ splines::ns(age, knots = c(-1, 1)), data)
  expect_equal(predict(projection, grid), unname(predict(model, grid)))
  band <- predict(projection, grid, "simultaneous")
  single <- predict(projection, grid, "confidence")
  expect_true(all(band$conf.high > single$conf.high))
  expect_equal(predict(projection, grid[5, , drop = FALSE], "simultaneous")[1, 4], single[5, 4])

  x <- model.matrix(delete.response(terms(model)), grid) / band$std.error
  errors <- x %*% t(chol(vcov(projection))) %*% matrix(rnorm(4 * 20000), 4)
  multiplier <- band_multiplier(x, vcov(projection), 1e6, 0.95)
  expect_equal(mean(colSums(abs(errors) > multiplier) == 0), 0.953, tolerance = 0.01)
  expect_lt(length(serialize(projection, NULL)), 50000)
})

test_that("other columns come from `data`, and rows without them are counted", {
  data$older <- replace(data$age > 0, 1:20, NA)
  expect_refusal(cit_projection(fit, ~older), "pass those as `data`")
  projection <- cit_projection(fit, ~older, data)
  planned <- subgroups(fit, by = ~older, data = data)
  expect_equal(unname(cumsum(coef(projection))), planned$estimate[1:2])
  expect_equal(coef(projection), coef(lm(z ~ older, data)), tolerance = 0.05)
  expect_identical(nobs(projection), 580L)
  expect_match(printed(projection), "20 rows left out")
  expect_equal(predict(projection, data.frame(older = c(FALSE, NA))), c(coef(projection)[[1]], NA))
})

test_that("terms that cannot be used are refused", {
  expect_refusal(cit_projection(fit, y ~ age), "one-sided formula")
  expect_refusal(cit_projection(fit, ~drug), "`formula` has `drug`")
  expect_refusal(cit_projection(fit, ~ age + I(2 * age)), "`I(2 * age)` cannot be told")
  expect_refusal(cit_projection(fit, ~ factor(age)), "Each needs ten rows")
  expect_refusal(predict(cit_projection(fit, ~ I(age - mean(age))), data), "more than that row")
  by_stage <- cit_projection(fit, ~stage)
  expect_refusal(quietly(predict(by_stage, data.frame(stage = "other"))), "never saw")
  expect_refusal(predict(cit_projection(fit, ~age), data.frame(age = "old")), "`age`")
})

test_that("a number is drawn as a curve, and a category as a forest", {
  projection <- cit_projection(fit, ~ age * stage)
  curve <- record_plot(projection, at = list(stage = "late"))
  expect_length(curve$C_polygon, 1)
  grid <- data.frame(age = curve$value$age, stage = "late")
  expect_equal(curve$value[-1], predict(projection, grid, "simultaneous"))
  expect_match(plotted_words(projection, "stage"), "stage = middle")
  expect_refusal(plot(projection, at = list(sex = 1)), "`at` has `sex`")
})

test_that("a level that lacks an arm gets a caution", {
  data$ward <- data$drug == 0 & data$noise < 0.15
  by_ward <- quietly(cit_projection(fit, ~ward, data))
  expect_match(printed(by_ward), "ward = TRUE: It has no treated rows")
  expect_match(printed(quietly(cit_projection(fit, ~ ward + age, data))), "almost no treated rows")
  expect_length(cit_projection(fit, ~ splines::ns(age, 3) + stage)$cautions, 0)
})

test_that("text, logical, dated and labelled columns give the plain columns' projection", {
  skip_if_not_installed("haven")
  data$late <- data$stage == "late"
  data$text <- ifelse(data$late, "yes", "no")
  data$coded <- haven::labelled(1 + 4 * data$late, c(no = 1, yes = 5))
  data$day <- as.Date("2020-01-01") + 10 * data$late
  expected <- subgroups(fit, by = ~late, data = data)$estimate[data$late + 1]
  for (formula in c(~late, ~text, ~coded, ~day)) {
    expect_equal(predict(cit_projection(fit, formula, data), data[1:9, ]), expected[1:9])
  }
  expect_named(coef(cit_projection(fit, ~coded, data)), c("(Intercept)", "codedyes"))
})

test_that("an effect that rests on a few clusters has few degrees of freedom", {
  site <- rep(1:40, 15)
  fit <- modern_fit(data[-7], cluster = site, propensity = 0.5)
  data$coastal <- site <= 4
  projection <- cit_projection(fit, ~ 0 + coastal, data)
  expect_equal(unname(projection$df), c(35, 3), tolerance = 0.01)
})
