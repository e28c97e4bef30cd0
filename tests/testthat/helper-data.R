# Confounded data whose effect depends on `age` and `stage`.
patients <- function(n = 600, family = "gaussian", seed = 1) {
  set.seed(seed)
  data <- data.frame(
    age = round(runif(n, 20, 90)), score = rnorm(n),
    stage = factor(sample(c("early", "middle", "late"), n, TRUE), c("early", "middle", "late")),
    smoker = factor(sample(c("no", "yes"), n, TRUE))
  )
  data$drug <- rbinom(n, 1, plogis(0.5 * data$score + 0.01 * (data$age - 55)))
  eta <- 0.5 * data$score + data$drug * (3 * (data$age >= 60) + 2 * (data$stage == "late"))
  data$y <- switch(family,
    gaussian = rnorm(n, eta),
    binomial = rbinom(n, 1, plogis(eta / 2 - 0.5)),
    poisson = rpois(n, exp(eta / 4))
  )
  data
}

# A shallow maximal tree, which involves no randomness.
grow <- function(data, formula = y ~ ., treatment = "drug", maxdepth = 2, ...) {
  cit(formula, data, treatment, selection = "none", maxdepth = maxdepth, ...)
}

# The recommended call, with one draw of the folds to keep the tests quick.
modern_fit <- function(data, ..., repeats = 1) {
  cit(y ~ ., data, "drug", nuisance = "crossfit", selection = "test", repeats = repeats, ...)
}

quietly <- function(code) suppressWarnings(code, classes = "causalit_warning")

printed <- function(x) gsub(" +", " ", paste(capture.output(print(x)), collapse = " "))

expect_same_tree <- function(fit, expected, tolerance = 1e-7) {
  expect_identical(rownames(fit$frame), rownames(expected$frame))
  expect_identical(fit$where, expected$where)
  columns <- c("n", "yval", "se", "statistic", "validation_statistic")
  expect_equal(fit$frame[columns], expected$frame[columns], tolerance = tolerance)
}

expect_refusal <- function(code, pattern) {
  expect_error(code, pattern, class = "causalit_error", fixed = TRUE)
}

# Runs a function in a new R process that has this copy of the package.
in_new_process <- function(task, ..., environment = character()) {
  skip_if_not_installed("callr")
  callr::r(task, list(...), env = c(callr::rcmd_safe_env(), environment), timeout = 120)
}

every_estimator <- c("dr", "ipw", "g")
every_family <- c("gaussian", "binomial", "poisson")
