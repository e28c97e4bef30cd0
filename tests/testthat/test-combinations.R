skip_if_not_installed("survival")
skip_if_not_installed("survey")

people <- transform(
  several_arms(600, extra = 3),
  id = 1:600, stratum = rep(1:20, 30), unit = rep(1:3, each = 200), firm = sample(60, 600, TRUE),
  year = sample(50, 600, TRUE), weight = runif(600, 1, 2), lost = rexp(600, 0.05),
  event = rexp(600, 0.08 * exp(2.5 * (drug == "c") * (marker > 0)))
)
people <- transform(people, stop = pmin(event, lost), died = event < lost, high = y > 1)
visits <- survival::survSplit(people, cut = 1.5, end = "stop", event = "died", start = "start")
visits$age <- visits$age + rnorm(nrow(visits), sd = visits$start / 3)
visits$drug[visits$start > 0 & visits$id %% 10 == 0] <- "a"
as_survey <- function(data) {
  survey::svydesign(~unit, strata = ~stratum, weights = ~weight, data = data, nest = TRUE)
}
combine <- function(formula, data, ...) {
  set.seed(1)
  suppressWarnings(classes = "causalit_warning", cit(
    formula, data, "drug", ...,
    nuisance = "crossfit", selection = "test", repeats = 1, folds = 2, maxdepth = 1
  ))
}

test_that("several arms combine with designs, censoring, visits and ratios in every output", {
  fits <- list(
    adjusted = combine(
      high ~ age + marker, people,
      weights = weight, strata = stratum, cluster = unit, scale = "ratio"
    ),
    adjusted = combine(
      Surv(stop, died) ~ age + marker, people,
      horizon = 3, cluster = ~ firm + year
    ),
    adjusted = combine(
      Surv(start, stop, died) ~ age + marker, as_survey(visits),
      horizon = 3, id = id, strategy = "sustained", estimand = "ATT", treated = "c"
    ),
    honest = combine(y ~ age + marker, survey::as.svrepdesign(as_survey(people)), honest = 0.4)
  )
  captions <- c(adjusted = "Intervals allow for the search", honest = "Intervals are honest")
  for (i in seq_along(fits)) {
    fit <- fits[[i]]
    table <- subgroups(fit)
    expect_identical(fit$frame$var[1], "marker")
    expect_identical(glance(fit)$intervals, names(fits)[i])
    expect_match(everywhere(fit), captions[[names(fits)[i]]])
    expect_equal(unname(confint(fit)), cbind(table$conf.low, table$conf.high))
    expect_equal(unname(sqrt(diag(vcov(fit)))), table$std.error)
    expect_equal(c(t(predict(fit, data.frame(marker = c(-2, 2))))), table$estimate)
    expect_identical(augment(fit)$.fitted_c, predict(fit)[, 2])
    expect_identical(cit_diagnostics(fit)$subgroups$n_treated, table$n_treated)
    expect_match(everywhere(prune(fit, nsplit = 0)), "not searched for")
  }
  expect_match(printed(fits[[2]]), "Status: ")
  expect_match(printed(summary(fits[[3]], adjust = FALSE)), "Intervals are exploratory")
  expect_match(printed(quietly(confint(fits[[2]], method = "bootstrap", R = 2))), "exploratory")
  expect_refusal(confint(fits[[3]], method = "bootstrap"), "survey design")
})

test_that("what does not combine with several arms or two-way clusters says why", {
  expect_refusal(cit(y ~ age, people, "drug", "ipw"), "for two arms only")
  expect_refusal(cit(y ~ age, people, "drug", selection = "forest"), "one effect in each row")
  expect_refusal(cit(y ~ age, people, "drug", nuisance = "child"), "every pair of arms")
  expect_refusal(combine(y ~ age, people, outcome = learner_additive()), "for one contrast")
  expect_refusal(combine(y ~ age, people, propensity = learner_additive()), "for one contrast")
  expect_refusal(combine(y ~ age, people, cluster = ~ firm + year, honest = 0.5), "both kinds")
  expect_refusal(combine(y ~ age, people, cluster = ~ firm + year, strata = stratum), "two kinds")
})
