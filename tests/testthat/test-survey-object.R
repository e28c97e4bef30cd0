skip_if_not_installed("survey")
utils::data("nhanes", "api", package = "survey", envir = environment())

schools <- function(data) {
  cbind(data, y = data$api00, drug = as.integer(data$meals > 50), x = data$ell, z = data$mobility)
}
people <- transform(nhanes, y = HI_CHOL, drug = RIAGENDR - 1, x = race, z = agecat)
people <- people[seq(1, 8591, 4), ]
examined <- survey::svydesign(~SDMVPSU,
  strata = ~SDMVSTRA, weights = ~WTMEC2YR, data = people, nest = TRUE
)
one_stage <- survey::svydesign(~dnum, weights = ~pw, fpc = ~fpc, data = schools(apiclus1))
totals <- c("(Intercept)" = 6194, stypeH = 755, stypeM = 1018)
calibrated <- survey::calibrate(one_stage, ~stype, totals)
designs <- list(
  examined, subset(examined, agecat != "(0,19]"), survey::as.svrepdesign(examined),
  survey::svydesign(~1, strata = ~stype, weights = ~pw, fpc = ~fpc, data = schools(apistrat)),
  survey::svydesign(~ dnum + snum, fpc = ~ fpc1 + fpc2, data = schools(apiclus2)),
  one_stage, calibrated, subset(calibrated, stype != "H"), survey::as.svrepdesign(one_stage),
  survey::calibrate(survey::as.svrepdesign(one_stage, mse = TRUE), ~stype, totals)
)

# The survey package's mean of a fit's scores in a domain of its rows.
domain_mean <- function(fit, design, inside = TRUE) {
  rows <- fit$study$rows$kept
  design$variables$score <- replace(numeric(nrow(design)), rows, augment(fit)$.score)
  domain <- design[seq_len(nrow(design)) %in% rows[inside], ]
  estimate <- survey::svymean(~score, domain)
  c(coef(estimate), survey::SE(estimate), max(1, survey::degf(domain)))
}

reported <- function(table, row) unlist(table[row, c("estimate", "std.error", "df")])

test_that("standard errors and degrees of freedom are the survey package's, on the same scores", {
  for (design in designs[1:3]) {
    fit <- quietly(grow(design, y ~ x + z, maxdepth = 0))
    expect_equal(reported(subgroups(fit), 1), domain_mean(fit, design), ignore_attr = TRUE)
  }
})

test_that("small arms and finite populations only ever widen the survey package's interval", {
  for (design in designs[-(1:3)]) {
    fit <- quietly(grow(design, y ~ x + z, maxdepth = 0))
    ours <- reported(subgroups(fit), 1)
    theirs <- domain_mean(fit, design)
    expect_equal(ours[[1]], theirs[[1]])
    expect_true(ours[[2]] > theirs[[2]] && ours[[2]] < 2 * theirs[[2]] && ours[[3]] <= theirs[[3]])
  }
})

test_that("so are those of leaves, of the nodes above them and of planned subgroups", {
  for (design in designs[c(1, 3)]) {
    fit <- quietly(grow(design, y ~ x + z, nuisance = "root", maxdepth = 1))
    table <- subgroups(fit)
    for (leaf in 1:2) {
      expected <- domain_mean(fit, design, fit$where == leaf + 1)
      expect_equal(reported(table, leaf), expected, ignore_attr = TRUE)
    }
    expect_equal(sqrt(diag(vcov(fit))), table$std.error, ignore_attr = TRUE)
    root <- prune(fit, nsplit = 0)
    expect_equal(glance(fit)$std.error, domain_mean(root, design)[[2]])
    white <- people$race[fit$study$rows$kept] == 2
    expect_equal(
      reported(subgroups(fit, by = ~ I(x == 2)), 2), domain_mean(root, design, white),
      ignore_attr = TRUE, tolerance = 1e-6
    )
  }
})

test_that("a design, its replicate weights and its arguments give the same search", {
  search <- function(data, ...) {
    grow(data, y ~ z, nuisance = "root", maxdepth = 1, ...)$frame$statistic[1]
  }
  expected <- quietly(search(people, weights = WTMEC2YR, cluster = SDMVPSU, strata = SDMVSTRA))
  expect_equal(quietly(search(examined)), expected)
  expect_equal(quietly(search(designs[[3]])), expected, tolerance = 0.1)
})

test_that("`.` leaves out the design's columns, and the fit keeps none of its data", {
  design <- examined[, c("y", "drug", "x", "SDMVPSU", "SDMVSTRA", "WTMEC2YR")]
  fit <- quietly(grow(design, maxdepth = 0))
  expect_identical(names(fit$study$covariates), "x")
  expect_identical(ncol(fit$study$survey$design$variables), 0L)
  expect_match(printed(fit), "31 clusters of SDMVPSU in 15 strata of SDMVSTRA")
  expect_equal(quietly(cit_refit(fit, design, independent = FALSE))$frame, fit$frame)
  expect_length(predict(fit, design), nrow(people))
})

test_that("what would lose the design is refused", {
  fit <- quietly(grow(examined, y ~ x, maxdepth = 0))
  expect_refusal(grow(examined, y ~ x, weights = WTMEC2YR), "Leave out `weights`")
  expect_refusal(cit_refit(fit, people), "must be one too")
  expect_refusal(confint(fit, method = "bootstrap"), "as.svrepdesign")
  lonely <- survey::svydesign(~SDMVPSU,
    strata = ~SDMVSTRA, weights = ~WTMEC2YR, nest = TRUE,
    data = subset(people, SDMVSTRA > 75 | SDMVPSU == 1)
  )
  expect_refusal(quietly(grow(lonely, y ~ x)), "only one PSU")
})
