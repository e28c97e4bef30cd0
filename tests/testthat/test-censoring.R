test_that("without censoring before the horizon, the fit is that of the plain outcome", {
  data <- followed(censoring = 1e-9)
  data$status[data$time > 150] <- 0
  for (measure in c("risk", "rmst")) {
    data$y <- if (measure == "risk") data$time <= 100 else pmin(data$time, 100)
    for (nuisance in c("node", "crossfit")) {
      set.seed(1)
      plain <- grow(data, y ~ age + score, maxdepth = 1, nuisance = nuisance, repeats = 1)
      set.seed(1)
      fit <- fit_followed(data, ~ age + score, maxdepth = 1, measure = measure, nuisance = nuisance)
      expect_same_tree(fit, plain)
    }
  }
})

test_that("without covariates the arms' means are survfit()'s, with ties, zeros and weights", {
  exact <- followed()
  tied <- transform(exact, time = 20 * floor(time / 20))
  weighted <- transform(exact, w = 1 + (score > 0))
  for (data in list(exact, tied, weighted)) {
    expected <- kaplan_meier(data, rmean = 100)
    weighting <- if (!is.null(data[["w"]])) list(weights = "w")
    means <- function(...) arm_means(do.call(fit_followed, c(list(data, ~1, ...), weighting)))
    expect_equal(means(), 1 - expected$surv)
    expect_equal(means(measure = "rmst"), unname(expected$table[, "rmean"]))
  }
  greenwood <- sqrt(sum(kaplan_meier(exact)$std.err^2))
  expect_equal(fit_followed(exact, ~1)$frame$se, greenwood, tolerance = 0.02)
})

test_that("without covariates the incidence of each cause is Aalen and Johansen's", {
  exact <- followed(causes = 2)
  for (data in list(exact, transform(exact, time = 20 * ceiling(time / 20)))) {
    expected <- kaplan_meier(data)$pstate
    expect_equal(arm_means(fit_followed(data, ~1, event = "relapse")), expected[, 2])
    expect_equal(arm_means(fit_followed(data, ~1, event = "death")), expected[, 3])
  }
})

test_that("the colon trial's effects are near Kaplan and Meier's", {
  skip_if_not_installed("survival")
  deaths <- subset(survival::colon, etype == 2 & rx != "Lev")
  deaths$drug <- deaths$rx == "Lev+5FU"
  covariates <- ~ sex + age + obstruct + perfor + adhere + nodes + differ + extent + surg
  set.seed(1)
  for (nuisance in c("node", "crossfit")) {
    effect <- function(...) coef(fit_followed(deaths, covariates, 1826, nuisance = nuisance, ...))
    expect_lt(abs(effect() + 0.108), 0.03)
    expect_lt(abs(effect(measure = "rmst") - 111), 35)
  }
})

test_that("either model alone removes the bias of censoring that follows the prognosis", {
  data <- followed(20000, censoring = 0.3)
  truth <- tapply(attr(data, "true_time") <= 100, data$drug, mean)
  error <- function(...) {
    fit <- fit_followed(data, ...)
    max(abs(tapply(working_study(fit)$y, data$drug, mean) - truth))
  }
  expect_gt(error(~age), 0.025)
  expect_lt(error(~age, censoring = ~ drug + score), 0.01)
  expect_lt(error(~ age + score, censoring = ~1), 0.01)
})

test_that("the pseudo-outcome is the defining formula's, summed over every censoring time", {
  study <- fit_followed(followed(400), ~1)$study
  time <- pmin(study$follow_up$time, 100)
  event <- study$follow_up$status == 1 & study$follow_up$time <= 100
  expected <- numeric(400)
  for (rows in split(1:400, study$arm)) {
    product_limit <- function(ended) {
      at <- sort(time[rows][ended[rows]])
      stepfun(at, cumprod(c(1, 1 - 1 / vapply(at, function(t) sum(time[rows] >= t), 0))))
    }
    uncensored <- product_limit(is.na(study$y))
    alive <- product_limit(event)
    risk_after <- function(u) 1 - alive(100) / alive(u)
    u <- knots(uncensored)
    lost <- risk_after(u) * diff(c(1, 1 / uncensored(u)))
    own <- ifelse(is.na(study$y[rows]), risk_after(time[rows]), event[rows])
    integral <- c(0, cumsum(lost))[findInterval(time[rows], u) + 1]
    expected[rows] <- own / uncensored(time[rows]) - integral
  }
  completed <- complete_outcomes(study, list(control = cit_control(repeats = 1)), list(1:400))
  expect_lt(max(abs(completed$y - expected)), 0.03)
})

test_that("the recommended call and the bare call find the subgroup", {
  data <- followed(2500)
  for (measure in c("risk", "rmst")) {
    fit <- fit_followed(
      data,
      measure = measure, nuisance = "crossfit", selection = "test", maxdepth = 1
    )
    expect_identical(fit$frame$var[1], "age")
    expect_lt(abs(fit$frame$cut[1] - 60), 3)
  }
  bare <- cit(survival::Surv(time, status) ~ ., data, "drug", horizon = 100)
  expect_identical(bare$frame$var[1], "age")
})

