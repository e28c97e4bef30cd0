# The overlap-weighted effect falls with x, though the ATE is 1 at every x.
modified_by_z <- function(slope = 1, size = 4000) {
  set.seed(1)
  data <- data.frame(x = rnorm(size), z = rnorm(size), w = rnorm(size))
  data$drug <- rbinom(size, 1, plogis(data$x + data$z))
  data$y <- data$x + data$z + data$drug * (1 + slope * data$z) + rnorm(size)
  data
}

tested <- function(data, selection = "test", formula = y ~ x, ...) {
  cit(formula, data, "drug", nuisance = "crossfit", selection = selection, repeats = 1, ...)
}

test_that("a confounder that modifies the effect is named, and fakes no subgroup", {
  data <- modified_by_z()
  for (selection in c("test", "evidence")) {
    fit <- tested(data, selection, confounders = ~ w + z)
    overlap <- core_grow(fit_data(fit), seq_len(4000), integer(), 0.05, fit$settings$control)
    expect_lt(overlap$tree$p.value[1], 1e-4)
    expect_gt(glance(fit)$p.value, 0.01)
    expect_match(printed(fit), "The effect seems to vary with z (p < 0.001)", fixed = TRUE)
  }
})

test_that("so is one that only a formula or a ready propensity knows", {
  data <- modified_by_z()
  found <- function(...) {
    fit <- tested(data, ...)
    expect_gt(glance(fit)$p.value, 0.01)
    fit$heterogeneity$modifiers$names
  }
  expect_identical(found(propensity = ~ x + z, outcome = ~ drug * (x + z)), "z")
  expect_identical(found(propensity = ~ x + poly(z, 2), outcome = ~ drug * x), "poly(z, 2)")
  expect_identical(found(propensity = plogis(data$x + data$z)), "")
})

test_that("a function of the split variables is no confounder", {
  data <- modified_by_z(0, 500)
  fit <- tested(data, formula = y ~ x + z, outcome = ~ drug * I(x > 0), confounders = ~ I(z^2))
  expect_length(search_confounders(fit$study), 0)
})

test_that("the search is the same where no confounder modifies the effect", {
  data <- transform(modified_by_z(0, 2000), y = y + drug * (x > 0))
  fit <- tested(data, confounders = ~ w + z)
  overlap <- core_grow(fit_data(fit), seq_len(2000), integer(), 0.05, fit$settings$control)
  expect_null(fit$heterogeneity$modifiers)
  expect_identical(fit$tree$p.value, overlap$tree$p.value)
})

test_that("the search's scores give the estimand's effect at each value of a split variable", {
  set.seed(1)
  data <- data.frame(x = rbinom(6000, 1, 0.5), z = rbinom(6000, 1, 0.5))
  data$drug <- rbinom(6000, 1, ifelse(data$z == data$x, 0.1, 0.9))
  data$y <- data$drug * (4 * data$z - 2) + rnorm(6000)
  truths <- list(ATE = c(0, 0), ATT = c(1.6, -1.6), ATC = c(-1.6, 1.6))
  for (estimand in names(truths)) {
    fit <- tested(data, confounders = ~z, estimand = estimand)
    expect_identical(glance(fit)$subgroups, length(unique(truths[[estimand]])))
    sums <- rowsum(do.call(cbind, search_scores(fit)), data$x)
    expect_lt(max(abs(sums[, 1] / sums[, 2] - truths[[estimand]])), 0.25)
  }
})

test_that("they do so for every pair of several arms, whatever the selection", {
  set.seed(1)
  data <- data.frame(x = rbinom(9000, 1, 0.5), z = rbinom(9000, 1, 0.5))
  chances <- rbind(c(0.15, 0.15, 0.7), c(0.5, 0.3, 0.2))[1 + (data$z == data$x), ]
  arm <- rowSums(runif(9000) > t(apply(chances, 1, cumsum)))
  data$drug <- factor(letters[arm + 1])
  data$y <- (arm == 1) * (4 * data$z - 2) + rnorm(9000)
  tilts <- list(ATE = rep(1, 9000), ATT = chances[, 3], ATO = 1 / rowSums(1 / chances))
  for (estimand in names(tilts)) {
    fit <- tested(
      data, "none",
      confounders = ~z, estimand = estimand, treated = if (estimand == "ATT") "c"
    )
    truth <- rowsum(tilts[[estimand]] * cbind(4 * data$z - 2, 1), data$x)
    searched <- searched_data(fit)
    for (versus in c(0L, 2L)) {
      scores <- search_scores(fit, c(arm = 1L, versus = versus), searched)
      sums <- rowsum(do.call(cbind, scores), data$x)
      expect_lt(max(abs(sums[, 1] / sums[, 2] - truth[, 1] / truth[, 2])), 0.25)
    }
  }
})
