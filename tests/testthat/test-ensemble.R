data <- graded()
fit <- modern_fit(data)
ensemble <- small_ensemble(fit)
new <- graded(300, seed = 2)

test_that("an ensemble follows a graded effect better than the tree, in new rows and its own", {
  error <- root_error(predict(ensemble, new), graded_effect(new))
  expect_lt(error, 0.2)
  expect_lt(error, root_error(predict(fit, new), graded_effect(new)) / 2)
  expect_lt(root_error(predict(ensemble), graded_effect(data)), 0.2)
  expect_identical(fitted(ensemble), predict(ensemble))
  expect_equal(sum(ensemble$weights), 1)
  expect_true(all(ensemble$weights >= 0))
})

test_that("a product without main effects is found", {
  data$y <- data$score + data$drug * 2 * data$age * sign(data$noise - 0.5) + rnorm(600, sd = 0.5)
  predicted <- predict(small_ensemble(modern_fit(data)), new)
  expect_lt(root_error(predicted, 2 * new$age * sign(new$noise - 0.5)), 0.7)
})

test_that("no row's prediction learns from its own outcome, nor in validation from later folds", {
  given <- function(data) {
    set.seed(1)
    small_ensemble(modern_fit(
      data,
      propensity = plogis(0.5 * data$score), outcome = matrix(0, 600, 2), maxdepth = 0
    ))
  }
  before <- given(data)
  data$y[7] <- data$y[7] + 3
  after <- given(data)
  moved <- abs(predict(after) - predict(before))
  # Only the members' weights, and the rows' variances, know of it.
  expect_lt(moved[7], stats::quantile(moved, 0.5))
  roles <- before$sequence$roles
  expect_equal(colSums(roles == 2), rep(1, 20))
  expect_equal(colSums(roles == 1), rep(1:4, 5))
  expect_true(all(roles[, -seq(4, 20, 4)] == 0 | roles[, -seq(1, 20, 4)] == 1))
})

test_that("the result depends on the seed and not on the threads, and survives saving", {
  runs <- lapply(1:2, function(threads) {
    set.seed(3)
    small_ensemble(fit, threads = threads)
  })
  kept <- setdiff(names(ensemble), "fit")
  expect_identical(runs[[1]][kept], runs[[2]][kept])
  expect_false(identical(runs[[1]]$models, ensemble$models))
  is_plain <- function(x) !is.environment(x) && !is.function(x) && typeof(x) != "externalptr"
  expect_true(all(rapply(unclass(ensemble), is_plain)))
  expect_identical(predict(unserialize(serialize(ensemble, NULL)), new), predict(ensemble, new))
  ensemble$format_version <- 99L
  expect_refusal(predict(ensemble), "newer release")
})

test_that("new rows are read as a fit reads them", {
  expected <- predict(ensemble, new)
  shuffled <- transform(new, stage = as.character(stage))[300:1, 4:1]
  expect_equal(predict(ensemble, shuffled), rev(expected))
  expect_equal(predict(ensemble, new[5, ]), expected[5])
  expect_identical(predict(ensemble, new[0, ]), numeric())
  odd <- transform(new[1:2, ], age = c(NA, 1e9), stage = c("late", "unknown"))
  expect_warning(predicted <- predict(ensemble, odd), class = "causalit_warning")
  expect_true(all(predicted > 0.5 & predicted < 5))
  expect_refusal(predict(ensemble, new[-1]), "`age`")
  expect_refusal(predict(ensemble, new, se.fit = TRUE), "No interval")
})

test_that("being missing can modify the effect", {
  data$noise[1:200] <- NA
  data$y <- data$y + 2 * data$drug * is.na(data$noise)
  ensemble <- small_ensemble(modern_fit(data))
  gap <- predict(ensemble, transform(new, noise = NA_real_)) - predict(ensemble, new)
  expect_equal(mean(gap), 2, tolerance = 0.15)
})

