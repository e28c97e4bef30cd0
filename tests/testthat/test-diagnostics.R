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
