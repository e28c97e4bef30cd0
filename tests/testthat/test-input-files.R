skip_if_not_installed("survival")

set.seed(1)
trial <- data.frame(
  USUBJID = sprintf("S%03d", 1:300), AGE = round(rnorm(300, 60, 9)),
  BMI = round(rnorm(300, 26, 4), 1), A = rep(0:1, 150), FL = sample(c("Y", ""), 300, TRUE),
  AVAL = rexp(300), CNSR = sample(0:2, 300, TRUE, c(0.6, 0.3, 0.1)), Y = rnorm(300)
)
trial$DTHFL <- ifelse(trial$CNSR == 0, "Y", "")

root <- function(formula, data = trial, ..., treatment = "A") {
  force(data)
  set.seed(2)
  cit(formula, data, treatment, ..., selection = "none", maxdepth = 0, repeats = 1)
}
risk <- function(...) root(..., horizon = 1)$frame$yval
expected <- risk(Surv(AVAL, CNSR == 0) ~ AGE)

test_that("a blank flag is FALSE in a comparison", {
  for (data in list(trial, transform(trial, DTHFL = factor(DTHFL), FL = factor(FL)))) {
    expect_equal(risk(Surv(AVAL, DTHFL == "Y") ~ AGE, data), expected)
    expect_equal(risk(Surv(AVAL, ifelse(DTHFL != "", 1, 0)) ~ AGE, data), expected)
    expect_equal(nobs(root(DTHFL == "Y" ~ I(FL == "Y"), data, na.action = na.omit)), 300)
    expect_warning(fit <- root(Y ~ FL, data), "write I(FL == \"Y\")", fixed = TRUE)
    expect_equal(subgroups(fit, by = ~ I(FL == "Y"))$n, as.vector(table(trial$FL)))
  }
  fit <- grow(transform(trial, y = Y + 3 * A * (FL == "Y")), y ~ I(FL == "Y"), "A")
  expect_equal(predict(fit, trial[2, ]), predict(fit)[2], ignore_attr = TRUE)
  trial$FL[1:9] <- "N"
  expect_warning(root(Y ~ I(FL == "Y"), trial), "third value")
})

test_that("the advice on a status or a time leads to the right number", {
  for (status in alist(CNSR, 1 - CNSR, factor(CNSR))) {
    expect_refusal(risk(eval(bquote(Surv(AVAL, .(status)) ~ AGE))), "Surv(time, CNSR == 0)")
  }
  expect_refusal(quietly(risk(Surv(AVAL, DTHFL) ~ AGE)), "DTHFL %in% \"Y\"")
  expect_refusal(risk(Surv(AVAL, AGE) ~ BMI), "offset(log(time))")
  trial$DTHFL[trial$DTHFL == ""] <- NA
  expect_warning(risk(Surv(AVAL, DTHFL == "Y") ~ AGE, trial), "%in%")
  expect_equal(risk(Surv(AVAL, DTHFL %in% "Y") ~ AGE, trial), expected)
  trial$AVAL <- factor(trial$AVAL)
  expect_refusal(risk(Surv(AVAL, CNSR == 0) ~ AGE, trial), "as.numeric(as.character(x))")
  expect_equal(risk(Surv(as.numeric(as.character(AVAL)), CNSR == 0) ~ AGE, trial), expected)
  expect_refusal(risk(Surv(.Date(AGE), CNSR == 0) ~ BMI), "is a date")
})

test_that("times that are missing by the outcome are named, and others are not", {
  lacking <- function(rows) transform(trial, AVAL = replace(AVAL, rows, NA))
  formula <- Surv(AVAL, CNSR == 0) ~ AGE
  expect_warning(risk(formula, lacking(trial$CNSR > 0)), "that are censored")
  expect_warning(risk(formula, lacking(trial$CNSR == 0 & trial$AGE > 65)), "with an event")
  expect_no_warning(risk(formula, lacking(trial$AGE > 65)))
})

test_that("people who repeat are named, with or without their identifier", {
  stacked <- rbind(cbind(trial, PARAMCD = "OS"), transform(trial, PARAMCD = "PFS", Y = rnorm(300)))
  expect_warning(root(Y ~ AGE, stacked), "300 values of `USUBJID`.*`PARAMCD`")
  expect_warning(root(Y ~ AGE + BMI, stacked[c("Y", "A", "AGE", "BMI")]), "people seem to repeat")
  expect_warning(root(Y ~ AGE, stacked[1:360, ]), "people seem to repeat")
  expect_warning(root(Y ~ PARAMCD, stacked), "people seem to repeat")
  crossover <- transform(stacked, A = ifelse(PARAMCD == "OS", A, 1 - A))
  expect_warning(root(Y ~ AGE, crossover), "people seem to repeat")
  expect_equal(root(Y ~ AGE, stacked, subset = PARAMCD == "OS")$frame, root(Y ~ AGE)$frame)
  expect_no_warning(root(Y ~ AGE, stacked, cluster = USUBJID))
  expect_no_warning(root(Y ~ AGE + BMI, transform(trial, site = rep(1:50, each = 6))))
  expect_no_warning(root(Y ~ cut(AGE, 9), transform(trial, A = rbinom(300, 1, AGE / 100))))
})

