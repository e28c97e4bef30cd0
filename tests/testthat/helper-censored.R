# Confounded event times whose censoring depends on the treatment and on `score`. The attribute
# `true_time` has them uncensored.
followed <- function(n = 600, seed = 1, censoring = 0.5, causes = 1) {
  testthat::skip_if_not_installed("survival")
  set.seed(seed)
  data <- data.frame(age = round(runif(n, 20, 90)), score = rnorm(n))
  data$drug <- rbinom(n, 1, plogis(0.5 * data$score))
  event <- 100 * rexp(n, exp(0.7 * data$score - 2 * data$drug * (data$age >= 60)))
  leaving <- 100 * rexp(n) / (censoring * exp(0.6 * data$drug + 0.8 * data$score))
  data$time <- pmin(event, leaving)
  data$status <- as.integer(event <= leaving) * sample.int(causes, n, replace = TRUE)
  if (causes > 1) data$status <- factor(data$status, 0:2, c("none", "relapse", "death"))
  structure(data, true_time = event)
}

fit_followed <- function(data, right = ~., horizon = 100, selection = "none", maxdepth = 0,
                         repeats = 1, ...) {
  formula <- eval(bquote(survival::Surv(time, status) ~ .(right[[2]])))
  cit(formula, data, "drug",
    horizon = horizon, selection = selection, maxdepth = maxdepth, repeats = repeats, ...
  )
}

# Control, then treated.
arm_means <- function(fit) c(fit$frame$mean_control[1], fit$frame$mean_treated[1])

kaplan_meier <- function(data, times = 100, ...) {
  curves <- survival::survfit(survival::Surv(time, status) ~ drug, data, weights = data[["w"]])
  summary(curves, times = times, ...)
}
