# A bent response that everyone shares, and `more` slope where x2 is positive.
dose_table <- function(n = 1500, more = 0, seed = 1) {
  set.seed(seed)
  data <- data.frame(x1 = rnorm(n), x2 = rnorm(n), site = rep_len(1:50, n), w = runif(n, 1, 3))
  data$mg <- pmax(0, 1.5 + data$x1 + rnorm(n))
  data$y <- 0.3 * data$mg^2 + more * data$mg * (data$x2 > 0) + data$x1 + rnorm(n)
  data
}

# The effect is 1, and `more` where x2 is positive. `complying` is where x1 is negative, and
# positive.
instrument_table <- function(n = 1500, more = 0, complying = c(0.2, 0.8)) {
  set.seed(1)
  data <- data.frame(x1 = rnorm(n), x2 = rnorm(n), site = rep_len(1:50, n), z = rbinom(n, 1, 0.5))
  reluctance <- runif(n)
  data$took <- as.double(reluctance < 0.1 + complying[1 + (data$x1 > 0)] * data$z)
  data$y <- data$took * (1 + more * (data$x2 > 0)) + data$x1 + 2 * reluctance + rnorm(n)
  data
}

fit_dose <- function(data, formula = y ~ x1 + x2, ...) {
  set.seed(1)
  cit(formula, data, "mg", dose = TRUE, repeats = 1, folds = 3, ...)
}

fit_instrument <- function(data, formula = y ~ x1 + x2, ...) {
  set.seed(1)
  cit(formula, data, "took", instrument = "z", repeats = 1, folds = 3, ...)
}
