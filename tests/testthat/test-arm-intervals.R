three_drugs <- function(extra = 1.5, size = 1500) {
  set.seed(1)
  data <- data.frame(
    x = rnorm(size), sex = sample(0:1, size, TRUE), drug = sample(c("A", "B", "C"), size, TRUE)
  )
  data$y <- 4 + data$x + rnorm(size) + extra * data$sex * (data$drug == "C")
  data
}

tested_fit <- function(data, ...) cit(y ~ ., data, "drug", selection = "test", ...)

fit <- tested_fit(three_drugs(0.7), maxdepth = 1)

test_that("coef(), vcov() and confint() have a term for each leaf and contrast", {
  table <- subgroups(fit, contrasts = "pairwise")
  names <- paste0(rep(2:3, each = 3), ": ", c("B - A", "C - A", "C - B"))
  expect_identical(coef(fit, contrasts = "pairwise"), setNames(table$estimate, names))
  expect_named(coef(fit), names[-c(3, 6)])
  limits <- confint(fit, contrasts = "pairwise")
  expect_identical(limits[, 2], setNames(table$conf.high, names))
  expect_identical(confint(fit, c("3", "2: C - A")), limits[c(4, 5, 2), ])
  expect_refusal(confint(fit, "2: C - B"), "`parm`")

  covariance <- vcov(fit)
  expect_equal(unname(diag(covariance)), subgroups(fit)$std.error^2)
  expect_equal(sum(covariance[1:2, 1:2] * c(1, -1, -1, 1)), table$std.error[3]^2)
  expect_true(all(covariance[1:2, 3:4] == 0))
})

test_that("contrasts in different leaves covary through their clusters", {
  data <- transform(three_drugs(), ward = 1:50)
  data$y <- data$y + (data$drug != "A") * rnorm(50)[data$ward]
  clustered <- cit(y ~ sex, data, "drug", cluster = "ward", selection = "none")
  covariance <- vcov(clustered)
  expect_gt(cov2cor(covariance)["2: B - A", "3: C - A"], 0.3)
  first <- fit_effects(clustered, details = TRUE)$estimates$covariance
  expect_equal(unname(covariance[c(1, 3), c(1, 3)]), first, tolerance = 0.01)
})

test_that("the contrast that chose a split is adjusted most, whichever arm is the reference", {
  widening <- function(fit) {
    width <- function(...) {
      limits <- confint(fit, 3, contrasts = "pairwise", ...)
      limits[, 2] - limits[, 1]
    }
    width() / width(adjust = FALSE)
  }
  chosen <- paste0("3: ", fit$frame$split_arm[1], " - ", fit$frame$split_versus[1])
  expect_identical(names(which.max(widening(fit))), chosen)
  reversed <- tested_fit(three_drugs(0.7), maxdepth = 1, reference = "C")
  expect_equal(unname(confint(reversed, "3: A - C")[1, ]), -rev(c(confint(fit, "3: C - A"))))
})

test_that("simultaneous intervals share the error among the table's rows", {
  expect_identical(subgroups(fit, simultaneous = TRUE), subgroups(fit, level = 1 - (1 - 0.95) / 4))
  expect_equal(confint(fit, 2, simultaneous = TRUE), confint(fit, 2, level = 0.975))
})

test_that("the bootstrap draws every contrast together", {
  plain <- cit(y ~ sex, three_drugs(), "drug", selection = "test")
  limits <- confint(plain, method = "bootstrap", R = 40, contrasts = "pairwise")
  draws <- attr(limits, "draws")
  expect_equal(draws[, "3: C - B"], draws[, "3: C - A"] - draws[, "3: B - A"])
  expect_equal(draws[, "2 - 3: C - A"], draws[, "2: C - A"] - draws[, "3: C - A"])
  expect_equal(colMeans(draws)[1:6], coef(plain, contrasts = "pairwise"), tolerance = 0.1)
  expect_identical(attr(limits, "kind"), "exploratory")
  expect_refusal(confint(plain, method = "bootstrap", adjust = TRUE), "cannot allow for the search")
})

test_that("a caution names its arm, and spares the other contrasts", {
  data <- three_drugs(0)
  data <- data[data$drug != "B" | cumsum(data$drug == "B") <= 12, ]
  table <- subgroups(grow(data, y ~ 1), contrasts = "pairwise")
  expect_match(table$caution[c(1, 3)], "only 12 \"B\" rows")
  expect_identical(table$caution[2], NA_character_)
})

test_that("stability says which comparison chose each split, kept or not", {
  stability <- cit_stability(tested_fit(three_drugs()), R = 3)
  first <- stability$splits[stability$splits$node == 1, ]
  expect_identical(first$arm == "C" | first$versus == "C", rep(TRUE, 3))
  none <- cit_stability(tested_fit(three_drugs(0), alpha = 1e-6), R = 3)
  expect_identical(none$root_only, 1)
  expect_equal(sum(none$variables$first), 1)
})

test_that("an honest fit compares its leaves in each contrast", {
  equality <- summary(tested_fit(three_drugs(), honest = 0.5, maxdepth = 1))$equality
  expect_identical(equality$arm, c("B", "C"))
  expect_lt(equality$p.value[2], 1e-6)
})
