skip_if_not_installed("SuperLearner")

data <- transform(patients(200), site = rep(1:8, 25))
with_super <- function(data, ..., formula = y ~ age + score + stage) {
  set.seed(1)
  quietly(grow(data, formula, nuisance = "crossfit", maxdepth = 0, folds = 2, ...))
}
regression <- function(...) learner_superlearner("SL.glm", cvControl = list(...))

test_that("an edited or renamed copy of a wrapper is the one that runs", {
  predictions <- function(own) drop(own$predict(own$fit(data[1:2], data$y), data[1:2]))
  SL.mean <- SuperLearner::SL.mean # nolint: object_name.
  body(SL.mean) <- call("{", quote(Y <- Y + 1), body(SL.mean)) # nolint: object_name.
  edited <- learner_superlearner("SL.mean", cvControl = list(V = 2))
  expect_equal(unname(predictions(edited)), rep(mean(data$y) + 1, 200))
  renamed <- SuperLearner::SL.glm
  copy <- learner_superlearner("renamed", cvControl = list(V = 2))
  expect_equal(unname(predictions(copy)), unname(fitted(lm(y ~ age + score, data))))
})

test_that("a rare level or a lone missing value costs no wrapper its place", {
  data$stage[1] <- NA
  data$age[2] <- NA
  data$smoker <- factor(c("no", "no", "yes", rep("no", 197)))
  outcome <- function(model) {
    fit <- with_super(data, outcome = model, formula = y ~ age + score + stage + smoker)
    fit$predictions$outcome
  }
  found <- expect_no_warning(outcome(regression(V = 3)))
  expect_gt(cor(found[, 1], outcome(~ drug + score + stage + age)[, 1]), 0.95)
})

test_that("its own folds keep clusters whole, however few", {
  for (stratify in c(FALSE, TRUE)) {
    folds <- inner_folds(data$drug, data$site, list(stratifyCV = stratify))
    expect_setequal(unlist(folds), 1:200)
    expect_identical(unname(lengths(lapply(folds, function(i) unique(data$site[i])))), rep(1L, 8))
  }
  expect_s3_class(with_super(data, outcome = regression(), cluster = site), "cit")
  expect_refusal(with_super(data, outcome = regression(), cluster = site > 4), "cluster")
})

test_that("stratified folds share out rare events, and serve the bootstrap", {
  y <- rep(0:1, c(94, 6))
  folds <- inner_folds(y, NULL, list(V = 3, stratifyCV = TRUE))
  expect_equal(unname(vapply(folds, function(rows) sum(y[rows]), 0)), c(2, 2, 2))
  stratified <- regression(V = 2, stratifyCV = TRUE)
  fit <- with_super(data, propensity = stratified, outcome = stratified)
  expect_true(all(is.finite(confint(fit, method = "bootstrap", R = 2))))
})

test_that("a `cvControl` that cannot be honoured is refused", {
  expect_refusal(regression(V = 2, validRows = list(1:100, 101:200)), "`validRows`")
  expect_refusal(regression(V = 1), "`V`")
})