test_that("someone who was never assigned is not an arm", {
  for (word in c("Screen Failure", "SCRNFAIL", "Not Assigned", "Not Treated")) {
    trial$TRT01A <- rep(c("Placebo", "Xdrug", word), 100)
    expect_refusal(root(Y ~ AGE, trial, treatment = "TRT01A"), word)
    expect_equal(nobs(root(Y ~ AGE, trial, treatment = "TRT01A", subset = TRT01A != word)), 200)
  }
})

test_that("an outcome may come from a helper that finds its own columns", {
  adam <- function() eval.parent(quote(survival::Surv(AVAL, CNSR == 0)))
  fit <- root(adam() ~ ., trial[c("AVAL", "CNSR", "A", "AGE")], horizon = 1)
  expect_equal(fit$frame$yval, expected)
  expect_identical(fit$study$outcome$name, "adam()")
  expect_equal(nobs(quietly(cit_refit(fit, trial[1:200, ], independent = FALSE))), 200)
  name <- "AGE"
  expect_equal(risk(Surv(get("AVAL"), CNSR == 0) ~ get(name)), expected)
  expect_named(root(get("Y") ~ ., trial[c("Y", "A", "AGE")])$study$covariates, "AGE")
})

test_that("ready predictions may be columns, and must be for the right arms", {
  set.seed(3)
  data <- transform(data.frame(x = rnorm(600), z = rnorm(600)), ps = plogis(x), m0 = x, m1 = x + 2)
  data$A <- rbinom(600, 1, data$ps)
  data$Y <- data$x + 2 * data$A + rnorm(600)
  ready <- function(...) root(Y ~ . - x, data, ..., nuisance = "crossfit")
  fit <- ready(propensity = ps, outcome = cbind(m0, m1))
  expect_named(fit$study$covariates, "z")
  expect_equal(fit$study$models$propensity$predictions[, 2], data$ps)
  expect_identical(ready(propensity = "ps", outcome = c("m0", "m1"))$frame, fit$frame)
  expect_refusal(ready(outcome = Y), "left of `formula`")
  expect_refusal(ready(propensity = absent), "`propensity` could not be evaluated")
  expect_warning(ready(propensity = 1 - ps, outcome = cbind(m0, m1)), "chance of \"1\"")
  expect_warning(ready(propensity = ps, outcome = cbind(x + 2, x)), "`outcome` fit the data")
  chances <- proportions(exp(outer(data$x, c(-0.7, 0.7, 0))), 1)
  data$A <- letters[1 + rowSums(runif(600) > t(apply(chances, 1, cumsum)))]
  expect_no_warning(root(Y ~ z, data, propensity = chances))
  expect_warning(root(Y ~ z, data, propensity = chances[, c(2, 1, 3)]), "\"a\" and \"b\" swapped")
})

test_that("faults of a design are named as the design's", {
  skip_if_not_installed("survey")
  design <- survey::svydesign(~1, weights = ~w, data = transform(trial, w = 2))
  calibrated <- function(...) survey::calibrate(design, ~BMI, c(600, 600 * 28), ...)
  expect_refusal(root(Y ~ AGE, calibrated()), "calfun = \"raking\"")
  expect_equal(nobs(root(Y ~ AGE, calibrated(calfun = "raking"))), 300)
  expect_refusal(root(Y ~ AGE, subset(design, AGE > 200)), "no rows in its domain")
  expect_refusal(root(Y ~ AGE, subset(calibrated(), AGE > 200)), "no rows in its domain")
  expect_refusal(root(Y ~ AGE, list(trial, trial)), "several imputations")
  imputed <- structure(list(designs = list(design, design)), class = "svyimputationList")
  expect_refusal(root(Y ~ AGE, imputed), "its `designs`")
})

test_that("spaces around a value make no other category", {
  trial$arm <- c("Placebo", "Xdrug")[trial$A + 1]
  trial$arm[1:2] <- c(" Placebo ", "Xdrug ")
  expect_equal(root(Y ~ AGE, trial, treatment = "arm")$frame, root(Y ~ AGE)$frame)
})
