curves_of <- function(fit, ...) {
  grDevices::pdf(NULL, width = 3.5, height = 5)
  on.exit(grDevices::dev.off())
  plot(fit, "survival", ...)
}

test_that("without covariates the curves and the rows at risk are survfit()'s", {
  for (causes in 1:2) {
    data <- followed(causes = causes)
    curves <- curves_of(fit_followed(data, ~1, event = if (causes > 1) "relapse"))
    expected <- kaplan_meier(data, unique(curves$time))
    expect_equal(curves$risk, if (causes > 1) expected$pstate[, 2] else 1 - expected$surv)
    expect_equal(curves$n_risk, as.matrix(expected$n.risk)[, 1])
    expect_identical("survival" %in% names(curves), causes == 1)
  }
})

test_that("the curves end at the reported risks, or enclose the reported times", {
  data <- followed(1000)
  options <- list(
    list(), list(estimator = "g"), list(estimator = "ipw"), list(estimand = "ATO"),
    list(honest = 0.5, nuisance = "crossfit", estimand = "ATT"), list(measure = "rmst")
  )
  for (option in options) {
    fit <- do.call(fit_followed, c(list(data, maxdepth = 1, minbucket = 150), option))
    curves <- curves_of(fit)
    means <- vapply(split(curves, curves[c("treated", "node")]), function(arm) {
      expect_false(is.unsorted(arm$risk))
      if (is.null(option$measure)) max(arm$risk) else sum(arm$survival * c(diff(arm$time), 0))
    }, 0)
    expect_equal(unname(means), c(t(subgroups(fit)[c("mean_control", "mean_treated")])))
  }
})

test_that("the curves are adjusted for confounding and censoring all along, for the estimand", {
  data <- followed(12000)
  for (estimand in c("ATE", "ATT")) {
    curves <- curves_of(fit_followed(data, estimand = estimand))
    target <- if (estimand == "ATT") data[data$drug == 1, ] else data
    truth <- mapply(function(time, treated) {
      mean(pexp(time / 100, exp(0.7 * target$score - 2 * treated * (target$age >= 60))))
    }, curves$time, curves$treated)
    expect_lt(max(abs(curves$risk - truth)), 0.025)
  }
})

test_that("a fit without censoring draws too, and leaves the random numbers alone", {
  fit <- fit_followed(transform(followed(censoring = 1e-9), status = time < 150), maxdepth = 1)
  seed <- .Random.seed
  curves <- curves_of(fit, xlim = c(10, 50), col = "black", xlab = "")
  expect_identical(.Random.seed, seed)
  expect_equal(curves$risk[curves$time == 100 & curves$treated], subgroups(fit)$mean_treated)
})

test_that("without covariates the standard errors are survfit()'s", {
  data <- transform(followed(2000), w = 1 + 3 * (score > 0), site = rep(1:200, 10))
  errors <- function(data, ..., weights = NULL, cluster = NULL) {
    fit <- do.call(fit_followed, list(data, ~1, ..., weights = weights, cluster = cluster))
    curves <- curves_of(fit)
    expected <- survival::survfit(survival::Surv(time, status) ~ drug, data,
      weights = weights, id = cluster, robust = TRUE
    )
    expected <- summary(expected, times = unique(curves$time))$std.err
    if (is.matrix(expected)) expected <- expected[, 2]
    max(abs(curves$std.error / expected - 1)[curves$risk > 0])
  }
  expect_lt(errors(data), 0.01)
  expect_lt(errors(transform(data, time = 20 * ceiling(time / 20))), 1e-6)
  expect_lt(errors(data, weights = data$w), 0.01)
  expect_lt(errors(followed(2000, causes = 2), event = "relapse"), 0.01)
})

test_that("copies of a row in its cluster add nothing to the precision", {
  data <- cbind(followed(150), site = 1:150)
  once <- curves_of(fit_followed(data, ~1))
  copies <- curves_of(fit_followed(data[rep(1:150, 3), ], ~1, cluster = "site"))
  expect_equal(copies$std.error, once$std.error * sqrt(150 / 149))
})

test_that("a band holds its curve, stays open before the first event, and follows the level", {
  fit <- fit_followed(followed(1000), maxdepth = 1, minbucket = 150)
  curves <- curves_of(fit)
  with(curves, expect_true(all(0 <= conf.low & conf.low <= risk & risk <= conf.high)))
  with(curves, expect_true(all((conf.high > 0) == (time > 0) & conf.high <= 1)))
  narrow <- curves_of(fit, level = 0.5)
  expect_true(all((narrow$conf.high < curves$conf.high)[curves$time > 0]))
  end <- curves[curves$time == 100, ]
  expect_equal(end$conf.high - end$conf.low, 3.92 * end$std.error, tolerance = 0.1)
})

test_that("the curves that are drawn differ in the direction of the printed effect", {
  data <- followed(1000)
  for (measure in c("risk", "rmst", "rmtl")) {
    fit <- fit_followed(data, measure = measure)
    curves <- curves_of(fit)
    expect_identical(curves$estimate, if (measure == "rmst") curves$survival else curves$risk)
    expect_equal(sign(diff(curves$estimate[curves$time == 100])), sign(unname(coef(fit))))
    expect_true(with(curves, all(conf.low <= estimate & estimate <= conf.high)))
  }
  expect_identical(
    names(curves)[1:7], c("node", "rule", "treated", "time", "risk", "n_risk", "survival")
  )
})

test_that("a survey's curves have the errors that its replicates give to Kaplan and Meier's", {
  skip_if_not_installed("survey")
  data <- transform(followed(800), unit = rank(score) %/% 51, w = 1 + (age > 50))
  data$stratum <- data$unit %/% 2
  design <- survey::svydesign(~unit, strata = ~stratum, weights = ~w, data = data)
  replicates <- survey::as.svrepdesign(design)
  expected <- survey::withReplicates(replicates, function(weights, data) {
    kaplan_meier(replace(data, "w", list(weights))[weights > 0, ])$surv
  })
  fits <- list(
    fit_followed(data, ~1, weights = "w", cluster = "unit", strata = "stratum"),
    fit_followed(design, ~1), fit_followed(replicates, ~1)
  )
  for (fit in fits) {
    curves <- curves_of(fit)
    expect_equal(curves$std.error[curves$time == 100], survey::SE(expected), tolerance = 0.03)
  }
})

test_that("the axis and the quantity can be chosen, where the quantity exists", {
  fit <- fit_followed(followed())
  words <- plotted_words(fit, "survival", curve = "survival", ylim = c(0, 1), ylab = "Alive")
  for (word in c("Adjusted survival", "Alive", " 0%", "100%")) expect_match(words, word)
  expect_no_match(plotted_words(fit, "survival", bands = FALSE), "bands")
  expect_error(curves_of(fit, ylim = c(0, 100)), "proportions", class = "causalit_error")
  competing <- fit_followed(followed(causes = 2), event = "relapse")
  expect_error(curves_of(competing, curve = "survival"), "competing", class = "causalit_error")
})
