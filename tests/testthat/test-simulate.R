test_that("the continuous design is the paper's", {
  set.seed(1)
  simulation <- cit_simulate(50000, effect = 1.5)
  data <- simulation$data
  models <- simulation$models$true
  expect_equal(cor(data$X1, data$X6), 0.3, tolerance = 0.05)
  expect_equal(unname(coef(glm(update(models$propensity, A ~ .), binomial, data))),
    c(0, 0.6, -0.6, 0.6),
    tolerance = 0.05
  )
  expect_equal(unname(coef(lm(update(models$outcome, Y ~ .), data))), c(2, 2, 2, 1, 1, 1.5),
    tolerance = 0.02
  )
  expect_equal(simulation$truth$effect, 2 + 1.5 * (simulation$test$X4 > 0))
})

test_that("the binary design is the paper's", {
  set.seed(1)
  simulation <- cit_simulate(50000, "binary")
  expect_identical(unname(sapply(simulation$data[4:6], nlevels)), 4:6)
  expect_equal(simulation$truth$effect, 0.1 - 0.4 * simulation$test$X4 %in% c("B", "D"))
  line <- lm(I(Y - plogis(0.2 * X2)) ~ A + I(A * X4 %in% c("B", "D")), simulation$data)
  expect_equal(unname(coef(line)), c(0.1, 0.1, -0.4), tolerance = 0.05)
})

test_that("every set of formulas can be fitted, and homogeneous effects are constant", {
  set.seed(1)
  for (design in c("continuous", "binary")) {
    simulation <- cit_simulate(500, design, heterogeneous = FALSE)
    expect_equal(sd(simulation$truth$effect), 0)
    for (models in simulation$models) {
      fit <- quietly(do.call(cit, c(models, list(data = simulation$data, treatment = "A"))))
      expect_identical(cit_evaluate(fit, simulation)$correct, nrow(fit$frame) == 1)
    }
    expect_no_match(printed(fit), "X2")
  }
})

test_that("the five measures are what their definitions give", {
  set.seed(1)
  simulation <- cit_simulate(2000, "binary", n_test = 80)
  fit <- grow(simulation$data, Y ~ ., "A")
  together <- function(groups) outer(groups, groups, `==`)[upper.tri(diag(80))]
  nodes <- predict(fit, simulation$test, "node")
  expect_equal(cit_evaluate(fit, simulation), data.frame(
    mse = mean((predict(fit, simulation$test) - simulation$truth$effect)^2), correct = FALSE,
    noise = sum(!fit$frame$var %in% c("X4", "<leaf>")),
    pps = mean(together(nodes) == together(simulation$truth$subgroup)), first_split = TRUE
  ))
  expect_true(cit_evaluate(prune(fit, nsplit = 1), simulation)$correct)
  simulation$truth$levels <- c("A", "B")
  expect_false(cit_evaluate(prune(fit, nsplit = 1), simulation)$correct)
})
