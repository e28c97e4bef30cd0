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
  fit <- fit_followed(followed(censoring = 1e-9), maxdepth = 1)
  seed <- .Random.seed
  curves <- curves_of(fit, xlim = c(10, 50), col = "black", xlab = "")
  expect_identical(.Random.seed, seed)
  expect_equal(curves$risk[curves$time == 100 & curves$treated], subgroups(fit)$mean_treated)
})
