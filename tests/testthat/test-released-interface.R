# What a script written for releases 0.1.0 to 0.3.0 may rely on. Add to this file, and never
# loosen it.

data <- patients()
set.seed(1)
fit <- cit(y ~ ., data, "drug", selection = "none", maxdepth = 2)

expect_starts_with <- function(x, released) {
  expect_identical(names(x)[seq_along(released)], released)
}

# The released arguments that a call could no longer give as it did, and new ones that it must give.
broken_arguments <- function(now, released) {
  dots <- match("...", released$argument, nomatch = nrow(released) + 1)
  positional <- released$argument[seq_len(dots - 1)]
  required <- names(now)[vapply(now, identical, NA, formals(function(x) NULL)$x)]
  unique(c(
    positional[!(positional == names(now)[seq_along(positional)]) %in% TRUE],
    setdiff(released$argument, names(now)),
    setdiff(required, c("...", released$argument[released$required]))
  ))
}

test_that("every function keeps its released arguments, and adds others only after them", {
  releases <- lapply(Sys.glob(test_path("fixtures", "released-arguments-*.csv")), read.csv)
  expect_length(releases, 3)
  for (arguments in unlist(lapply(releases, function(x) split(x, x$name)), FALSE)) {
    name <- arguments$name[1]
    now <- formals(get(name, asNamespace("causalit")))
    expect_identical(broken_arguments(now, arguments), character(), label = name)
    if (!grepl(".", name, fixed = TRUE)) expect_true(name %in% getNamespaceExports("causalit"))
  }
})

test_that("every value keeps its released class and parts, and a table its columns' order", {
  skip_if_not_installed("survival")
  saved <- function(format) readRDS(test_path("fixtures", paste0("format-", format, "-kinds.rds")))
  values <- list(
    "0.2.0" = function() values_of_second(saved(2)$data),
    "0.3.0" = function() values_of_third(saved(3))
  )
  for (release in names(values)) {
    released <- read.csv(test_path("fixtures", paste0("released-values-", release, ".csv")))
    now <- released_shapes(values[[release]]())
    expect_identical(setdiff(do.call(paste, released), do.call(paste, now)), character())
  }
})

test_that("the check of arguments catches an insertion, a removal and a new requirement", {
  released <- data.frame(argument = c("a", "b", "...", "c"), required = 1:4 == 1)
  check <- function(now) broken_arguments(formals(now), released)
  expect_length(check(function(a, b = 1, ..., d = 1, c = 1) NULL), 0)
  expect_identical(check(function(a, d = 1, b = 1, ..., c = 1) NULL), "b")
  expect_identical(check(function(a, b = 1, ...) NULL), "c")
  expect_identical(check(function(a, b = 1, ..., c = 1, d) NULL), "d")
})

test_that("cit() and cit_control() take the same arguments by position as by name", {
  control <- cit_control(80, 40, 2, 1, 0.05, 3, 1, FALSE)
  expect_equal(control[1:8], list(
    minsplit = 80, minbucket = 40, minarm = 2, maxdepth = 1, clip = 0.05, folds = 3, threads = 1,
    progress = FALSE
  ))
  set.seed(1)
  by_position <- cit(
    y ~ age + stage, data, "drug", "dr", ~score, ~ age + score, ~ drug * (age + score), "gaussian",
    "root", "validation", 0.3, 2, 0.1, 0.25, 1, age > 25, na.omit, control
  )
  set.seed(1)
  by_name <- cit(
    control = control, na.action = na.omit, subset = age > 25, treated = 1, honest = 0.25,
    alpha = 0.1, lambda = 2, validation = 0.3, selection = "validation", nuisance = "root",
    family = gaussian(), outcome = ~ drug * (age + score), propensity = ~ age + score,
    confounders = ~score, estimator = "dr", treatment = drug, data = data, formula = y ~ age + stage
  )
  expect_identical(by_position$frame, by_name$frame)
  expect_identical(nobs(by_name), sum(data$age > 25))
  binary <- transform(patients(family = "binomial"), y = c("no", "yes")[y + 1])
  expect_equal(coef(grow(binary, event = "no")), -coef(grow(binary)))
})

test_that("a fit has its documented parts", {
  expect_s3_class(fit, "cit", exact = TRUE)
  expect_starts_with(fit$frame, c(
    "var", "n", "yval", "se", "cut", "statistic", "validation_statistic", "p.value", "n_build",
    "split_fallback", "n_treated", "mean_treated", "mean_control", "propensity_fallback",
    "outcome_fallback"
  ))
  expect_identical(rownames(fit$frame), c("1", "2", "4", "5", "3", "6", "7"))
  expect_identical(unique(fit$frame$var[fit$where]), "<leaf>")
  expect_identical(colnames(fit$cptable)[1:3], c("CP", "nsplit", "score"))
  expect_named(fit$variable.importance, c("age", "stage"))
})

