test_that("a saved fit predicts, prunes and plots in a new process", {
  data <- patients()
  limit <- 60
  fit <- grow(data, y ~ I(age >= limit) + stage + score, outcome = ~ drug * score)
  path <- tempfile()
  saveRDS(fit, path)
  result <- in_new_process(function(path, data) {
    library(causalit)
    fit <- readRDS(path)
    grDevices::pdf(NULL)
    for (type in c("tree", "balance")) plot(fit, type)
    list(predict(fit, data), prune(fit, nsplit = 1)$frame)
  }, path, data)
  expect_identical(result, list(fitted(fit), prune(fit, nsplit = 1)$frame))
})

test_that("a fit's size does not depend on what else is in the calling environment", {
  size_beside <- function(clutter) {
    force(clutter)
    own <- learner(function(x, y) mean(y), function(model, x) rep(model, nrow(x)))
    arguments <- list(
      y ~ log(age) + stage, patients(), "drug",
      confounders = ~score, nuisance = "crossfit", propensity = own, outcome = ~ drug * score,
      na.action = function(x) x
    )
    length(serialize(do.call(cit, arguments), NULL))
  }
  expect_identical(size_beside(runif(1e5)), size_beside(NULL))
})

test_that("fits saved in format 1 open whole", {
  # Never make this file again: it stands for the fits that users have saved.
  saved <- readRDS(test_path("fixtures", "format-1.rds"))
  for (case in saved$cases) {
    fit <- case$fit
    expect_identical(fit$format_version, 1L)
    expect_identical(predict(fit, saved$data), case$predictions)
    expect_equal(subgroups(fit), case$subgroups)
    expect_equal(subgroups(prune(fit, cp = 0)), case$maximal, tolerance = 1e-6)
    # That release compared `score` after filling its missing values.
    complete <- case$balance$covariate != "score"
    balance <- cit_diagnostics(fit)$balance
    expect_equal(balance[complete, ], case$balance[complete, ], tolerance = 1e-6)
    expect_output(print(summary(fit)), "Subgroups")
    expect_gt(length(plotted_text(fit)), 5)
    expect_identical(ncol(quietly(confint(fit, method = "bootstrap", R = 2))), 2L)
  }
})

test_that("a fit from a newer format gets a clear error", {
  fit <- replace(grow(patients()), "format_version", 2L)
  for (use in list(print, predict, plot, subgroups, summary, function(x) prune(x, cp = 0))) {
    expect_refusal(use(fit), "saved in format 2 by a newer release")
  }
})
