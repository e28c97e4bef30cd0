every_estimand <- c("ATE", "ATT", "ATC", "ATO")

data <- patients(2400, "binomial")
data$survey <- runif(2400, 0.5, 2)
data$ward <- sample(60, 2400, TRUE)
e <- plogis(0.45 * data$score)
g <- cbind(plogis(0.2 * data$score - 0.5), plogis(0.3 * data$score + 0.3))

designs <- expand.grid(
  estimand = every_estimand, scale = c("difference", "ratio"), weighted = c(FALSE, TRUE),
  clustered = c(FALSE, TRUE), stringsAsFactors = FALSE
)

given <- function(design, formula, ...) {
  do.call(cit, list(
    formula, data, "drug",
    nuisance = "crossfit", propensity = e, outcome = g, estimand = design$estimand,
    scale = design$scale, weights = if (design$weighted) data$survey,
    cluster = if (design$clustered) data$ward, maxdepth = 1, ...
  ))
}

scores_of <- function(design, estimand = design$estimand) {
  slow_scores(data, e, g, estimand, if (design$weighted) data$survey else 1)
}

test_that("effects, standard errors and covariances equal the slow formulas", {
  for (design in split(designs, seq_len(nrow(designs)))) {
    fit <- given(design, y ~ smoker, selection = "none")
    leaves <- lapply(split(scores_of(design), data$smoker), slow_effect, design$scale)
    influence <- sapply(1:2, function(leaf) {
      replace(numeric(2400), as.integer(data$smoker) == leaf, leaves[[leaf]]$influence)
    })
    if (design$clustered) influence <- rowsum(influence, data$ward) * sqrt(60 / 59)
    expect_equal(unname(coef(fit)), unname(sapply(leaves, `[[`, "effect")))
    expect_equal(unname(vcov(fit)), crossprod(influence))
    expect_equal(subgroups(fit)$std.error, sqrt(colSums(influence^2)))
  }
})

test_that("the search finds the slow formula's best split, of a number and of a factor", {
  cuts <- lapply(25:86, function(cut) data$age < cut)
  subsets <- lapply(levels(data$stage), function(level) data$stage == level)
  for (design in split(designs, seq_len(nrow(designs)))[c(2, 7, 12, 13, 20, 22, 25, 31)]) {
    best <- function(splits, estimand, pooled) {
      max(sapply(splits, function(left) {
        cluster <- if (design$clustered) data$ward
        slow_ratio_statistic(scores_of(design, estimand), design$scale, left, pooled, cluster)
      }))
    }
    statistic <- function(...) given(design, ...)$frame$statistic[1]
    expect_equal(statistic(y ~ age, selection = "none"), best(cuts, design$estimand, FALSE))
    expect_equal(statistic(y ~ stage, selection = "none"), best(subsets, design$estimand, FALSE))
    expect_equal(statistic(y ~ age, selection = "test"), best(cuts, "ATO", TRUE))
  }
})

test_that("without adjustment, effects agree with survey::svyglm()", {
  skip_if_not_installed("survey")
  design <- survey::svydesign(~ward, weights = ~survey, data = data)
  for (estimand in every_estimand) {
    for (scale in c("difference", "ratio")) {
      fit <- cit(y ~ 1, data, "drug", estimand = estimand, scale = scale, weights = survey,
        cluster = ward
      )
      family <- if (scale == "ratio") quasipoisson() else gaussian()
      peer <- coef(summary(survey::svyglm(y ~ drug, design, family = family)))["drug", 1:2]
      ours <- c(fit$frame$yval, fit$frame$se)
      if (scale == "ratio") ours <- c(log(ours[1]), ours[2] / ours[1])
      expect_equal(ours, unname(peer), tolerance = 1e-5)
      expect_lt(fit$frame$df, 60)
    }
  }
})

test_that("whole-number weights give the models and effects of repeated rows", {
  for (family in every_family) {
    rows <- patients(900, family)
    times <- rep(1:3, 300)
    fit <- function(data, ...) grow(data, y ~ smoker, confounders = ~score, family = family, ...)
    repeated <- quietly(fit(rows[rep(1:900, times), ]))
    expect_equal(coef(fit(rows, weights = times)), coef(repeated), tolerance = 1e-6)
  }
})

