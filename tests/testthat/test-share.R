# Models whose code, environments and call all hold the data.
leaky_fit <- function(n) {
  set.seed(1)
  data <- data.frame(
    x = rnorm(n), z = rnorm(n), A = rbinom(n, 1, 0.5), code = sprintf("pid%05d", rep(1:(n / 2), 2)),
    site = factor(sprintf("ward%04d", rep_len(1:(n / 10), n)))
  )
  data$Y <- rnorm(n, data$z + 3 * data$A * (data$x > 0)) + 60 * (seq_len(n) == 7)
  limit <- 0.5 # nolint: object_usage. The formula uses it.
  own <- learner(
    function(x, y, weights) mean(y) + 0 * nrow(data), function(model, x) rep(model, nrow(x))
  )
  fit <- quietly(do.call(cit, list(
    Y ~ x + I(z > limit), data, "A",
    confounders = ~ substr(code, 8, 8), propensity = own, outcome = ~ A * x + z, cluster = "site",
    weights = runif(n, 1, 2), nuisance = "crossfit", selection = "none", maxdepth = 1, repeats = 1
  )))
  list(fit = fit, data = data)
}

test_that("a shared model holds none of the data, and a tree's size does not grow with them", {
  small <- leaky_fit(600)
  expect_match(printed(small$fit), "ward0007", all = FALSE)
  ensemble <- quietly(cit_ensemble(small$fit, trees = 10))
  rule <- quietly(cit_policy(ensemble, "higher", budget = 0.3, cost = runif(600)))
  for (model in list(small$fit, ensemble, rule)) {
    shared <- cit_share(model)
    expect_false(holds_any(shared, unlist(small$data[c("Y", "x", "z")])))
    for (text in c("ward0", "pid0")) expect_length(grepRaw(text, serialize(shared, NULL)), 0)
    expect_lt(longest_part(shared), Inf)
  }
  expect_lt(longest_part(cit_share(small$fit)), 50)
  size <- function(x) length(serialize(cit_share(x$fit), NULL))
  expect_lt(size(leaky_fit(3000)), 1.05 * size(small))
})

test_that("no caution names a row, a person or a cluster", {
  study <- list(rows = list(kept = 100000L), y = 1)
  names <- c(
    name_unit(study, 1), name_unit(c(study, list(cluster = c(1, 1))), 1),
    name_unit(c(study, list(cluster = c(1, 1), cluster_labels = "St. \"Mary\"")), 1),
    name_unit(c(study, list(visits = list(id = "a. b", id_name = "id"))), 1)
  )
  expect_identical(
    unique(without_names_of_rows(list(paste("Few.", names, "alone gives 60%.")))[[1]]),
    "Few. One row or cluster alone gives 60%."
  )
})

test_that("code that carries data is refused", {
  set.seed(1)
  data <- cit_simulate(200)$data
  seen <- data$Y[1:50]
  for (code in list(quote(seen), seen, seen + 99)) {
    formula <- eval(bquote(Y ~ X1 + I(X2 + 4 > mean(.(code)))))
    expect_error(cit_share(cit(formula, data, "A", maxdepth = 0)), "carries 50 values")
  }
})

test_that("a shared model answers as the original does, in a new process too", {
  data <- kinds_table()
  fit <- fit_kind("arms")
  ensemble <- cit_ensemble(fit, trees = 10)
  models <- list(
    fit, ensemble, cit_policy(fit, "higher"), cit_policy(ensemble, "higher", budget = 0.2)
  )
  shared <- lapply(models, cit_share)
  for (i in seq_along(models)) {
    for (verb in list(tidy, glance, plotted_text)) expect_identical(
      verb(shared[[i]]), verb(models[[i]])
    )
    expect_no_error(printed(shared[[i]]))
  }
  expect_identical(
    summary(shared[[2]], contrasts = "pairwise"), summary(ensemble, contrasts = "pairwise")
  )
  other <- transform(data, y = y + rnorm(720))
  expect_identical(cit_validate(shared[[4]], other), cit_validate(models[[4]], other))

  skip_on_cran()
  path <- tempfile()
  saveRDS(list(shared, data), path)
  code <- paste(
    "library(causalit); p <- commandArgs(TRUE); x <- readRDS(p);",
    "saveRDS(lapply(x[[1]], predict, x[[2]]), p)"
  )
  system2(
    file.path(R.home("bin"), "Rscript"), shQuote(c("-e", code, path)),
    env = paste0("R_LIBS=", shQuote(paste(.libPaths(), collapse = .Platform$path.sep)))
  )
  expect_identical(readRDS(path), lapply(models, predict, data))
})

test_that("whatever needs the rows is refused, with the reason", {
  data <- kinds_table()
  fit <- fit_kind("plain")
  shared <- cit_share(fit)
  refused <- function(code) expect_error(code, "needs the rows", class = "causalit_error_shared")
  allowed <- c("print", "plot", "predict", "validate", "share")
  for (verb in study_verbs[setdiff(names(study_verbs), allowed)]) refused(verb(shared, data))
  for (verb in list(predict, fitted, vcov, as_rpart, cit_scores)) refused(verb(shared))
  refused(plot(shared, "overlap"))
  refused(tidy(shared, by = ~stage))
  refused(print(shared, labels = TRUE))
  ensemble <- cit_share(cit_ensemble(fit, trees = 10))
  for (verb in list(predict, fitted, augment)) refused(verb(ensemble))
  refused(cit_policy(ensemble, "higher"))
  refused(tidy(ensemble, groups = 3))
  refused(summary(ensemble, level = 0.9))
  refused(plot(ensemble, "effects"))
})
