# Measures how far the seed moves the recommended call's answer on four real cohorts, and writes
# seeds.csv. From the package's root:
#
#   Rscript inst/paper/seeds.R

source("inst/paper/runner.R")
source("inst/paper/cohorts-designs.R")
options(causalit.threads = 1)

cohorts <- real_studies()

#' @param arguments List of arguments of `cit()`.
run_seed <- function(arguments) {
  fit <- do.call(causalit::cit, c(arguments, selection = "evidence"))
  data.frame(
    repeats = fit$settings$control$repeats, estimate = fit$frame$yval[1], se = fit$frame$se[1],
    variables = toString(sort(setdiff(fit$frame$var, "<leaf>"))),
    borderline = any(grepl("borderline", utils::capture.output(print(fit))))
  )
}

#' @param cohort String.
#' @param repeats Integer, or `NULL` for the default.
compare_seeds <- function(cohort, repeats) {
  arguments <- c(cohorts[[cohort]], repeats = repeats)
  found <- run_cell(paste("seeds", cohort, repeats), 20, run_seed, arguments)
  commonest <- names(which.max(table(found$variables)))
  data.frame(
    cohort, repeats = found$repeats[1], seeds = nrow(found),
    spread = signif(stats::sd(found$estimate) / mean(found$se), 2),
    variables = if (nzchar(commonest)) commonest else "none",
    agree = sum(found$variables == commonest), borderline = sum(found$borderline)
  )
}

write_results(name = "seeds", c(
  lapply(names(cohorts), compare_seeds, NULL), lapply(names(cohorts), compare_seeds, 1)
))
