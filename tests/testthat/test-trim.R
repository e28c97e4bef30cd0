data <- kinds_table()
numbers <- c("n", "estimate", "std.error")

test_that("trimming drops the rows outside the limits, and fits again on the rest", {
  chance <- fitted(glm(drug ~ age + marker + stage, binomial, data))
  inside <- chance >= 0.4 & chance <= 0.6
  for (estimator in c("dr", "ipw", "g")) {
    fit_to <- function(data, ...) {
      fit_kind("weighting", data, estimator = estimator, maxdepth = 0, ...)
    }
    fit <- fit_to(data, trim = 0.4, na.action = na.exclude)
    expect_equal(subgroups(fit)[numbers], subgroups(fit_to(data[inside, ]))[numbers])
  }
  words <- gsub("\\s+", " ", printed(fit))
  expect_match(words, paste(sum(!inside), "trimmed for their propensity"))
  expect_match(words, "effect in those with a propensity from 0.4 to 0.6 (ATE)", fixed = TRUE)
  expect_identical(is.na(unname(weights(fit))), unname(!inside))
  expect_identical(is.na(augment(fit, data)$.weight), unname(!inside))
})

test_that("trimming is the subset of those rows, in designs, visits and several arms", {
  skip_if_not_installed("survey")
  skip_if_not_installed("survival")
  for (kind in c("finite", "arms", "panel")) {
    table <- kind_data(kind, data)
    fit_to <- function(...) fit_kind(kind, table, nuisance = "root", maxdepth = 0, ...)
    fit <- fit_to(trim = if (kind == "arms") 0.2 else 0.4)
    expect_gt(fit$study$rows$dropped[["trim"]], 50)
    id <- if (kind == "panel") table$id else data$id
    same <- fit_to(subset = id %in% id[fit$study$rows$kept])
    columns <- if (kind == "panel") "n" else numbers
    expect_equal(subgroups(fit)[columns], subgroups(same)[columns])
    expect_identical(fit$study$y, same$study$y)
  }
})

test_that("a refit trims the same data alike, and leaves the seed alone", {
  fit <- fit_kind("plain", data, trim = 0.4)
  state <- .Random.seed
  again <- cit_refit(fit, data, independent = FALSE)
  expect_identical(again$study$rows$kept, fit$study$rows$kept)
  expect_identical(cit_refit(fit, data, response = high)$study$rows$kept, fit$study$rows$kept)
  expect_identical(.Random.seed, state)
  shuffled <- subgroups(fit, by = ~ward, data = data[720:1, ])
  expect_equal(shuffled$n, tabulate(data$ward[fit$study$rows$kept] + 1))
})

test_that("trimming that cannot be done is refused", {
  expect_refusal(cit_control(trim = 0.5), "`trim` must be")
  expect_refusal(fit_kind("arms", data, trim = 0.4), "leaves no")
  expect_refusal(fit_kind("trial", data, trim = 0.1), "randomised trial")
})
