scale_data <- function(n = 900) {
  set.seed(1)
  data <- data.frame(x = rnorm(n), g = sample(c("a", "b", "c"), n, TRUE), drug = rbinom(n, 1, 0.5))
  data$y <- rbinom(n, 1, plogis(-1 + 2.5 * data$drug * (data$x > 0)))
  data
}

fit_plain <- function(formula, data, ..., treatment = "drug") {
  set.seed(1)
  cit(formula, data, treatment, nuisance = "root", selection = "test", ...)
}

test_that("an odds ratio and its standard error are those of a logistic regression", {
  data <- scale_data()
  fit <- fit_plain(y ~ g, data, propensity = ~ g, outcome = ~ drug * g, maxdepth = 0)
  table <- subgroups(fit, by = ~g, scale = "odds")
  model <- summary(glm(y ~ 0 + g + g:drug, binomial, data))$coefficients[4:6, ]
  expect_equal(log(table$estimate), unname(model[, 1]), tolerance = 1e-5)
  expect_equal(tidy(table)$std.error, unname(model[, 2]), tolerance = 1e-3)
  expect_identical(tidy(table)$scale[1], "log odds ratio")
  apart <- sum((model[, 1] - weighted.mean(model[, 1], model[, 2]^-2))^2 / model[, 2]^2)
  expect_equal(table$p.interaction[1], pchisq(apart, 2, lower.tail = FALSE), tolerance = 0.03)
  expect_match(plotted_words(table), "Odds ratio (log axis)", fixed = TRUE)
})

test_that("another scale gives what a fit on that scale gives, and its intervals are plain", {
  data <- scale_data()
  fits <- lapply(c("difference", "ratio"), function(s) fit_plain(y ~ x + g, data, scale = s))
  columns <- c("estimate", "conf.low", "conf.high", "p.interaction")
  planned <- function(fit, ...) as.list(subgroups(fit, by = ~g, ...))[columns]
  expect_equal(planned(fits[[1]], scale = "ratio"), planned(fits[[2]]))
  expect_equal(planned(fits[[2]], scale = "difference"), planned(fits[[1]]))
  table <- subgroups(fits[[1]], scale = "ratio")
  expect_equal(table$estimate, table$mean_treated / table$mean_control)
  expect_identical(unique(table$intervals), "exploratory")
  expect_identical(subgroups(fits[[1]], scale = "difference"), subgroups(fits[[1]]))
  expect_equal(tidy(fits[[1]], scale = "ratio", exponentiate = TRUE)$conf.low, table$conf.low)
  expect_equal(summary(fits[[1]], scale = "ratio")$subgroups$conf.low, table$conf.low)
  expect_match(plotted_words(fits[[1]], "effects", scale = "odds"), "are about differences")
  expect_output(print(fits[[1]], scale = "odds"), "exploratory")
})

test_that("an arm with only events, or none, has no interval for its odds ratio", {
  data <- within(scale_data(), y[drug == 1 & g != "c"] <- (g == "a")[drug == 1 & g != "c"])
  table <- quietly(subgroups(fit_plain(y ~ x + g, data, maxdepth = 0), by = ~g, scale = "odds"))
  expect_identical(is.na(table$conf.low), c(TRUE, TRUE, FALSE))
  expect_match(table$caution[1:2], "no (non-)?events")
})

test_that("hazard ratios are coxph()'s", {
  skip_if_not_installed("survival")
  colon <- subset(survival::colon, etype == 2)
  cox <- function(data, ...) {
    survival::coxph(
      survival::Surv(pmin(time, 1826), status * (time <= 1826)) ~ I(rx != "Obs"), data, ...
    )
  }
  fit <- fit_plain(
    survival::Surv(time, status) ~ sex + age, colon,
    treatment = "rx", horizon = 1826, propensity = rep(1 / 3, 3), maxdepth = 0, repeats = 1
  )
  table <- tidy(fit, by = ~sex, scale = "hazard")
  for (i in seq_len(nrow(table))) {
    model <- cox(
      subset(colon, sex == table$level[i] & rx %in% c("Obs", table$arm[i])), robust = TRUE
    )
    expect_equal(c(table$estimate[i], table$std.error[i]^2), unname(c(coef(model), vcov(model))))
  }

  two <- transform(subset(colon, rx != "Lev"), rx = droplevels(rx), site = id %% 40)
  fit <- fit_plain(
    survival::Surv(time, status) ~ sex + age + node4, two,
    treatment = "rx", horizon = 1826, estimand = "ATT", cluster = "site", maxdepth = 0, repeats = 1
  )
  two$w <- weights(fit)
  model <- survival::coxph(
    survival::Surv(pmin(time, 1826), status * (time <= 1826)) ~ rx, two,
    weights = w, cluster = site
  )
  table <- tidy(fit, scale = "hazard")
  expect_equal(table$estimate, unname(coef(model)), tolerance = 1e-6)
  expect_equal(table$std.error^2, c(vcov(model)) * 40 / 39, tolerance = 1e-4)
  expect_match(plotted_words(fit, "survival", scale = "hazard"), "Hazard ratio 0.")
  expect_match(plotted_words(fit, "survival"), "percentage points.*Number at risk Lev.5FU Obs")
})