test_that("effects and predictions come in their released shapes", {
  columns <- c(
    "node", "rule", "n", "n_treated", "mean_treated", "mean_control", "estimate", "std.error",
    "conf.low", "conf.high"
  )
  leaves <- c("4", "5", "6", "7")
  expect_s3_class(subgroups(fit), "data.frame", exact = TRUE)
  expect_starts_with(subgroups(fit, 0.9), columns)
  expect_identical(subgroups(fit, 0.9), subgroups(level = 0.9, fit = fit))
  expect_named(coef(fit), leaves)
  expect_identical(dimnames(vcov(fit)), list(leaves, leaves))
  expect_identical(dimnames(confint(fit, 4:5, 0.9, "wald")), list(c("4", "5"), c("5 %", "95 %")))
  draws <- confint(fit, "4 - 5", 0.9, "bootstrap", 5, FALSE)
  expect_s3_class(draws, "cit_bootstrap")
  expect_identical(dim(attr(draws, "draws")), c(5L, 1L))
  expect_named(attr(draws, "failed"), "4 - 5")
  expect_output(print(draws, 2), "4 - 5")
  expect_identical(predict(fit, data), fitted(fit))
  expect_named(predict(fit, data, "effect", TRUE), c("fit", "se.fit"))
  expect_type(predict(fit, data, "node"), "integer")
  expect_setequal(predict(fit, newdata = data, type = "rule"), subgroups(fit)$rule)
  expect_identical(all.vars(formula(fit)), c("y", "age", "score", "stage", "smoker"))
  expect_identical(nrow(update(fit, maxdepth = 1)$frame), 3L)

  expect_starts_with(tidy(fit, TRUE, 0.9), c("term", columns))
  expect_identical(tidy(fit)$term, leaves)
  expect_starts_with(glance(fit), c(
    "estimator", "nuisance", "selection", "intervals", "nobs", "n_treated", "subgroups", "estimate",
    "std.error", "clipped"
  ))
  added <- c(names(data), ".node", ".rule", ".fitted", ".se.fit")
  expect_starts_with(augment(fit, data), added)
  expect_starts_with(augment(fit, NULL, data), added)
})

test_that("prune(), print(), summary() and plot() take their released arguments", {
  expect_identical(prune(fit, 0)$frame, fit$frame)
  expect_identical(prune(fit, NULL, 1)$frame, prune(tree = fit, nsplit = 1)$frame)
  expect_identical(nrow(prune(cit(y ~ ., data, "drug"), NULL, NULL, 1e6)$frame), 1L)
  expect_output(expect_identical(expect_invisible(print(fit, 0.9, 2)), fit), "90%")
  result <- summary(modern_fit(data, honest = 0.5), 0.9)
  expect_s3_class(result, "summary.cit")
  expect_starts_with(result$splits, c(
    "node", "left", "n_build", "statistic", "validation_statistic", "p.value"
  ))
  expect_starts_with(result$equality, c("statistic", "df", "p.value"))
  expect_starts_with(result$pairwise, c("nodes", "estimate", "std.error", "p.value", "p.holm"))
  expect_s3_class(result$subgroups, "data.frame")
  expect_output(print(result, 2), "Subgroups")
  for (type in c("tree", "effects", "path", "overlap", "balance")) {
    expect_true("A title" %in% unlist(plotted_text(fit, type, 0.9, "A title", 2, cex = 0.9)))
  }
})

test_that("diagnostics and stability have their released columns", {
  diagnostics <- cit_diagnostics(fit)
  expect_s3_class(diagnostics, "cit_diagnostics")
  expect_starts_with(diagnostics$subgroups, c(
    "node", "n_treated", "n_control", "propensity_min", "propensity_max", "clipped", "ess_treated",
    "ess_control", "smd_before", "smd_after", "propensity_fallback", "outcome_fallback"
  ))
  expect_starts_with(diagnostics$balance, c("node", "covariate", "before", "after"))
  expect_output(print(diagnostics), "balance")
  stability <- cit_stability(fit, 3, 0.7, FALSE)
  expect_s3_class(stability, "cit_stability")
  expected <- list(root_only = 0, R = 3, fraction = 0.7)
  expect_equal(stability[names(expected)], expected)
  expect_starts_with(stability$variables, c(
    "variable", "split", "first", "cut_low", "cut_median", "cut_high", "usual"
  ))
  expect_starts_with(stability$splits, c("subsample", "node", "variable", "cut", "levels", "final"))
  expect_output(print(stability), "3 subsamples")
})

test_that("the learners, the simulations and the data are as released", {
  own <- learner(function(x, y) mean(y), function(model, x) rep(model, nrow(x)))
  forest <- if (requireNamespace("ranger", quietly = TRUE)) list(learner_ranger(num.trees = 5))
  for (model in c(list(own, learner_additive(5), learner_glm(~ drug * age)), forest)) {
    expect_output(print(model), "learner")
    expect_s3_class(model, "cit_learner")
    expect_s3_class(modern_fit(data, outcome = model), "cit")
  }
  simulation <- cit_simulate(400, "binary", TRUE, -0.3, 50)
  expect_starts_with(simulation, c("data", "test", "truth", "models"))
  expect_identical(c(nrow(simulation$data), nrow(simulation$test)), c(400L, 50L))
  expect_output(print(simulation), "binary")
  expect_starts_with(
    cit_evaluate(cit(Y ~ ., simulation$data, "A"), simulation),
    c("mse", "correct", "noise", "pps", "first_split")
  )
  expect_identical(dim(rhc), c(5735L, 54L))
})

test_that("the converters give their released classes and predictions", {
  skip_if_not_installed("rpart")
  skip_if_not_installed("partykit")
  expect_identical(rpart::prune(fit, cp = 0)$frame, fit$frame)
  expect_s3_class(as_rpart(fit), "rpart")
  expect_s3_class(partykit::as.party(fit), "simpleparty")
  for (tree in list(as_rpart(fit), partykit::as.party(fit))) {
    expect_equal(unname(predict(tree, data)), fitted(fit))
  }
})
