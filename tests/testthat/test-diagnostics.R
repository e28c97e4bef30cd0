data <- patients()

test_that("diagnostics are those of each leaf's own propensity model", {
  diagnostics <- cit_diagnostics(grow(data, y ~ smoker, propensity = ~ age + score, clip = 0.3))
  rows <- data[data$smoker == "yes", ]
  treated <- rows$drug == 1
  e <- fitted(glm(drug ~ age + score, binomial, rows))
  weight <- 1 / pmin(pmax(ifelse(treated, e, 1 - e), 0.3), 0.7)
  difference <- function(w) {
    means <- tapply(w * rows$score, treated, sum) / tapply(w, treated, sum)
    diff(means) / sqrt(mean(tapply(rows$score, treated, spread)))
  }
  expected <- c(
    node = 3, n_treated = sum(treated), n_control = sum(!treated), propensity_min = min(e),
    propensity_max = max(e), clipped = mean(e < 0.3 | e > 0.7),
    ess_treated = sum(weight[treated])^2 / sum(weight[treated]^2)
  )
  expect_equal(unlist(diagnostics$subgroups[2, names(expected)]), expected, tolerance = 1e-6)
  balance <- subset(diagnostics$balance, node == 3 & covariate == "score")
  expect_equal(c(balance$before, balance$after), c(difference(weight^0), difference(weight)),
    tolerance = 1e-6, ignore_attr = TRUE
  )
})

test_that("the g-formula gets the same checks, and an honest fit those of its held-out rows", {
  by_estimator <- lapply(c("g", "ipw"), function(estimator) {
    cit_diagnostics(grow(data, y ~ smoker, confounders = ~., estimator = estimator))
  })
  expect_equal(by_estimator[[1]], by_estimator[[2]])
  honest <- modern_fit(data, honest = 0.5)
  expect_identical(cit_diagnostics(honest)$subgroups$n_treated, subgroups(honest)$n_treated)
})

test_that("balance is measured on the values seen", {
  data$score[1:400] <- NA
  data$stage[301:500] <- NA
  balance <- cit_diagnostics(grow(data, maxdepth = 0))$balance
  difference <- function(x) {
    arm <- data$drug[!is.na(x)]
    x <- x[!is.na(x)]
    unname(diff(tapply(x, arm, mean)) / sqrt(mean(tapply(x, arm, spread))))
  }
  expect_equal(
    balance$before[match(c("score", "stage = late", "score missing"), balance$covariate)],
    c(difference(data$score), difference(data$stage == "late"), difference(is.na(data$score))),
    ignore_attr = TRUE
  )
})

test_that("overlap is poor where many rows weigh as few", {
  propensity <- replace(rep(0.5, 600), which(data$drug == 1)[1:2], 0.002)
  fit <- quietly(modern_fit(data, propensity = propensity, maxdepth = 0, clip = 0))
  checks <- cit_diagnostics(fit)
  weight <- 1 / propensity[data$drug == 1]
  expect_equal(checks$subgroups$ess_treated, sum(weight)^2 / sum(weight^2))
  expect_match(printed(checks), "Overlap is poor in node 1")
  expect_false(cit_diagnostics(grow(data, maxdepth = 0))$subgroups$poor_overlap)
})

test_that("weights() has each estimand's weights, in the data's rows", {
  data$y[3] <- NA
  e <- unname(fitted(glm(drug ~ score, binomial, data[-3, ])))
  tilts <- list(ATE = 1, ATT = e, ATC = 1 - e, ATO = e * (1 - e))
  for (estimand in names(tilts)) {
    fit <- grow(data, y ~ score, maxdepth = 0, estimand = estimand, na.action = na.exclude)
    expected <- tilts[[estimand]] / ifelse(data$drug[-3] == 1, e, 1 - e)
    expect_equal(weights(fit), append(expected, NA, 2), tolerance = 1e-6)
  }
})
