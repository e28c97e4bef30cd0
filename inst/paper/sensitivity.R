# Measures cit_sensitivity() under a hidden confounder whose strength is known exactly, on the
# covariates of SUPPORT, and writes sensitivity.csv. From the package's root:
#
#   Rscript inst/paper/sensitivity.R
#
# `plain` is the coverage of the usual interval, `inside` that of the bounds alone, and `covered`
# that of their interval. `reached` is the bias as a share of the bound. Where confounding alone
# makes a subgroup, `low` and `low_limit` are the shares of the trees with a split in which no
# difference has a robustness value above the confounder's `strength`.

source("inst/paper/runner.R")
options(causalit.threads = 1)

covariates <- causalit::rhc[c("age", "sex", "aps1", "meanbp1", "surv2md1", "ca")]
people <- merge(cbind(person = seq_len(nrow(covariates)), covariates), expand.grid(
  twin = c(-1, 1), hidden = c(-1, 1)
))
people$old <- people$age >= 65
severity <- drop(scale(people$aps1) - scale(people$surv2md1)) / 2

defaults <- list(
  shape = "ordinary", outcome = "continuous", estimand = "ATE", arms = 2, intercept = -0.3,
  signs = c(1, 1), sampled = FALSE, benchmark = FALSE, n = 2000
)

#' Every person's chances and mean outcomes, and the weights with and without the confounder
#'
#' The worst confounder moves the outcome in proportion to what it does to the weights.
#'
#' @param design List like `defaults`. `signs` scale the confounding in the young and the old.
make_population <- function(design) {
  signs <- design$signs[1 + people$old]
  logit <- design$intercept + 0.5 * severity + 0.5 * people$twin + 0.5 * people$hidden * abs(signs)
  odds <- exp(outer(logit, c(0, 1, 0.5)[seq_len(design$arms)]))
  long <- odds / rowSums(odds)
  over_hidden <- function(x) apply(x, 2, stats::ave, 2 * people$person + (people$twin > 0))
  short <- over_hidden(long)
  tilt <- function(e) switch(design$estimand, ATE = 1, ATT = e[, 2], ATO = short[, 1] * short[, 2])
  weights <- function(e) t(t(tilt(e) / e) * c(-1, 1, 0)[seq_len(design$arms)])
  treated <- outer(rep(1, nrow(people)), seq_len(design$arms) > 1)
  means <- severity + 0.3 * (people$meanbp1 < 60) + 0.5 * treated + 0.4 * people$twin
  gap <- weights(long) - weights(short)
  worst <- 0.5 * (over_hidden(gap) - gap)
  means <- means + signs * if (design$shape == "worst") worst else 0.4 * people$hidden
  if (design$outcome != "continuous") {
    means <- stats::plogis(means - if (design$outcome == "rare") 3.5 else 1)
  }
  list(
    chances = long, means = means, tilt = rep_len(tilt(long), nrow(people)), gap = gap,
    weights = weights(long), moved = means - over_hidden(long * means) / short
  )
}

#' The true effect of the second arm in some people, and the confounder's two shares there
truth_in <- function(rows, population, design) {
  total <- function(x) sum((population$chances * x)[rows, 1:2])
  noise <- if (design$outcome == "continuous") 1 else population$means * (1 - population$means)
  means <- apply(population$means[rows, ], 2, stats::weighted.mean, population$tilt[rows])
  # On the ratio scale, the control arm's weights are multiplied by the ratio.
  scaled <- function(x) {
    if (design$outcome == "rare") x[, 1] <- x[, 1] * means[2] / means[1]
    x
  }
  c(
    effect = if (design$outcome == "rare") means[2] / means[1] else means[2] - means[1],
    outcome = total(population$moved^2) / total(population$moved^2 + noise),
    treatment = total(scaled(population$gap)^2) / total(scaled(population$weights)^2)
  )
}