test_that("every option gives nearly the effect that it gives on the uncensored times", {
  data <- followed(3000)
  data$y <- attr(data, "true_time") <= 100
  options <- list(
    list(estimator = "ipw"), list(estimator = "g"), list(estimand = "ATT"), list(estimand = "ATC"),
    list(estimand = "ATO"), list(scale = "ratio"), list(weights = 1 + 4 * (data$age >= 60)),
    list(cluster = rep(1:100, 30)), list(honest = 0.5), list(repeats = 2),
    list(nuisance = "crossfit")
  )
  for (option in options) {
    fit <- do.call(fit_followed, c(list(data, ~ age + score), option))
    option$repeats <- NULL
    plain <- do.call(grow, c(list(data, y ~ age + score, maxdepth = 0), option))
    expect_lt(abs(fit$frame$yval - plain$frame$yval), 2 * fit$frame$se)
    expect_equal(fit$frame$se, 1.3 * plain$frame$se, tolerance = 0.25)
  }
})

test_that("the bootstrap, stability and refits model the censoring afresh", {
  fit <- fit_followed(followed(800), maxdepth = 1, minbucket = 200)
  draws <- attr(confint(fit, method = "bootstrap", R = 40), "draws")[, 1:2]
  expect_lt(max(abs(colMeans(draws) - coef(fit)) / fit$frame$se[-1]), 0.75)
  expect_equal(unname(apply(draws, 2, sd)) / fit$frame$se[-1], c(1, 1), tolerance = 0.35)
  stability <- cit_stability(fit, R = 5)$variables
  expect_identical(stability$variable[1], "age")
  other <- followed(3000, seed = 2)
  refit <- cit_refit(fit, other)
  expect_identical(
    sum(subgroups(refit)$censored_treated), with(other, sum(drug & !status & time < 100))
  )
  expect_lt(max(abs(coef(refit) - c(0, -0.45))), 0.12)
})

test_that("one part's outcomes do not reach another's, and threads change nothing", {
  study <- fit_followed(followed(5000))$study
  complete <- function(study, threads) {
    set.seed(1)
    parts <- list(1:500, 501:5000)
    complete_outcomes(study, list(control = cit_control(threads = threads, repeats = 1)), parts)$y
  }
  expected <- complete(study, 1)
  expect_identical(complete(study, 2), expected)
  study$follow_up$time[1:500] <- 0.9 * study$follow_up$time[1:500]
  changed <- complete(study, 1)
  expect_identical(changed[-(1:500)], expected[-(1:500)])
  expect_false(identical(changed[1:500], expected[1:500]))
})

test_that("awkward cohorts give an effect near that of their uncensored times", {
  data <- followed(1000)
  true_time <- attr(data, "true_time")
  noise <- matrix(rnorm(50000), 1000)
  noise[sample(50000, 5000)] <- NA
  whole_arm <- data
  whole_arm[data$drug == 0, c("time", "status")] <- list(true_time[data$drug == 0], 1L)
  once <- transform(data, time = replace(true_time, 1, 0), status = c(0, rep(1, 999)))
  cohorts <- list(
    cbind(data, noise), whole_arm, once, transform(data, time = 25 * ceiling(time / 25))
  )
  expected <- grow(cbind(data, y = true_time <= 100), y ~ age + score, maxdepth = 0)$frame$yval
  for (cohort in cohorts) {
    fit <- fit_followed(cohort, nuisance = "crossfit")
    expect_lt(abs(fit$frame$yval - expected), 0.05)
    expect_lt(max(abs(working_study(fit)$y)), 21)
  }
  for (events in 1:2) {
    rare <- transform(data, status = replace(0 * status, which(time < 50)[seq_len(events)], 1))
    expect_lt(max(abs(arm_means(quietly(fit_followed(rare))))), 0.02)
  }
})

test_that("subgroups count each arm's events and censored rows, and warn where few are left", {
  data <- followed(1500, censoring = 0.3)
  fit <- fit_followed(data, maxdepth = 1, minbucket = 400)
  leaves <- subgroups(fit)
  count <- function(chosen) as.vector(tapply(chosen, fit$where, sum))
  for (arm in c("control", "treated")) {
    in_arm <- data$drug == (arm == "treated")
    expect_equal(leaves[[paste0("events_", arm)]], count(in_arm & data$status & data$time <= 100))
    expect_equal(leaves[[paste0("censored_", arm)]], count(in_arm & !data$status & data$time < 100))
  }
  expect_true(all(is.na(leaves$caution)))
  caution <- function(horizon) subgroups(quietly(fit_followed(data, horizon = horizon)))$caution
  late <- sort(data$time[data$drug == 0], decreasing = TRUE)[4]
  expect_match(caution(late), "under observation at the horizon .*4 in the control arm")
  expect_match(caution(0.2), "arm has (no|only .) event")
})

test_that("late entrants who cannot reach the horizon give a caution", {
  data <- followed(2000, censoring = 0.1)
  data$entry <- runif(2000, 0, 300)
  closing <- 330 - data$entry
  data <- transform(data, status = status * (time <= closing), time = pmin(time, closing))
  expect_match(subgroups(fit_followed(data))$caution, "almost no chance of being followed")
  expect_identical(subgroups(fit_followed(data, horizon = 35))$caution, NA_character_)
})

test_that("a hazard is learnt from part of an arm only where it has endings to spare", {
  study <- list(arm = rep(0:1, 40000), treatment = list(levels = 0:1))
  ended <- study$arm == 0 | seq_along(study$arm) <= 2000
  learnt <- enough_rows(study, seq_along(ended), ended)
  expect_equal(as.vector(tapply(learnt, study$arm, mean)), c(1 / 3, 1), tolerance = 0.01)
})
