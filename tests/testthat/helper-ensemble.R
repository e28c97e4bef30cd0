# Confounded data in which the effect is `age` plus a step in `stage`, and `score` only predicts.
graded <- function(n = 600, seed = 1) {
  set.seed(seed)
  data <- data.frame(
    age = rnorm(n), score = rnorm(n), noise = runif(n),
    stage = factor(sample(c("early", "middle", "late"), n, TRUE), c("early", "middle", "late"))
  )
  data$drug <- rbinom(n, 1, plogis(0.5 * data$score))
  data$y <- rnorm(n, 2 * data$score + data$drug * graded_effect(data), 0.5)
  data
}

graded_effect <- function(data) data$age + 1.5 * (data$stage == "late")

# The same with three arms. Against "a", "b" has that effect and "c" has 1 - `age`.
graded_arms <- function(n = 900) {
  data <- graded(n)
  data$drug <- factor(sample(c("a", "b", "c"), n, TRUE))
  effect <- (data$drug == "b") * graded_effect(data) + (data$drug == "c") * (1 - data$age)
  data$y <- rnorm(n, data$score + effect, 0.5)
  data
}

small_ensemble <- function(fit, ...) cit_ensemble(fit, trees = 20, ...)

root_error <- function(predicted, truth) sqrt(mean((predicted - truth)^2))
