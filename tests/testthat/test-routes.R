# Faults that came of two routes to one number.

test_that("a projection adjusts for a term that the fit lacked, whatever its form", {
  set.seed(1)
  data <- data.frame(age = rnorm(3000), frailty = rnorm(3000))
  data$drug <- rbinom(3000, 1, plogis(data$frailty))
  data$y <- rnorm(3000, 3 * data$frailty)
  fit <- cit(y ~ age, data, "drug", nuisance = "crossfit", selection = "test", repeats = 1)
  for (formula in c(~frailty, ~ poly(frailty, 2), ~ I(frailty > 0), ~ age * frailty)) {
    projection <- cit_projection(fit, formula, data)
    expect_lt(abs(coef(projection)[[1]]), 0.2)
    expect_match(printed(projection), "refitted with frailty")
  }
})

test_that("a projection is as exact on a year and its square as on centred terms", {
  data <- transform(patients(), year = 1950 + age / 3)
  fit <- cit(y ~ year, data, "drug", nuisance = "crossfit", selection = "test", repeats = 1)
  raw <- cit_projection(fit, ~ year + I(year^2))
  centred <- cit_projection(fit, ~ poly(year, 2))
  expect_equal(predict(raw, data, "conf"), predict(centred, data, "conf"), tolerance = 1e-5)
  expect_equal(glance(raw), glance(centred), tolerance = 1e-5)
})

test_that("the joint test is the score test of the regression of the scores", {
  data <- patients(3000)
  data$y <- rnorm(3000, data$score + 0.1 * data$drug * data$score)
  fit <- modern_fit(data, propensity = 0.5)
  residual <- c(scale(cit_scores(fit) %*% c(-1, 1), scale = FALSE))
  terms <- scale(model.matrix(~ score + stage, data)[, -1], scale = FALSE) * residual
  expected <- anova(lm(rep(1, 3000) ~ 0 + terms))[1, "Pr(>F)"]
  expect_equal(glance(cit_projection(fit, ~ score + stage))$p.value, expected, tolerance = 0.01)
})

test_that("a level without treated events is tested, and one that cannot be is named", {
  set.seed(1)
  data <- data.frame(ward = factor(rep(1:4, 1500)), age = rnorm(6000), drug = rbinom(6000, 1, 0.5))
  data$y <- rbinom(6000, 1, ifelse(data$ward == 4 | (data$ward == 3 & data$drug == 1), 0, 0.06))
  planned <- subgroups(quietly(modern_fit(data, propensity = 0.5, scale = "ratio")), by = ~ward)
  expect_lt(planned$p.interaction[1], 1e-4)
  expect_identical(planned$untested, 1:4 == 4)
  expect_match(printed(planned), "interaction p < 0.001, without 4)", fixed = TRUE)
  expect_match(plotted_words(planned), "without ward = 4")
})

test_that("a level of one or two clusters cannot fake a difference", {
  data <- transform(patients(1200), site = rep(1:40, 30))
  data$y <- rnorm(1200, 5 * data$drug * (data$site <= 2))
  fit <- modern_fit(data, propensity = 0.5, cluster = "site", maxdepth = 0)
  two <- cit_projection(fit, ~ I(site <= 2), data)
  expect_gt(glance(two)$p.value, 0.1)
  expect_identical(tidy(two)$p.value[2], glance(two)$p.value)
  expect_identical(subgroups(fit, by = ~ I(site == 1), data = data)$untested, c(FALSE, TRUE))
})

test_that("every later question has one answer, and leaves the seed alone", {
  data <- followed()
  timed <- fit_followed(data, nuisance = "crossfit")
  bare <- grow(patients())
  questions <- list(
    function() cit_horizons(timed, 50), function() cit_refit(timed, data[1:400, ], FALSE)$frame,
    function() cit_scores(bare), function() coef(cit_projection(bare, ~age)),
    function() tidy(cit_policy(bare, "higher"))
  )
  for (ask in questions) {
    state <- .Random.seed
    first <- suppressMessages(ask())
    expect_identical(.Random.seed, state)
    set.seed(99)
    expect_identical(suppressMessages(ask()), first)
  }
})