test_that("the effect is averaged over the confounders, and not over where they overlap", {
  set.seed(1)
  wide <- data.frame(x = runif(3000), w = rbinom(3000, 1, 0.5))
  wide$drug <- rbinom(3000, 1, ifelse(wide$w == 1, 0.9, 0.5))
  wide$y <- rnorm(3000, wide$drug * (wide$x + 3 * wide$w), 0.5)
  fit <- cit(
    y ~ x, wide, "drug",
    confounders = ~w, nuisance = "crossfit", selection = "test", repeats = 1
  )
  predicted <- predict(small_ensemble(fit), data.frame(x = c(0.2, 0.8)))
  expect_equal(predicted, c(1.7, 2.3), tolerance = 0.1)
})

test_that("the test, the groups and the descriptions find what is there", {
  summary <- summary(ensemble)
  expect_lt(summary$heterogeneity$p.value, 1e-6)
  quarters <- tapply(graded_effect(data), cut(rank(graded_effect(data)), 4), mean)
  expect_true(all(abs(summary$groups$estimate[1:4] - quarters) < 3 * summary$groups$std.error[1:4]))
  expect_equal(summary$groups$n, c(rep(150, 4), NA), tolerance = 0.02)
  expect_equal(summary$groups$estimate[5], diff(summary$groups$estimate[c(1, 4)]))
  expect_equal(mean(summary$groups$estimate[1:4]), fit$frame$yval[1], tolerance = 0.05)
  expect_identical(summary$importance$variable[1:2], c("age", "stage"))
  expect_equal(summary$importance$importance[1:2], c(1, 0.5), tolerance = 0.25)
  expect_lt(summary$importance$share[3], 0.01)
  predicted <- predict(ensemble, data)
  expect_equal(glance(ensemble)$explained, summary(lm(predicted ~ factor(fit$where)))$r.squared)
  expect_identical(tidy(ensemble), summary$groups)
  expect_equal(nrow(tidy(ensemble, groups = 3)), 4)
  expect_match(printed(ensemble), "Heterogeneity: p < 0.001.*subgroups explain.*Importance: age")
  expect_match(printed(summary), "Members: overall effect")
})

test_that("importance is the change on swapping one variable", {
  table <- coded_table(ensemble$coding, lapply(fit$study$covariates, `[[`, "values"), 600)
  model <- ensemble$models[[1]]
  control <- fit$settings$control
  changes <- core_model_changes(model, table, 1:600, 600:1, control)
  for (j in 1:4) {
    swapped <- table
    swapped$codes[[j]] <- rev(table$codes[[j]])
    expect_equal(
      changes[j, ],
      core_model_effects(model, swapped, control) - core_model_effects(model, table, control)
    )
  }
})

test_that("an exactly constant effect shows no heterogeneity, however the rows are sorted", {
  data <- data[order(data$drug), ]
  exact <- modern_fit(
    transform(data, y = 2 * drug),
    propensity = 0.5, outcome = cbind(0, rep(2, 600))
  )
  summary <- summary(small_ensemble(exact))
  expect_gte(summary$heterogeneity$p.value, 0.5)
  expect_equal(summary$groups$estimate, c(2, 2, 2, 2, 0))
  expect_true(all(summary$groups$n_treated[1:4] > 40))
})

test_that("augment() predicts the fit's own rows out of fold, and dropped rows as new ones", {
  data$y[3] <- NA
  ensemble <- small_ensemble(modern_fit(data, na.action = na.exclude))
  expect_identical(which(is.na(predict(ensemble))), 3L)
  expect_equal(augment(ensemble)$.fitted, predict(ensemble)[-3])
  expected <- replace(predict(ensemble), 3, predict(ensemble, data[3, ]))
  expect_equal(augment(ensemble, data)$.fitted, expected)
  expect_equal(augment(ensemble, newdata = new)$.fitted, predict(ensemble, new))
})

test_that("each plot draws its table", {
  expect_equal(record_plot(ensemble)$value$estimate, tidy(ensemble)$estimate[1:4])
  expect_match(plotted_words(ensemble), "Test of heterogeneity: p < 0.001")
  expect_equal(record_plot(ensemble, "importance")$value, tidy(ensemble, type = "importance"))
  expect_equal(record_plot(ensemble, "effects")$value$tree, subgroups(fit)$estimate)
  expect_refusal(plot(ensemble, "effects", groups = 3), "only for")
})
