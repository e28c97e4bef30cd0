data <- graded()
new <- graded(300, seed = 2)

test_that("a fit without cross-fitted models gets them, and is told", {
  for (estimator in every_estimator) {
    fit <- grow(data, estimator = estimator, repeats = 1)
    expect_message(ensemble <- small_ensemble(fit), "needs cross-fitted models")
    expect_lt(root_error(predict(ensemble, new), graded_effect(new)), 0.25)
    expect_identical(ensemble$fit, fit)
    expect_match(printed(ensemble), "cross-fitted")
  }
  fit <- grow(data, estimator = "ipw", nuisance = "crossfit", repeats = 1)
  expect_message(cit_scores(fit), "fitting the outcome model now")
})

test_that("weights decide whose effect it is", {
  both <- rbind(data, transform(graded(seed = 3), y = y - 4 * drug))
  ensemble <- small_ensemble(modern_fit(both, weights = rep(c(1, 1e-3), each = 600)))
  expect_lt(root_error(predict(ensemble, new), graded_effect(new)), 0.3)
})

test_that("clusters stay whole, and widen the intervals", {
  site <- rep(1:30, each = 20)
  data$y <- data$y + data$drug * rnorm(30, sd = 1.5)[site]
  clustered <- small_ensemble(modern_fit(data, cluster = site))
  expect_true(all(tapply(clustered$sequence$fold, site, sd) == 0))
  plain <- small_ensemble(modern_fit(data))
  expect_gt(mean(tidy(clustered)$std.error[1:4]), 1.3 * mean(tidy(plain)$std.error[1:4]))
  expect_refusal(cit_ensemble(modern_fit(data, cluster = site %/% 5)), "at least 10 clusters")
})

test_that("binary, missing and censored outcomes give their own effects", {
  data <- graded(1500)
  risk <- 0.4 + 0.35 * sign(data$age) * data$drug
  truth <- 0.35 * sign(new$age)
  data$y <- rbinom(1500, 1, risk)
  expect_lt(root_error(predict(small_ensemble(modern_fit(data)), new), truth), 0.12)
  data$y[runif(1500) < plogis(data$score - 1.5)] <- NA
  ensemble <- small_ensemble(modern_fit(data, missing_outcome = "adjust"))
  expect_lt(root_error(predict(ensemble, new), truth), 0.12)

  skip_if_not_installed("survival")
  event <- rexp(1500, -log(1 - risk))
  lost <- rexp(1500, 0.4)
  data$y <- survival::Surv(pmin(event, lost), event < lost)
  ensemble <- small_ensemble(modern_fit(data, horizon = 1))
  expect_lt(root_error(predict(ensemble, new), truth), 0.12)
  expect_equal(tidy(ensemble)$estimate[c(1, 4)], c(-0.35, 0.35), tolerance = 0.3)
  expect_equal(tidy(cit_policy(ensemble, "lower"))$estimate[1], 0.225, tolerance = 0.25)
})

test_that("what is not supported is refused", {
  expect_refusal(cit_ensemble(data), "a fit from cit()")
  ratios <- modern_fit(transform(data, y = y > 0), scale = "ratio")
  expect_refusal(cit_ensemble(ratios), "`scale = \"difference\"`")
  expect_refusal(cit_projection(ratios, ~age), "`scale = \"difference\"`")
  expect_refusal(cit_policy(ratios, "higher", 0.1), "`minimum` is a difference")
  data[c("firm", "year")] <- list(rep(1:30, 20), rep(1:30, each = 20))
  expect_refusal(cit_ensemble(modern_fit(data, cluster = ~ firm + year)), "two ways")
})

test_that("with many rows, one order is validated", {
  sequence <- plan_sequence(rep_len(1:5, 20005))
  expect_equal(sequence$rows, which(sequence$fold != 1))
  rounds <- gather_rounds(sequence, lapply(2:5, function(fold) which(sequence$fold == fold)))
  expect_equal(c(rounds[[1]]), sequence$rows)
})

