formulas <- list(propensity = ~ age + score, outcome = ~ drug * (age + score))

two_groups <- function(data, ...) {
  grow(data, y ~ smoker, propensity = formulas$propensity, outcome = formulas$outcome, ...)
}

# The sandwich of the model's score equations stacked on those of the two groups' effects, with
# numerical derivatives.
stacked_covariance <- function(data, estimator, family) {
  role <- if (estimator == "ipw") "propensity" else "outcome"
  response <- if (estimator == "ipw") "drug" else "y"
  if (estimator == "ipw") family <- "binomial"
  model <- exact_glm(reformulate(labels(terms(formulas[[role]])), response), family, data)
  groups <- model.matrix(~ 0 + smoker, data)
  mean_of <- function(beta, rows) {
    drop(model$family$linkinv(model.matrix(formulas[[role]], rows) %*% beta))
  }
  score_of <- function(beta) {
    if (estimator == "ipw") {
      data$y / (mean_of(beta, data) - 1 + data$drug)
    } else {
      mean_of(beta, transform(data, drug = 1)) - mean_of(beta, transform(data, drug = 0))
    }
  }
  equations <- function(theta) {
    beta <- theta[-(1:2)]
    cbind(
      groups * outer(score_of(beta), theta[1:2], `-`),
      model.matrix(model) * (data[[response]] - mean_of(beta, data))
    )
  }
  theta <- c(tapply(score_of(coef(model)), data$smoker, mean), coef(model))
  bread <- solve(sapply(seq_along(theta), function(j) {
    step <- 1e-6 * (seq_along(theta) == j)
    colSums(equations(theta + step) - equations(theta - step)) / 2e-6
  }))
  (bread %*% crossprod(equations(theta)) %*% t(bread))[1:2, 1:2]
}

for (family in every_family) {
  data <- patients(500, family)

  test_that(paste(family, "effects are mean scores under each node's own models"), {
    for (estimator in every_estimator) {
      expected <- sapply(split(data, data$smoker), function(rows) {
        mean(slow_models(rows, formulas, family, 0.01)$scores[[estimator]])
      })
      fit <- two_groups(data, estimator = estimator, family = family)
      expect_equal(unname(coef(fit)), unname(expected), tolerance = 1e-7)
      expect_equal(fit$frame$mean_treated - fit$frame$mean_control, fit$frame$yval)
    }
  })

  test_that(paste(family, "doubly robust standard errors are those of a mean score"), {
    scores <- split(slow_models(data, formulas, family, 0.01)$scores$dr, data$smoker)
    expected <- sqrt(sapply(scores, spread) / lengths(scores))
    fit <- two_groups(data, family = family, nuisance = "root")
    expect_equal(subgroups(fit)$std.error, unname(expected), tolerance = 1e-7)
  })

  test_that(paste(family, "ipw and g covariances are those of stacked estimating equations"), {
    for (estimator in c("ipw", "g")) {
      fit <- two_groups(data, estimator = estimator, family = family, nuisance = "root")
      expected <- stacked_covariance(data, estimator, family)
      expect_equal(vcov(fit), expected, tolerance = 1e-5, ignore_attr = TRUE)
    }
  })
}

test_that("a leaf with its own fit has the standard error of an analysis of its rows alone", {
  data <- patients()
  for (estimator in every_estimator) {
    alone <- two_groups(data[data$smoker == "yes", ], estimator = estimator)
    expect_equal(two_groups(data, estimator = estimator)$frame["3", "se"], alone$frame$se,
      tolerance = 1e-6
    )
  }
})

test_that("subgroups(), coef() and confint() agree", {
  fit <- two_groups(patients())
  table <- subgroups(fit, level = 0.9)
  expect_equal(coef(fit), setNames(table$estimate, table$node))
  expect_equal(table$conf.high, table$estimate + qt(0.95, table$df) * table$std.error)
  expect_equal(confint(fit, level = 0.9), as.matrix(table[9:10]), ignore_attr = TRUE)
  expect_identical(dimnames(confint(fit, 3)), list("3", c("2.5 %", "97.5 %")))
  expect_refusal(confint(fit, 7), "`parm`")
})
