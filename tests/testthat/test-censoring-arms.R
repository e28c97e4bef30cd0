# Three confounded arms, with censoring that follows the arm and the prognosis.
three_arms <- function(n = 1500) {
  data <- followed(n)
  data$drug <- c("a", "b", "c")[1 + rbinom(n, 2, plogis(0.5 * data$score))]
  rate <- exp(0.7 * data$score - 0.6 * (data$drug == "b") + 0.4 * (data$drug == "c"))
  event <- 100 * rexp(n, rate)
  leaving <- 100 * rexp(n, 0.4 * exp(0.5 * (data$drug == "c") + 0.6 * data$score))
  transform(data, time = pmin(event, leaving), status = as.integer(event <= leaving))
}

by_arm <- function(table) c(table$mean_control[1], table$mean_treated)

test_that("without covariates each arm's mean, curve and counts are its own", {
  data <- three_arms()
  fit <- fit_followed(data, ~1)
  table <- by_contrast(fit, "reference", function(view) view$frame)
  expect_equal(by_arm(table), 1 - kaplan_meier(data)$surv)
  count <- function(chosen) as.vector(tapply(chosen, data$drug, sum))
  expect_equal(table$events_treated, count(data$status & data$time <= 100)[2:3])
  expect_equal(table$censored_control, count(!data$status & data$time < 100)[c(1, 1)])
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  curves <- plot(fit, "survival")
  expected <- kaplan_meier(data, unique(curves$time))
  expect_identical(curves$arm, sub("drug=", "", expected$strata))
  expect_equal(curves$risk, 1 - expected$surv)
  expect_equal(curves$std.error, expected$std.err, tolerance = 0.01)
})

test_that("pseudo-outcomes recover each arm's risk, whatever the order of the levels", {
  data <- three_arms(6000)
  data$y <- ifelse(runif(6000) < plogis(1 + data$score), data$score + rnorm(6000), NA)
  completed <- function(levels, is_timed, ...) {
    data$drug <- factor(data$drug, levels)
    set.seed(1)
    fit <- if (is_timed) {
      fit_followed(data, ~ age + score, ...)
    } else {
      grow(data, y ~ age + score, maxdepth = 0, missing_outcome = "adjust", repeats = 1, ...)
    }
    working_study(fit)$y
  }
  for (is_timed in c(TRUE, FALSE)) {
    for (censoring in list(NULL, ~ drug + score)) {
      y <- completed(c("a", "b", "c"), is_timed, censoring = censoring)
      reordered <- completed(c("c", "a", "b"), is_timed, censoring = censoring)
      expect_equal(reordered, y, tolerance = 1e-6)
      risk <- pexp(1, exp(0.7 * data$score + c(a = 0, b = -0.6, c = 0.4)[data$drug]))
      errors <- split(y - if (is_timed) risk else data$score, data$drug)
      expect_lt(max(abs(vapply(errors, function(x) t.test(x)$statistic, 0))), 3)
    }
  }
})

test_that("a caution names the arm that few remain in, and only in its contrasts", {
  data <- three_arms()
  late <- which(data$drug == "c" & data$time > 100)[-(1:4)]
  data[late, c("time", "status")] <- list(99, 0L)
  fit <- quietly(fit_followed(data, ~1))
  cautions <- by_contrast(fit, "pairwise", function(view) view$frame)$caution
  expect_identical(is.na(cautions), c(TRUE, FALSE, FALSE))
  expect_match(cautions[-1], "at the horizon (4 in the \"c\" arm)", fixed = TRUE)
})
