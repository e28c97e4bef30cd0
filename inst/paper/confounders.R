# Measures the search where a confounder modifies the effect and may not be split on, and writes
# confounders.csv. From the package's root:
#
#   Rscript inst/paper/confounders.R
#
# `overlap` is the share of trees that a search in the overlap scores alone would split. The folds
# are drawn once.

source("inst/paper/runner.R")
source("inst/paper/search-designs.R")
source("inst/paper/evidence-designs.R")
options(causalit.threads = 1)

# x moves the propensity and the outcome, and so does the confounder z. Each further arm's effect is
# 1 + slope * (z less its mean at that x, in the estimand's population) + step * (x > 0).
confounded_study <- function(slope = 0, step = 0, estimand = "ATE", arms = 2, pull = 1,
                             given = "confounders", size = 2000, runs = 100) {
  as.list(environment())
}

chances_at <- function(study, x, z) {
  if (study$arms == 2) softmax(study$pull * (x + z)) else softmax(0.8 * (x + z), 0.5 * (z - x))
}

mean_of_z <- function(study, x) {
  z <- stats::qnorm(stats::ppoints(200))
  grid <- seq(-5, 5, 0.1)
  stats::spline(grid, xout = x, vapply(grid, function(at) {
    chances <- chances_at(study, at, z)
    tilt <- switch(study$estimand,
      ATE = 1 + 0 * z,
      ATT = chances[, 2],
      ATC = chances[, 1],
      ATO = 1 / rowSums(1 / chances)
    )
    stats::weighted.mean(z, tilt)
  }, 0))$y
}

run_study <- function(study) {
  x <- correlated(5, 0)(study$size)
  names(x) <- c("x", "u", "z", "w1", "w2")
  effect <- 1 + study$slope * (x$z - mean_of_z(study, x$x)) + study$step * (x$x > 0)
  chances <- chances_at(study, x$x, x$z)
  data <- draw_data(search_design(
    function(x) outer(effect, seq_len(study$arms - 1)), 1, study$size, function(size) x,
    function(x) x$x + x$z, function(x) chances
  ))
  models <- switch(study$given,
    confounders = list(confounders = ~ z + w1 + w2),
    formulas = list(propensity = ~ x + z, outcome = ~ A * (x + z + I(x > 0))),
    predictions = list(propensity = chances[, 2])
  )
  fit <- do.call(causalit::cit, c(
    list(Y ~ x + u, data, "A", selection = "evidence", estimand = study$estimand, repeats = 1),
    models, if (study$estimand == "ATT") list(treated = 1)
  ))
  overlap <- causalit:::core_grow(
    causalit:::fit_data(fit), fit$parts$building, integer(), 0.05, fit$settings$control
  )
  data.frame(
    evidence = nrow(fit$frame) > 1, test = length(tested_tree(fit)$node) > 1,
    overlap = length(overlap$tree$node) > 1, flagged = !is.null(fit$heterogeneity$modifiers),
    names_z = identical(fit$heterogeneity$modifiers$names[1], "z")
  )
}

studies <- list(
  confounded_study(), confounded_study(0.1, runs = 200), confounded_study(0.2, runs = 200),
  confounded_study(1), confounded_study(1, estimand = "ATT"),
  confounded_study(1, estimand = "ATC"), confounded_study(1, estimand = "ATO"),
  confounded_study(0.1, arms = 3), confounded_study(1, arms = 3),
  confounded_study(1, estimand = "ATT", arms = 3), confounded_study(1, estimand = "ATO", arms = 3),
  confounded_study(1, given = "formulas"), confounded_study(1, given = "predictions"),
  confounded_study(step = 0.35), confounded_study(step = 0.5, pull = 1.8),
  confounded_study(1, step = 0.6)
)
write_results(name = "confounders", lapply(studies, function(study) {
  found <- run_cell(paste("confounders", toString(study)), study$runs, run_study, study)
  cbind(study[names(study) != "runs"], summarise_runs(found))
}))
