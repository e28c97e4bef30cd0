# Measures how much time the intervals that allow for the search add to a fit, and writes
# search-time.csv. From the package's root:
#
#   Rscript inst/paper/search-time.R

source("inst/paper/runner.R")
source("inst/paper/search-designs.R")
options(causalit.threads = 1)

#' @param code Any expression.
cpu_seconds <- function(code) sum(system.time(code, gcFirst = FALSE)[c("user.self", "sys.self")])

#' Time whole fits, and then that step of each on its own
#'
#' @param rows,covariates,runs Integers.
#' @param nuisance String.
time_fits <- function(rows, covariates, nuisance, runs) {
  set.seed(1)
  design <- search_design(
    function(x) staircase(x) * sqrt(1500 / rows), runs, rows,
    function(size) causalit:::correlated_normals(size, covariates)
  )
  totals <- rowSums(replicate(runs, {
    data <- draw_data(design)
    whole <- cpu_seconds(
      fit <- causalit::cit(Y ~ ., data, "A", nuisance = nuisance, selection = "test")
    )
    core <- causalit:::fit_data(fit)
    step <- cpu_seconds(
      causalit:::find_search_limits(fit$study, fit$settings, fit$parts, core, fit$tree)
    )
    c(whole = whole, step = step, leaves = sum(fit$frame$var == "<leaf>"))
  }))
  data.frame(rows, covariates, nuisance, runs, t(signif(digits = 3, c(
    leaves = totals[["leaves"]] / runs, seconds = totals[["whole"]] / runs,
    added = totals[["step"]] / (totals[["whole"]] - totals[["step"]])
  ))))
}

write_results(name = "search-time", list(
  time_fits(1000, 6, "crossfit", 10), time_fits(10000, 20, "crossfit", 3),
  time_fits(100000, 20, "crossfit", 2), time_fits(1000, 6, "node", 50),
  time_fits(100000, 20, "node", 2)
))
