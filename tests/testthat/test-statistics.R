formulas <- list(propensity = ~ age + score, outcome = ~ drug * (age + score))

root_data <- function(data, family, ...) {
  fit_data(grow(data,
    family = family, propensity = formulas$propensity, outcome = formulas$outcome,
    clip = 0.3, maxdepth = 0, ...
  ))
}

# The core's statistic at each cut alone, and the largest from one sweep along them all.
expect_sweep <- function(core, order, cuts, expected, tolerance) {
  sweep <- function(first, last) core_sweep(core, order, first, last, cit_control())
  expect_equal(mapply(sweep, cuts, cuts), expected, tolerance = tolerance)
  expect_equal(sapply(cuts, sweep, first = cuts[1]), cummax(expected), tolerance = tolerance)
}

for (family in every_family) {
  for (estimator in every_estimator) {
    data <- patients(300, family)
    by_score <- order(data$score)
    left_of <- function(cut) seq_len(300) %in% by_score[seq_len(cut)]

    test_that(paste("swept", family, estimator, "statistics equal the paper's formulas"), {
      skip_if_not_installed("sandwich")
      models <- slow_models(data, formulas, family, clip = 0.3)
      cuts <- 30:70
      expected <- sapply(cuts, function(cut) slow_statistic(models, estimator, left_of(cut)))
      expect_sweep(root_data(data, family, estimator = estimator), by_score, cuts, expected, 1e-6)
    })

    test_that(paste("child", family, estimator, "statistics equal those from refitting glm()"), {
      skip_if_not_installed("sandwich")
      cuts <- 140:155
      expected <- sapply(cuts, function(cut) {
        slow_child_statistic(data, formulas, family, 0.3, estimator, left_of(cut))
      })
      core <- root_data(data, family, estimator = estimator, nuisance = "child")
      expect_sweep(core, by_score, cuts, expected, 1e-6)
    })
  }
}

test_that("child fits score a factor's subsets and the validation rows by refitting too", {
  data <- patients(1200)
  fit <- prune(cp = 0, cit(y ~ stage, data, "drug",
    propensity = formulas$propensity, outcome = formulas$outcome, nuisance = "child",
    validation = 601:1200, maxdepth = 1
  ))
  slow <- function(rows) {
    slow_child_statistic(data[rows, ], formulas, "gaussian", 0.01, "dr", fit$where[rows] == 2)
  }
  expect_equal(fit$frame$statistic[1], slow(1:600), tolerance = 1e-6)
  expect_equal(fit$frame$validation_statistic[1], slow(601:1200), tolerance = 1e-6)
})

test_that("a model that allows no heterogeneity gives no split on rounding error", {
  fit <- grow(patients(), estimator = "g", outcome = ~ drug + age + score)
  expect_equal(nrow(fit$frame), 1)
})

test_that("a node with too few rows for the model uses the root's fit, and records that", {
  data <- patients()
  data$rare <- seq_len(600) %in% which(data$age > 80)[1:20]
  fit <- grow(data, y ~ rare, confounders = ~., minbucket = 10)
  once <- grow(data, y ~ rare, confounders = ~., minbucket = 10, nuisance = "root")
  expect_identical(fit$frame$outcome_fallback, c(FALSE, FALSE, TRUE))
  expect_false(any(once$frame$outcome_fallback))

  g <- function(nuisance) {
    coef(
      grow(data, y ~ rare, estimator = "g", confounders = ~., minbucket = 10, nuisance = nuisance)
    )
  }
  expect_equal(g("node")[["3"]], g("root")[["3"]])
})

test_that("weighting takes the propensity as known in a node that cannot determine its model", {
  set.seed(1)
  data <- patients(1000)
  data$site <- factor(rep_len(1:20, 1000))
  held_out <- 601:1000
  # Among the validation rows, the group that is split a second time has only 12 people.
  data$group <- c(rep(0:1, 300), rep(1:0, c(12, 388)))
  data$half <- rep_len(c(0, 0, 1, 1), 1000)
  data$drug[601:612] <- rep(0:1, 6)
  data$y <- rnorm(1000) + 20 * data$drug * data$group * (1 + data$half)
  propensity <- glm(drug ~ site, binomial, data[held_out, ])
  small <- data[601:612, ]
  e <- fitted(propensity)[1:12]
  scores <- split(with(small, y * (drug / e - (1 - drug) / (1 - e))), small$half)
  expected <- diff(sapply(scores, mean))^2 / sum(sapply(scores, spread) / 6)
  for (nuisance in c("node", "child")) {
    fit <- cit(y ~ group + half, data, "drug", "ipw",
      propensity = ~site, nuisance = nuisance, validation = held_out, minarm = 1, maxdepth = 2
    )
    frame <- prune(fit, cp = 0)$frame
    found <- frame$validation_statistic[frame$n - frame$n_build == 12]
    expect_equal(found, unname(expected), tolerance = 1e-6)
  }
})
