# Measures how far the seed moves the p-value of `selection = "evidence"`, and its time beside that
# of `"test"`, and writes evidence-seeds.csv and evidence-time.csv. From the package's root:
#
#   Rscript inst/paper/evidence-seeds.R

source("inst/paper/runner.R")
source("inst/paper/search-designs.R")
source("inst/paper/evidence-designs.R")
source("inst/paper/cohorts-designs.R")
options(causalit.threads = 1)

# SUPPORT's covariates, with 7% deaths and a constant odds ratio.
large_trial <- function(odds_ratio) {
  x <- support_rows(30000)[1:12]
  arm <- stats::rbinom(30000, 1, 0.5)
  risk <- stats::plogis(-2.85 + 0.6 * support_severity(x) + log(odds_ratio) * arm)
  data <- cbind(x, A = arm, Y = stats::rbinom(30000, 1, risk))
  list(formula = Y ~ ., data = data, treatment = "A", propensity = 0.5)
}

set.seed(1)
studies <- c(real_studies(), list("a trial of 30,000" = large_trial(0.85)))
write_results(name = "evidence-seeds", Map(function(name, arguments) {
  p_values <- vapply(1:10, function(seed) {
    set.seed(seed)
    fit <- suppressWarnings(do.call(causalit::cit, c(arguments, selection = "evidence")))
    c(fit$heterogeneity$p.value, tested_tree(fit)$p.value[1])
  }, numeric(2))
  ends <- apply(p_values, 1, range)
  data.frame(study = name, seeds = 10, t(signif(digits = 3, c(
    least = ends[1, 1], most = ends[2, 1], factor = ends[2, 1] / ends[1, 1],
    factor_test = ends[2, 2] / ends[1, 2]
  ))))
}, names(studies), studies))

time_both <- function(rows, covariates, runs) {
  set.seed(1)
  design <- search_design(
    function(x) staircase(x) * sqrt(1500 / rows), runs, rows, correlated(covariates)
  )
  seconds <- rowMeans(replicate(runs, {
    data <- draw_data(design)
    vapply(c(test = "test", evidence = "evidence"), function(selection) {
      took <- system.time(
        causalit::cit(Y ~ ., data, "A", nuisance = "crossfit", selection = selection)
      )
      sum(took[c("user.self", "sys.self")])
    }, 0)
  }))
  data.frame(rows, covariates, runs, t(signif(c(seconds, ratio = seconds[[2]] / seconds[[1]]), 3)))
}

write_results(name = "evidence-time", list(time_both(100000, 20, 3), time_both(5000, 500, 2)))