test_that("mice finds the degrees of freedom of all that it can pool", {
  fit <- modern_fit(patients())
  for (x in list(fit, subgroups(fit, by = ~stage), cit_projection(fit, ~age))) {
    expect_gt(df.residual(x), 30)
  }
})

test_that("augment() gives each person the subgroup of their first row, in any order", {
  set.seed(1)
  long <- expand.grid(week = 0:2, id = 1:400)
  long <- transform(long, A = rbinom(400, 1, 0.5)[id], L = rnorm(1200))
  long$Y <- rnorm(1200, 2 * long$week * long$A * (long$L[match(long$id, long$id)] > 0))
  fit <- cit(Y ~ L, long, "A",
    id = id, time = week, horizon = 2, nuisance = "crossfit", selection = "test", repeats = 1
  )
  nodes <- predict(fit, type = "node")
  shuffled <- long[sample(1200), ]
  for (model in list(fit, cit_ensemble(fit, trees = 10))) {
    expect_identical(augment(model, long)$.node, nodes[long$id])
    added <- augment(model, newdata = shuffled)
    expect_identical(added$.node, nodes[shuffled$id])
    expect_true(all(tapply(added$.fitted, added$id, sd) == 0))
  }
})

test_that("scores are named by their rows in the data", {
  data <- patients()
  data$y[305] <- NA
  fit <- modern_fit(data, subset = 301:600, na.action = na.exclude)
  expect_identical(rownames(cit_scores(fit)), as.character(301:600))
})

test_that("a method uses an argument that is plainly meant for it, or says that it does not", {
  fit <- modern_fit(patients())
  planned <- subgroups(fit, by = ~stage)
  expect_identical(
    capture.output(print(planned, level = 0.5)), capture.output(subgroups(fit, 0.5, by = ~stage))
  )
  projection <- cit_projection(fit, ~age)
  for (method in list(coef, vcov, tidy, glance)) {
    expect_warning(method(projection, contrasts = "pairwise"), "Give it to cit_projection")
  }
  expect_identical(nrow(model.frame(fit, xlev = NULL)), 600L)
})

test_that("a fit made through a wrapper's dots can be updated", {
  data <- patients()
  analyse <- function(...) cit(..., nuisance = "root")
  depth <- 1
  fit <- analyse(y ~ ., data, "drug", maxdepth = depth)
  expect_identical(glance(update(fit, estimand = "ATT"))$estimand, "ATT")
})

test_that("a finite population shrinks the variance of sampling, and not that of treatment", {
  skip_if_not_installed("survey")
  data <- transform(patients(400), census = 400, many = 4e7, site = 1:80, sites = 80)
  error <- function(design) {
    set.seed(1)
    glance(cit(y ~ age + score + stage, design, "drug", nuisance = "root", maxdepth = 0))$std.error
  }
  census <- survey::svydesign(~1, fpc = ~census, data = data)
  sampled <- error(survey::svydesign(~1, fpc = ~many, data = data))
  by_treatment <- sqrt(sum((weights(grow(data, y ~ age + score + stage, maxdepth = 0)) *
    residuals(lm(y ~ drug * (age + score + stage), data)))^2)) / 400
  expect_equal(error(census), by_treatment, tolerance = 0.01)
  expect_lt(error(census), 0.9 * sampled)
  clustered <- survey::svydesign(~site, fpc = ~ I(sites + 1), data = data)
  expect_equal(error(survey::as.svrepdesign(clustered)), error(clustered), tolerance = 0.02)
})

test_that("calibrated replicate weights still show their sampling units", {
  skip_if_not_installed("survey")
  data <- transform(patients(), stratum = rep(1:10, each = 60), psu = rep(1:20, each = 30), w = 2)
  design <- survey::svydesign(~psu, strata = ~stratum, weights = ~w, data = data)
  fay <- survey::as.svrepdesign(design, "Fay", fay.rho = 0.5)
  for (totals in list(list(~score, c(1200, 0)), list(~smoker, c(1200, 500)))) {
    calibrated <- survey::calibrate(fay, totals[[1]], totals[[2]])
    expect_identical(grow(calibrated, y ~ age, maxdepth = 0)$study$cluster, data$psu)
  }
})
