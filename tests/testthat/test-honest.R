data <- patients(1600)

methods <- list(
  list(estimator = "dr"), list(estimator = "ipw", selection = "none"),
  list(estimator = "g", nuisance = "root"), list(nuisance = "child", selection = "none"),
  list(nuisance = "crossfit", selection = "test"), list(selection = "forest", folds = 2)
)

for (method in methods) {
  test_that(paste("honest rows alone give the effects, and nothing else:", toString(method)), {
    if (identical(method$selection, "forest")) skip_if_not_installed("ranger")
    fit_to <- function(y) {
      set.seed(1)
      rows <- replace(data, "y", list(y))[1:800, ]
      do.call(cit, c(list(y ~ ., rows, "drug", honest = 0.5, maxdepth = 1), method))
    }
    fit <- fit_to(data$y)
    held_out <- seq_along(data$y) %in% fit$parts$estimation
    expect_equal(sum(held_out), 400, tolerance = 0.005)

    scrambled <- fit_to(ifelse(held_out, rev(data$y), data$y))
    expect_identical(scrambled$tree, fit$tree)
    expect_identical(scrambled$cptable, fit$cptable)
    # With the tree held fixed, the searching rows' outcomes do not reach its leaves.
    other <- fit_to(ifelse(held_out, data$y, rev(data$y)))
    leaves <- lapply(list(fit, other), function(x) {
      groups <- tree_groups(fit$tree, prune(fit, cp = 0)$where, x$parts$estimation)
      core_effects(fit_data(x), groups, FALSE, x$settings$control)$nodes
    })
    expect_equal(leaves[[2]], leaves[[1]])
    expect_equal(prune(fit, cp = 0)$frame$yval[-1], leaves[[1]]$yval[-1])
  })
}

test_that("output says whether intervals are honest", {
  expect_match(printed(modern_fit(data, honest = 0.5)), "Intervals are honest")
  expect_match(printed(grow(data)), "ntervals are exploratory")
})

test_that("a leaf whose held-out rows lack an arm gets NA and a warning", {
  set.seed(1)
  expect_warning(
    fit <- grow(data[1:300, ], honest = 0.1, maxdepth = 5, minbucket = 10, minarm = 1),
    "held-out rows lack an arm"
  )
  table <- subgroups(fit)
  expect_identical(is.na(table$estimate), table$n_treated == 0 | table$n_treated == table$n)
  expect_true(all(is.na(table$conf.low[is.na(table$estimate)])))
  expect_match(table$caution[is.na(table$estimate)], "It has no (treated|control) rows")
})

test_that("summary() tests equality and compares pairs, for honest fits only", {
  set.seed(1)
  result <- summary(modern_fit(data, honest = 0.5))
  effects <- result$subgroups$estimate
  weights <- result$subgroups$std.error^-2
  expect_equal(result$equality$df, length(effects) - 1)
  expect_lt(result$equality$p.value, 1e-50)
  expect_equal(nrow(result$pairwise), choose(length(effects), 2))
  z <- (effects[1] - effects[2]) / sqrt(1 / weights[1] + 1 / weights[2])
  expect_equal(log(result$pairwise$p.value[1]), log(2 * pt(-abs(z), result$pairwise$df[1])))
  expect_identical(result$pairwise$p.holm, p.adjust(result$pairwise$p.value, "holm"))
  expect_match(printed(result), "Test that the effects are equal")
  expect_null(summary(modern_fit(data))$equality)
})

test_that("an honest fit's overall effect comes from all rows", {
  set.seed(1)
  honest <- grow(data, honest = 0.5, maxdepth = 1)
  whole <- grow(data, maxdepth = 0)
  expect_equal(honest$frame[1, c("n", "yval", "se")], whole$frame[c("n", "yval", "se")])
  expect_equal(sum(subgroups(honest)$n), 800, tolerance = 0.005)
  expect_equal(glance(honest)$std.error, whole$frame$se)
  alone <- prune(honest, nsplit = 0)
  expect_equal(subgroups(alone), subgroups(whole))
  expect_equal(vcov(alone), vcov(whole))
})

test_that("an honest fit that is pruned afterwards is no longer called honest", {
  set.seed(1)
  fit <- cit(y ~ ., data, "drug", honest = 0.5)
  for (pruned in list(prune(fit, cp = 0), prune(fit, lambda = 1e3))) {
    expect_identical(glance(pruned)$intervals, "honest, then pruned")
  }
  back <- prune(prune(fit, cp = 0), nsplit = sum(fit$frame$var != "<leaf>"))
  expect_identical(glance(back)$intervals, "honest")
})
