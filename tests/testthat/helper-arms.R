# Confounded arms. The last has an extra effect where `marker` is positive, and the second a
# constant one.
several_arms <- function(n = 900, arms = 3, extra = 2, seed = 1) {
  set.seed(seed)
  data <- data.frame(age = rnorm(n), marker = rnorm(n), site = sample(c("n", "s", "w"), n, TRUE))
  odds <- exp(outer(data$age, seq(-0.4, 0.4, length.out = arms)))
  arm <- apply(odds, 1, function(chances) sample(arms, 1, prob = chances))
  data$drug <- factor(letters[arm])
  data$y <- rnorm(n, data$age + 0.5 * (arm == 2) + extra * (arm == arms) * (data$marker > 0))
  data
}
