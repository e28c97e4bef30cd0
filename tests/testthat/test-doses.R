data <- dose_table(more = 0.5)
fit <- fit_dose(data)

test_that("a bent curve that everyone shares makes no subgroups, though their slopes differ", {
  for (selection in c("evidence", "test")) {
    shared <- fit_dose(dose_table(), selection = selection)
    expect_identical(nrow(shared$frame), 1L)
  }
  planned <- subgroups(shared, by = ~ I(x1 > 0))
  expect_gt(diff(planned$estimate), 4 * max(planned$std.error))
  expect_gt(planned$p.interaction[1], 0.01)
})

test_that("a subgroup with another slope is found, and the slopes are ratios of residuals", {
  expect_identical(fit$frame$var[1], "x2")
  expect_identical(glance(fit)$intervals, "adjusted")
  dose <- data$mg - fit$predictions$propensity[, 1]
  y <- data$y - fit$predictions$outcome[, "mean"]
  table <- subgroups(fit)
  for (i in seq_len(nrow(table))) {
    own <- lm(y ~ 0 + dose, subset = predict(fit, type = "node") == table$node[i])
    jackknife <- sqrt(sum(dfbeta(own)^2))
    expect_equal(table$estimate[i], unname(coef(own)))
    expect_equal(table$std.error[i], jackknife, tolerance = 0.005)
  }
})

test_that("a subgroup whose curve bends more is not divided again by what moves the dose", {
  steeper <- dose_table(4000)
  steeper$y <- steeper$y + 0.6 * steeper$mg^2 * (steeper$x2 > 0)
  expect_identical(fit_dose(steeper)$frame$var, c("x2", "<leaf>", "<leaf>"))
})

test_that("a few extreme doses do not hide a subgroup", {
  extreme <- transform(data, mg = replace(mg, 1:3, c(40, 60, 90)))
  extreme$y[1:3] <- c(30, 0, 10)
  expect_identical(quietly(fit_dose(extreme))$frame$var[1], "x2")
})

test_that("a straight response agrees with lm(), in any unit of dose", {
  straight <- transform(
    data, y = 0.5 * mg + x1 + rnorm(nrow(data)), mg = mg + rnorm(nrow(data)) / 9
  )
  linear <- coef(summary(lm(y ~ mg + x1, straight)))["mg", ]
  expect_lt(abs(glance(fit_dose(straight))$estimate - linear[1]), linear[2] / 2)
  small <- fit_dose(transform(data, mg = mg * 2^40))
  expect_equal(small$frame$cut, fit$frame$cut)
  expect_equal(subgroups(small)$conf.low * 2^40, subgroups(fit)$conf.low, tolerance = 1e-3)
})

test_that("the curves follow the truth over the doses received", {
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  curves <- plot(prune(fit, nsplit = 1), "dose")
  for (own in split(curves, curves$node)) {
    truth <- 0.3 * own$dose^2 + 0.5 * own$dose * (own$node == 3)
    expect_lt(max(abs(own$estimate - truth) / own$std.error), 4)
    expect_identical(own$apart, own$dose == 0)
  }
})

test_that("nothing that is shown of a dose speaks of treated rows", {
  text <- c(
    printed(fit), printed(summary(fit)), printed(subgroups(fit, by = ~ I(x1 > 0))),
    printed(cit_diagnostics(fit)), plotted_words(fit), plotted_words(fit, "balance"),
    printed(cit_evidence(fit)), names(tidy(fit))
  )
  expect_no_match(paste(text, collapse = " "), "[Tt]reated|[Cc]ontrol|\\barms?\\b|ATE|ropensit")
  expect_match(paste(text, collapse = " "), "average slope")
  expect_equal(model.frame(fit)$mg, data$mg)
  expect_false(anyNA(augment(fit, data)$.score))
})

test_that("a dose that cannot show an effect names the cause", {
  expect_refusal(fit_dose(transform(data, mg = 5)), "`mg` is the same in every row")
  expect_refusal(fit_dose(transform(data, mg = mg > 1), treated = TRUE), "a dose has none")
  expect_refusal(fit_dose(transform(data, mg = letters[site %% 3 + 1])), "must be numbers")
  expect_refusal(fit_dose(transform(data, mg = exp(x1))), "`x1` determines the dose")
  expect_warning(determined <- fit_dose(transform(data, mg = x1 + x2)), "nearly determine the dose")
  expect_match(determined$frame$caution[1], "nearly determine")
  expect_refusal(cit(y ~ x1, data, "mg"), "dose = TRUE")
  fixed <- fit_dose(transform(data, mg = ifelse(x2 > 1, 2, mg)))
  planned <- subgroups(fixed, by = ~ I(x2 > 1))
  expect_identical(is.na(planned$estimate), c(FALSE, TRUE))
  expect_match(planned$caution[2], "same in every row")
})

test_that("what needs arms is refused with the reason", {
  for (wrong in list(
    list(selection = "validation"), list(estimand = "ATO"), list(propensity = ~x1),
    list(clip = 0.1), list(nuisance = "root")
  )) {
    expect_refusal(do.call(fit_dose, c(list(data), wrong)), "cannot be used with")
  }
  expect_refusal(weights(fit), "cannot be used with a dose")
  expect_refusal(bal.tab.cit(fit), "cannot be used with a dose")
  expect_refusal(plot(fit, "overlap"), "cannot be used with a dose")
  expect_refusal(cit_policy(fit, "higher"), "cannot be used with a dose")
})
