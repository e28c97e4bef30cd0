data <- kinds_table()
fit <- fit_kind("plain", data)

test_that("the robustness value and the bounds are those of the formula", {
  for (estimand in c("ATE", "ATT", "ATC", "ATO")) {
    fit <- fit_kind("plain", data, estimand = estimand, weights = "weight")
    e <- fit$predictions$propensity[, 2]
    a <- data$drug
    w <- data$weight
    tilt <- list(ATE = 1, ATT = e, ATC = 1 - e, ATO = e * (1 - e))[[estimand]]
    mass <- list(ATE = 1 + 0 * a, ATT = a, ATC = 1 - a, ATO = (a - e)^2)[[estimand]]
    residual <- data$y - fit$predictions$outcome[cbind(seq_along(a), a + 1)]
    alpha <- tilt * (a / e - (1 - a) / (1 - e))
    spread <- vapply(list(TRUE, fit$where == 2, fit$where == 3), function(rows) {
      sqrt(sum((w * residual^2)[rows]) * sum((w * alpha^2)[rows])) / sum((w * mass)[rows])
    }, 0)
    spread <- c(spread, spread[2] + spread[3])
    effect <- c(fit$frame$yval, -diff(unname(coef(fit))))
    found <- cit_sensitivity(fit, strength = c(treatment = 0.2, outcome = 0.1))
    share <- tidy(found)$robustness
    expect_identical(tidy(found)$type, c("overall", "subgroup", "subgroup", "difference"))
    expect_equal(share / sqrt(1 - share) * spread, abs(effect))
    expect_equal(found$bounds$bound.low, effect - sqrt(0.1 * 0.2 / 0.8) * spread)
  }
})

test_that("no confounder leaves the fit's intervals, and the limit's value brings one to 0", {
  found <- cit_sensitivity(fit, strength = 0)
  expect_equal(found$bounds$conf.low[2:3], subgroups(fit)$conf.low)
  expect_equal(found$bounds$conf.high, found$effects$conf.high)
  expect_identical(found$effects$robustness.limit[2], 0)
  share <- found$effects$robustness.limit[1]
  expect_equal(cit_sensitivity(fit, strength = share)$bounds$conf.low[1], 0)
  honest <- fit_kind("honest", data)
  pair <- summary(honest)$pairwise
  expect_equal(
    cit_sensitivity(honest)$effects$conf.high[4],
    pair$estimate + qt(0.975, pair$df) * pair$std.error
  )
})

test_that("a ratio is as robust as the difference, and its bounds reach 1 there", {
  overall <- function(...) cit_sensitivity(fit_kind("ratio", data, maxdepth = 0, ...))$effects
  share <- overall()$robustness
  expect_equal(share, overall(scale = "difference")$robustness)
  ratios <- fit_kind("ratio", data)
  expect_equal(cit_sensitivity(ratios, strength = share)$bounds$bound.low[1], 1)
  extreme <- cit_sensitivity(ratios, strength = 0.9)
  expect_identical(extreme$bounds$bound.high[1], Inf)
  expect_match(printed(extreme), "to infinity")
})

test_that("a benchmark measures what a covariate explains, in learners and in formulas", {
  set.seed(2)
  big <- data.frame(x = rnorm(4000), z = factor(sample(3, 4000, TRUE)), noise = rnorm(4000))
  big$A <- rbinom(4000, 1, plogis(0.6 * big$x))
  big$Y <- 0.5 * big$x + 0.5 * (big$z == 3) + rnorm(4000)
  models <- list(list(), list(propensity = ~., outcome = ~ A * (poly(x, 2) + z + noise)))
  for (model in models) {
    fit <- do.call(
      cit, c(list(Y ~ ., big, "A", nuisance = "crossfit"), model, maxdepth = 0, repeats = 1)
    )
    state <- .Random.seed
    found <- cit_sensitivity(fit, list("x", "z", "noise", all = c("x", "z", "noise")))$confounders
    expect_identical(.Random.seed, state)
    expect_equal(found$outcome[1], 0.25 * 0.92, tolerance = 0.2)
    expect_lt(abs(found$outcome[2] - 0.25 * 2 / 9), 0.02)
    expect_lt(abs(found$treatment[1] - (1 - 4 / (2 + 2 * exp(0.18)))), 0.03)
    expect_lt(found$equivalent[3], 0.01)
    expect_gt(found$outcome[4], found$outcome[1])
  }
})

test_that("planned subgroups and several arms have their rows", {
  found <- tidy(cit_sensitivity(fit, by = ~ stage + ward, data = data))
  planned <- subgroups(fit, by = ~ stage + ward, data = data)
  expect_equal(found$estimate[found$type == "subgroup"], planned$estimate)
  expect_identical(sum(found$type == "difference"), 4L)
  arms <- fit_kind("arms", data)
  found <- cit_sensitivity(arms, "age", contrasts = "pairwise")
  expect_setequal(
    found$effects$estimate[found$effects$type == "subgroup"], coef(arms, contrasts = "pairwise")
  )
  expect_match(plotted_words(found), "As strong as age")
  expect_match(printed(found), "overall effect of c vs b")
})

test_that("what cannot be bounded is refused", {
  expect_refusal(cit_sensitivity(fit, "ages"), "Did you mean `age`?")
  expect_refusal(cit_sensitivity(fit, 0.1), "`benchmark` must be")
  expect_refusal(cit_sensitivity(fit, strength = 5), "`strength` must be")
  expect_refusal(cit_sensitivity(fit, data = data), "serves only `by`")
  ready <- fit_kind("plain", data, propensity = plogis(0.4 * data$age))
  expect_refusal(cit_sensitivity(ready, "age"), "ready predictions")
  expect_refusal(cit_sensitivity(fit_kind("trial", data)), "randomised trial")
})