test_that("equal weights change nothing, and neither does their scale", {
  for (nuisance in c("node", "root", "child", "crossfit")) {
    fit <- function(...) {
      set.seed(1)
      cit(y ~ stage + smoker, data, "drug", nuisance = nuisance, maxdepth = 2, ...)
    }
    expect_same_tree(fit(weights = 1000 * data$survey), fit(weights = data$survey), 1e-6)
    if (nuisance != "crossfit") expect_same_tree(fit(weights = rep(3, 2400)), fit(), 1e-6)
  }
})

test_that("swapping the arms inverts a ratio, and turns the ATT into the ATC", {
  fit <- function(...) grow(data[1:6], scale = "ratio", ...)
  swapped <- fit(estimand = "ATC", treated = 0)
  expect_equal(coef(swapped), 1 / coef(fit(estimand = "ATT")), tolerance = 1e-6)
  expect_equal(swapped$frame$statistic, fit(estimand = "ATT")$frame$statistic, tolerance = 1e-6)
})

test_that("a ratio's interval is on the log scale, and siblings are compared by their ratio", {
  set.seed(1)
  fit <- modern_fit(data[1:6], scale = "ratio", honest = 0.5, maxdepth = 1)
  table <- subgroups(fit)
  margin <- qt(0.975, table$df) * table$std.error / table$estimate
  expect_equal(log(table$conf.high), log(table$estimate) + margin)
  expect_equal(table$estimate, table$mean_treated / table$mean_control)
  expect_equal(summary(fit)$pairwise$estimate, table$estimate[1] / table$estimate[2])
  draws <- attr(confint(fit, method = "bootstrap", R = 3), "draws")
  expect_equal(draws[, "2 / 3"], draws[, "2"] / draws[, "3"])
})

test_that("a constant ratio gives no subgroup on its own scale, though the differences vary", {
  set.seed(1)
  rows <- data.frame(x = runif(6000), drug = 0:1)
  rows$y <- rbinom(6000, 1, 0.4 * rows$x * (1 + rows$drug))
  expect_identical(nrow(modern_fit(rows, scale = "ratio", alpha = 0.01)$frame), 1L)
  expect_gt(nrow(modern_fit(rows, alpha = 0.01)$frame), 1)
})

test_that("an arm without events gives a finite statistic, and no ratio's interval", {
  for (arm in 0:1) {
    rows <- transform(data[1:6], y = y * (drug != arm | smoker == "no"))
    fit <- quietly(grow(rows, y ~ smoker, scale = "ratio", nuisance = "root"))
    expect_true(is.finite(fit$frame$statistic[1]))
    leaf <- subgroups(fit)[2, ]
    expect_identical(c(leaf$estimate, leaf$conf.low), c(if (arm == 1) 0 else NA, NA_real_))
    expect_match(leaf$caution, "no events")
  }
})

test_that("every option runs with every nuisance and selection, or is refused by the table", {
  skip_if_not_installed("ranger")
  rows <- data[1:600, ]
  options <- list(
    estimand = list(estimand = "ATT"), ratio = list(scale = "ratio"),
    weights = list(weights = rows$survey), cluster = list(cluster = rows$ward)
  )
  methods <- list(
    child = list(nuisance = "child"), root = list(nuisance = "root", selection = "test"),
    forest = list(selection = "forest", trees = 10), crossfit = list(nuisance = "crossfit"),
    ipw = list(estimator = "ipw"), g = list(estimator = "g")
  )
  refused <- c("ipw", "g", "cluster child", "ratio forest")
  for (option in names(options)) {
    for (method in names(methods)) {
      fit <- function() {
        do.call(cit, c(list(y ~ I(age >= 60), rows, "drug"), options[[option]], methods[[method]]))
      }
      if (any(c(method, paste(option, method)) %in% refused)) {
        expect_error(fit(), "cannot be used with.*Use ", class = "causalit_error_unsupported")
      } else {
        expect_gt(prune(fit(), cp = 0)$frame$statistic[1], 4)
      }
    }
  }
  expect_refusal(grow(patients(), scale = "ratio"), "has negative values")
  expect_refusal(grow(patients(), repeats = 2), "`repeats`")
})

test_that("with models in each child, a statistic is that of two separate analyses", {
  fit <- function(data, ...) {
    grow(data, ..., confounders = ~score, estimand = "ATT", weights = survey)
  }
  apart <- sapply(split(data, data$smoker), function(rows) unlist(fit(rows, y ~ 1)$frame[3:4]))
  expect_equal(
    fit(data, y ~ smoker, nuisance = "child")$frame$statistic[1],
    unname(diff(apart["yval", ])^2 / sum(apart["se", ]^2)), tolerance = 1e-6
  )
})
