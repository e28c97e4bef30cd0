# Rates by an offset, on the covariates of the SUPPORT study: their coverage, their false splits,
# and their agreement with a correct Poisson regression. The rate ratio is 0.6 for everyone.
# Run from the package's root: Rscript inst/paper/rates.R
source("inst/paper/runner.R")
library(causalit)

people <- with(rhc, data.frame(
  age = c(scale(age)), pressure = c(scale(meanbp1)), score = c(scale(aps1)), sex = sex
))
true_ratio <- 0.6

# `n`: the people. `base`: the typical rate a year. `frailty`: the variance of people's own rates.
# `longer`: how many times longer the treated are followed.
# `first`: whether follow-up ends at the first event.
designs <- list(
  "recurrent" = list(n = 2000),
  "overdispersed, follow-up by arm" = list(frailty = 2, longer = 3),
  "the same, by regressions, in days" = list(frailty = 2, longer = 3, unit = 365.25, call = list(
    nuisance = "root"
  )),
  "rare first events, follow-up by arm" = list(base = 0.025, longer = 0.4, first = TRUE),
  "trial, follow-up by arm, no covariates in the outcome model" = list(
    frailty = 1, longer = 3, trial = TRUE, call = list(propensity = 0.5, outcome = ~A)
  ),
  "300 people, a small arm" = list(n = 300, frailty = 1, longer = 0.5, shift = -1.7)
)
defaults <- list(
  n = 1000, base = 0.3, frailty = 0, longer = 1, first = FALSE, trial = FALSE, unit = 1,
  shift = -0.4
)

# For each person: the chance of treatment, and by arm the rate and the mean time until leaving.
conditions <- function(x, design) {
  rate <- design$base * exp(0.4 * x$age + 0.4 * x$score - 0.2 * x$pressure)
  stay <- 2 * exp(-0.3 * x$age)
  list(
    chance = if (design$trial) 0.5 else plogis(design$shift + 0.6 * x$score - 0.4 * x$pressure),
    rate = cbind(rate, true_ratio * rate),
    stay = cbind(stay, stay * design$longer^(1 + 0.4 * pmin(pmax(x$score, -2), 2)))
  )
}

true_difference <- function(design) {
  own <- conditions(people, design)
  time <- if (design$first) 1 / (1 / own$stay + own$rate) else own$stay
  time <- (1 - own$chance) * time[, 1] + own$chance * time[, 2]
  weighted.mean(own$rate[, 2] - own$rate[, 1], time) / design$unit
}

run_once <- function(design, difference) {
  n <- design$n
  data <- people[sample(nrow(people), n, TRUE), ]
  own <- conditions(data, design)
  data$A <- rbinom(n, 1, own$chance)
  had <- cbind(seq_len(n), data$A + 1)
  rate <- own$rate[had]
  if (design$frailty > 0) rate <- rate * rgamma(n, 1 / design$frailty, 1 / design$frailty)
  time <- rexp(n, 1 / own$stay[had])
  event <- if (design$first) rexp(n, rate)
  data$Y <- if (design$first) as.integer(event <= time) else rpois(n, rate * time)
  data$time <- design$unit * if (design$first) pmin(time, event) else time

  call <- list(selection = "evidence", scale = "ratio", threads = 1, repeats = 1)
  call[names(design$call)] <- design$call
  fit <- do.call(cit, c(list(Y ~ . + offset(log(time)), data, "A"), call))
  root <- prune(fit, nsplit = 0)
  ratio <- subgroups(root)
  planned <- subgroups(fit, by = ~ I(age > 0))
  model <- glm(Y ~ A + age + score + pressure + offset(log(time)), poisson, data)
  apart <- (log(ratio$estimate) - coef(model)[["A"]]) / (ratio$std.error / ratio$estimate)
  data.frame(
    log_bias = log(ratio$estimate / true_ratio), covers_ratio = covers(ratio, true_ratio),
    covers_difference = covers(subgroups(root, scale = "difference"), difference),
    covers_planned = mean(covers(planned, true_ratio), na.rm = TRUE),
    interaction_rejects = planned$p.interaction[1] < 0.05, splits = nrow(fit$frame) > 1,
    from_poisson = apart, distance_from_poisson = abs(apart), within_half = abs(apart) < 0.5,
    cautioned = !is.na(ratio$caution), events = sum(data$Y)
  )
}

write_results(Map(function(design, name) {
  design <- utils::modifyList(defaults, design)
  runs <- run_cell(paste("rates", name), 400, run_once, design, true_difference(design))
  cbind(design = name, summarise_runs(runs))
}, designs, names(designs)), "rates")
