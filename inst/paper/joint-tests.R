# How often the joint test of planned subgroups and projections rejects, with real covariates and
# confounding. Writes joint-tests.csv. From the package's root:
#
#   Rscript inst/paper/joint-tests.R

source("inst/paper/runner.R")
options(causalit.threads = 1)

patients <- stats::na.omit(causalit::rhc[c("age", "sex", "meanbp1", "crea1")])

# `levels` is a function of the rows' sites. `step` is the extra effect in the first level.
draw_study <- function(size, levels, outcome = "measured", sites = size, step = 0, treated = 0.4) {
  x <- patients[sample(nrow(patients), size, TRUE), ]
  x$site <- rep_len(seq_len(sites), size)
  x$level <- factor(levels(x$site))
  x$A <- stats::rbinom(size, 1, stats::plogis(stats::qlogis(treated) + 0.02 * (x$age - 62)))
  severity <- 0.03 * (x$age - 62) + 0.5 * log(x$crea1)
  effect <- 1 + step * (x$level == 1)
  by_site <- function(sd) stats::rnorm(sites, sd = sd * (sites < size))[x$site]
  # The noise, and the risk, differ among the levels.
  spread <- exp(stats::rnorm(nlevels(x$level), sd = 0.4))[x$level]
  risk <- 0.03 * stats::plogis(severity) * spread
  x$Y <- switch(outcome,
    measured = severity + by_site(0.5) + x$A * (effect + by_site(0.5)) +
      spread * stats::rnorm(size),
    costs = x$A * effect + spread * stats::rlnorm(size, severity, 1),
    difference = stats::rbinom(size, 1, risk + 0.02 * x$A * effect),
    ratio = stats::rbinom(size, 1, pmin(1, risk * (2 * effect)^x$A))
  )
  x
}

unequal <- function(count) function(site) sample(count, length(site), TRUE, 1 / seq_len(count))
few_sites <- function(count) function(site) ifelse(site <= count, 3, 1 + site %% 2)

designs <- list(
  "60 unequal levels" = list(1200, unequal(60)),
  "60 unequal levels, 10% treated" = list(2400, unequal(60), treated = 0.1),
  "60 unequal levels, skewed costs" = list(1200, unequal(60), "costs"),
  "20 unequal levels across 40 clusters" = list(1200, unequal(20), sites = 40),
  "a level of one cluster in 40" = list(1200, few_sites(1), sites = 40),
  "a level of two clusters in 40" = list(1200, few_sites(2), sites = 40),
  "rare events, 2 levels, difference" = list(1000, unequal(2), "difference"),
  "rare events, 6 levels, difference" = list(1500, unequal(6), "difference"),
  "rare events, 60 levels, difference" = list(3000, unequal(60), "difference"),
  "rare events, 6 levels, ratio" = list(1500, unequal(6), "ratio"),
  "rare events, 20 levels, difference, 10% treated" =
    list(6000, unequal(20), "difference", treated = 0.1),
  "rare events, 20 levels, ratio" = list(4000, unequal(20), "ratio"),
  "60 unequal levels, with a true difference" = list(1200, unequal(60), step = 1),
  "3 levels" = list(600, unequal(3)),
  "3 levels, with a true difference" = list(600, unequal(3), step = 0.6)
)

run_once <- function(design) {
  x <- do.call(draw_study, design)
  fit <- fit_once(
    x, Y ~ age + sex + meanbp1 + crea1 + level,
    cluster = if (anyDuplicated(x$site)) x$site, maxdepth = 0,
    scale = if ("ratio" %in% design) "ratio" else "difference"
  )
  planned <- causalit::subgroups(fit, by = ~level)
  # A ratio has no projection.
  sloped <- if (fit$settings$scale == "difference") {
    causalit::glance(causalit::cit_projection(fit, ~ level + age))$p.value
  }
  data.frame(
    levels = isTRUE(planned$p.interaction[1] < 0.05), with_slope = c(sloped < 0.05, NA)[1],
    untested = mean(planned$untested)
  )
}

write_results(lapply(names(designs), function(name) {
  data.frame(design = name, summarise_runs(run_cell(name, 400, run_once, designs[[name]])))
}), "joint-tests")