draw_fit <- function(population, design, ...) {
  n <- design$n
  rows <- sample(nrow(people), n, TRUE)
  data <- people[rows, c(names(covariates), "twin", "old")]
  arm <- 1 + rowSums(stats::runif(n) > t(apply(population$chances[rows, ], 1, cumsum)))
  data$A <- factor(arm)
  mean <- population$means[cbind(rows, arm)]
  cluster <- if (design$sampled) rep_len(1:50, n)
  noise <- stats::rnorm(n)
  if (design$sampled) noise <- sqrt(0.8) * noise + sqrt(0.2) * stats::rnorm(50)[cluster]
  data$Y <- if (design$outcome == "continuous") mean + noise else stats::rbinom(n, 1, mean)
  if (design$outcome == "censored") {
    event <- stats::rexp(n, -log(1 - mean))
    lost <- stats::rexp(n, 0.3 * exp(0.4 * severity[rows]))
    data$Y <- survival::Surv(pmin(event, lost), event < lost)
  }
  do.call(fit_once, list(
    data, Y ~ . - old, estimand = design$estimand, cluster = cluster,
    weights = if (design$sampled) stats::runif(n, 1, 4),
    scale = if (design$outcome == "rare") "ratio" else "difference",
    horizon = if (design$outcome == "censored") 1, ...
  ))
}

run_bounds <- function(population, design, truth, strength) {
  found <- causalit::cit_sensitivity(
    draw_fit(population, design, maxdepth = 0), if (design$benchmark) "twin",
    strength = if (!design$benchmark) strength, by = ~ I(age >= 65)
  )
  bounds <- found$bounds[1:4, ]
  effect <- truth["effect", ]
  effect[4] <- if (design$outcome == "rare") effect[2] / effect[3] else effect[2] - effect[3]
  holds <- covers(bounds, effect)
  scaled <- if (design$outcome == "rare") log else identity
  data.frame(
    plain = covers(found$effects[1, ], effect[1]),
    inside = bounds$bound.low[1] <= effect[1] & effect[1] <= bounds$bound.high[1],
    covered = holds[1], covered_subgroups = mean(holds[2:3]), covered_difference = holds[4],
    reached = (scaled(bounds$estimate[1]) - scaled(effect[1])) /
      (scaled(bounds$estimate[1]) - scaled(bounds$bound.low[1]))
  )
}

run_spurious <- function(population, design, truth, strength) {
  found <- causalit::cit_sensitivity(draw_fit(population, design), strength = strength)
  pairs <- found$effects[found$effects$type == "difference", ]
  largest <- function(x) if (length(x) > 0) max(x, na.rm = TRUE) else NA
  limit <- found$confounders$equivalent
  data.frame(
    split = nrow(pairs) > 0, strength = limit, robustness = largest(pairs$robustness),
    low = largest(pairs$robustness) <= limit, low_limit = largest(pairs$robustness.limit) <= limit
  )
}

cells <- list(
  "ordinary" = list(),
  "ordinary, benchmarked by its measured twin" = list(benchmark = TRUE),
  "worst" = list(shape = "worst"),
  "worst, ATT" = list(shape = "worst", estimand = "ATT"),
  "worst, ATO, weights and clusters" = list(shape = "worst", estimand = "ATO", sampled = TRUE),
  "worst, a tenth treated" = list(shape = "worst", intercept = -2.4),
  "worst, three arms" = list(shape = "worst", arms = 3),
  "ordinary, risk ratio of a rare event" = list(outcome = "rare"),
  "ordinary, censored" = list(outcome = "censored"),
  "subgroup: ordinary, in the old only" = list(signs = c(0, 1.5)),
  "subgroup: worst, in the old only" = list(shape = "worst", signs = c(0, 1.5)),
  "subgroup: worst, of opposite signs" = list(shape = "worst", signs = c(-1, 1))
)

write_results(name = "sensitivity", lapply(names(cells), function(name) {
  design <- utils::modifyList(defaults, cells[[name]])
  population <- make_population(design)
  truth <- vapply(list(TRUE, !people$old, people$old), truth_in, c(
    effect = 0, outcome = 0, treatment = 0
  ), population, design)
  strength <- apply(truth[-1, ], 1, max)
  run <- if (startsWith(name, "subgroup")) run_spurious else run_bounds
  found <- run_cell(paste("sensitivity", name), 200, run, population, design, truth, strength)
  cbind(confounder = name, as.data.frame(as.list(signif(strength, 3))), summarise_runs(found))
}))