test_that("several arms get contrasts that add up, whatever the reference", {
  data <- graded_arms()
  from <- function(...) {
    set.seed(1)
    small_ensemble(modern_fit(data, ...))
  }
  ensemble <- from()
  effects <- predict(ensemble, new, contrasts = "pairwise")
  expect_identical(colnames(effects), c("b - a", "c - a", "c - b"))
  expect_lt(root_error(effects[, 1:2], cbind(graded_effect(new), 1 - new$age)), 0.2)
  expect_equal(effects[, 3], effects[, 2] - effects[, 1])
  expect_equal(predict(from(reference = "c"), new)[, "b - c"], -effects[, 3], tolerance = 0.02)
  expect_identical(dim(predict(ensemble, new[1, ])), 1:2)
  groups <- tidy(ensemble)
  expect_identical(groups$arm, rep(c("b", "c"), each = 5))
  expect_equal(groups$estimate[6:9], c(-0.27, 0.68, 1.32, 2.27), tolerance = 0.2)
  expect_match(printed(ensemble), "b - a .* c - a")
  expect_true(all(c(".fitted_b - a", ".fitted_c - a") %in% names(augment(ensemble))))
  for (type in c("groups", "importance", "effects")) {
    expect_match(plotted_words(ensemble, type), "c - a")
  }

  best <- max.col(cbind(0, graded_effect(new), 1 - new$age))
  expect_gt(mean(as.integer(predict(cit_policy(ensemble, "higher"), new)) == best), 0.9)
  expect_gt(mean(as.integer(predict(cit_policy(ensemble$fit, "higher"), new)) == best), 0.7)
  expect_identical(colnames(cit_scores(ensemble$fit)), c("a", "b", "c"))
  slopes <- coef(cit_projection(ensemble$fit, ~age))[c("b - a: age", "c - a: age")]
  expect_equal(unname(slopes), c(1, -1), tolerance = 0.15)
})

test_that("long data give an effect and an arm for each person", {
  skip_if_not_installed("survival")
  fit <- visit_fit(visit_data(1200, benefit = 4))
  ensemble <- small_ensemble(fit)
  expect_length(predict(ensemble), 1200)
  people <- data.frame(X1 = c(-1, 1), X2 = 0, severity = 0)
  # Where it helps, the treatment takes away nearly all of a risk of about 0.3.
  expect_lt(root_error(predict(ensemble, people), c(0, -0.3)), 0.1)
  policy <- cit_policy(ensemble, "lower", minimum = 0.15)
  expect_identical(predict(policy, people), factor(0:1))
  expect_equal(colMeans(cit_scores(fit) %*% c(-1, 1)), fit$frame$yval[1])
})

test_that("a survey design gives what its weights, clusters and strata give", {
  skip_if_not_installed("survey")
  data[c("site", "region", "weight")] <- list(rep(1:40, 15), rep(1:4, 150), runif(600, 1, 5))
  summarise <- function(data, ...) {
    set.seed(1)
    fit <- cit(y ~ age + score + stage, data, "drug",
      nuisance = "crossfit", selection = "test", repeats = 1, ...
    )
    ensemble <- small_ensemble(fit)
    list(tidy(ensemble)$std.error, glance(ensemble), tidy(cit_policy(ensemble, "higher")))
  }
  expect_equal(
    summarise(survey::svydesign(~site, strata = ~region, weights = ~weight, data = data)),
    summarise(data, weights = "weight", cluster = "site", strata = "region"),
    tolerance = 0.02
  )
})

test_that("fits saved by earlier releases get ensembles and rules", {
  for (file in c("format-1-kinds.rds", "format-2-kinds.rds")) {
    fit <- readRDS(test_path("fixtures", file))$cases$honest$fit
    ensemble <- suppressMessages(small_ensemble(fit))
    expect_gt(cor(predict(ensemble), predict(fit)), 0.6)
    expect_identical(suppressMessages(nrow(tidy(cit_policy(fit, "higher")))), 3L)
  }
})

test_that("a time limit stops a long ensemble", {
  skip_on_cran()
  fit <- modern_fit(graded(10000))
  on.exit(setTimeLimit())
  spent <- system.time(expect_error(
    {
      setTimeLimit(cpu = 0.3, transient = TRUE)
      cit_ensemble(fit, trees = 10000)
    },
    gettext("reached CPU time limit", domain = "R")
  ))
  setTimeLimit()
  expect_lt(spent[["user.self"]], 4)
})
