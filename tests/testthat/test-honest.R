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
    expect_equal(fit$frame$n[1], 400, tolerance = 0.005)

    scrambled <- fit_to(ifelse(held_out, rev(data$y), data$y))
    expect_identical(scrambled$tree, fit$tree)
    expect_identical(scrambled$cptable, fit$cptable)
    other_search <- fit_to(ifelse(held_out, data$y, rev(data$y)))
    expect_equal(other_search$frame[1, c("yval", "se")], fit$frame[1, c("yval", "se")])
  })
}

test_that("output says whether intervals are honest", {
  expect_match(printed(modern_fit(data, honest = 0.5)), "Intervals are honest")
  expect_match(printed(modern_fit(data)), "Intervals are exploratory")
})

test_that("a leaf whose held-out rows lack an arm gets NA and a warning", {
  set.seed(1)
  expect_warning(
    fit <- grow(data[1:300, ], honest = 0.1, maxdepth = 5, minbucket = 10, nuisance = "root"),
    "held-out rows lack an arm"
  )
  table <- subgroups(fit)
  expect_identical(is.na(table$estimate), table$n_treated == 0 | table$n_treated == table$n)
  expect_identical(is.na(table$conf.low), is.na(table$estimate))
})

test_that("summary() tests equality and compares pairs, for honest fits only", {
  set.seed(1)
  result <- summary(modern_fit(data, honest = 0.5))
  effects <- result$subgroups$estimate
  weights <- result$subgroups$std.error^-2
  cochran <- sum(weights * (effects - weighted.mean(effects, weights))^2)
  expect_equal(result$equality[1:2], data.frame(statistic = cochran, df = length(effects) - 1))
  expect_equal(nrow(result$pairwise), choose(length(effects), 2))
  z <- (effects[1] - effects[2]) / sqrt(1 / weights[1] + 1 / weights[2])
  expect_equal(log(result$pairwise$p.value[1]), log(2 * pnorm(-abs(z))))
  expect_identical(result$pairwise$p.holm, p.adjust(result$pairwise$p.value, "holm"))
  expect_match(printed(result), "Test that the effects are equal")
  expect_null(summary(modern_fit(data))$equality)
})