test_that("`per` multiplies means and differences, and leaves ratios", {
  fit <- fit_plain(y ~ x + g, scale_data())
  columns <- c("mean_treated", "mean_control", "estimate", "std.error", "conf.low", "conf.high")
  expect_equal(subgroups(fit, per = 100)[columns], 100 * subgroups(fit)[columns])
  expect_equal(
    subgroups(fit, scale = "odds", per = 100)$conf.low, subgroups(fit, scale = "odds")$conf.low
  )
  planned <- function(...) tidy(subgroups(fit, by = ~g, ...), conf.level = 0.8)[columns]
  expect_equal(planned(per = 1000), 1000 * planned())
  expect_match(plotted_words(fit, per = 100), "Risk difference in percentage points")
  expect_match(plotted_words(subgroups(fit, by = ~g, per = 1000)), "Risk difference per 1,000")
})

test_that("the interval of a number needed to treat may pass through infinity", {
  effects <- list(estimate = c(-5, 2), conf.low = c(-10, -1), conf.high = c(-2, 5))
  expect_identical(nnt_texts(nnt_columns(effects, 100)), c(
    "20 for one fewer (10 to 50)", "50 for one more (20 to infinity, to 100 for one fewer)"
  ))
  fit <- fit_plain(y ~ x + g, scale_data())
  table <- subgroups(fit, nnt = TRUE)
  expect_equal(table$nnt, 1 / abs(table$estimate))
  expect_equal(subgroups(fit, per = 100, nnt = TRUE)$nnt.low, table$nnt.low)
  narrow <- tidy(subgroups(fit, by = ~g, nnt = TRUE), conf.level = 0.5)
  expect_equal(narrow$nnt.high, 1 / narrow$conf.low)
  expect_output(print(fit, nnt = TRUE), "node 3: +2 for one more")
})

test_that("a scale that has no meaning is refused", {
  data <- scale_data(200)
  expect_refusal(fit_plain(y ~ x, data, scale = "odds"), "merely because the risks do")
  expect_refusal(fit_plain(y ~ x, data, scale = "HR"), "never grown on hazard ratios")
  fit <- fit_plain(x ~ g, data)
  expect_refusal(subgroups(fit, scale = "odds"), "needs a fit of risks")
  expect_refusal(subgroups(fit, scale = "ratio"), "negative values")
  expect_refusal(subgroups(fit, scale = "hazard"), "Surv")
  expect_refusal(subgroups(fit, per = 100), "serves risks and rates")
  expect_refusal(subgroups(fit_plain(y ~ x, data), scale = "odds", nnt = TRUE), "risk difference")
  expect_refusal(subgroups(cit(y ~ x, data, "drug", "ipw"), scale = "odds"), "variance")
  expect_refusal(plot(fit, "overlap", scale = "ratio"), "no effect")
  expect_warning(glance(fit, scale = "odds"), "ignores `scale`")
})

test_that("a trial's output does not speak of confounding", {
  data <- kinds_table(300)
  data$age[1:5] <- NA
  text <- function(...) {
    fit <- fit_kind("ratio", data, ...)
    paste(c(printed(fit), printed(summary(fit)), plotted_words(fit)), collapse = " ")
  }
  expect_match(text(), "E-values.*confounder")
  expect_no_match(text(propensity = 0.5), "onfound|E-value|e.value")
})
