data <- patients(400)
with_column <- function(name, x) replace(data, name, list(x))

test_that("a fit does not change with a table, or a data frame that becomes one", {
  skip_if_not_installed("data.table")
  table <- data.table::copy(transform(data, extra = rev(score)))
  fit <- grow(table, y ~ age + score, propensity = ~extra)
  refit <- cit_refit(fit, table[400:1, ], independent = FALSE)
  before <- serialize(list(fit, refit), NULL)
  data.table::setkey(data.table::setDT(table), score)
  data.table::set(table, 1L, "y", 100)
  expect_identical(list(fit, refit), unserialize(before))
})

test_that("arrays, tables and nested frames of one dimension are vectors", {
  counts <- table(data$stage)[data$stage]
  expected <- grow(with_column("stage", as.vector(counts)))
  for (x in list(counts, array(counts), data.frame(n = as.vector(counts)))) {
    expect_same_tree(grow(with_column("stage", x)), expected)
  }
  expect_same_tree(grow(with_column("drug", array(data$drug))), grow(data))
})

test_that("a factor is categories whatever its levels look like, but a spoilt number warns", {
  months <- format(seq(as.Date("2020-01-01"), by = "month", length.out = 12))
  for (levels in list(months, c(1:11, "12+"), seq(0.5, 6, 0.5), paste0(1:12 * 5, "%"))) {
    fit <- expect_no_warning(grow(with_column("age", factor(rep_len(levels, 400))), maxdepth = 0))
    expect_setequal(fit$study$covariates$age$levels, as.character(levels))
  }
  spoilt <- factor(replace(data$age %/% 2, 1, "unknown"))
  warnings <- capture_warnings(grow(with_column("age", spoilt)))
  expect_match(warnings, "\"unknown\" turned", all = FALSE)
})

test_that("a level matches the same number however it is stored", {
  data$code <- 1e5 * (1 + (data$age >= 60))
  integers <- transform(data, code = as.integer(code))
  for (pair in list(list(data, integers), list(integers, data))) {
    fit <- grow(pair[[1]], y ~ factor(code))
    expect_identical(expect_no_warning(predict(fit, pair[[2]])), fitted(fit))
  }
  expect_identical(match_labels(c("1", "01", "1.0"), c("01", "1")), c(2L, 1L, NA))
})

test_that("labels reach the functions that read them, and arithmetic gets the codes", {
  skip_if_not_installed("haven")
  old <- haven::labelled(1 + (data$age >= 60), c(Young = 1, Old = 2), label = "Age group")
  data <- with_column("age", old)
  named <- function(x) as.character(haven::as_factor(x))
  covariate <- function(formula) grow(data, formula)$study$covariates[[1]]
  expect_identical(covariate(y ~ named(age))$levels, c("Old", "Young"))
  expect_identical(covariate(y ~ factor(age))$levels, c("Young", "Old"))
  expect_identical(covariate(y ~ I(3 - age))$values, 3 - as.vector(unclass(old)))
  expect_identical(covariate(y ~ age)$label, "Age group")
  expect_null(covariate(y ~ I(3 - age))$label)
})

test_that("a time of day is a clock, and new times may be in any unit", {
  skip_if_not_installed("hms")
  fit <- grow(with_column("age", hms::hms(minutes = 10 * data$age)))
  expect_true(fit$study$covariates$age$clock)
  minutes <- with_column("age", as.difftime(10 * data$age, units = "mins"))
  expect_identical(predict(fit, minutes), fitted(fit))
  skip_if_not_installed("data.table")
  clock <- with_column("age", data.table::as.ITime(600 * data$age))
  expect_identical(subgroups(grow(clock))$rule, subgroups(fit)$rule)
})

test_that("an empty column is called empty", {
  fit <- grow(cbind(data, note = NA_character_, dose = NaN))
  expect_identical(fit$study$ignored, c(note = "empty", dose = "empty"))
})

test_that("accented names and levels give the same fit under LANG=C", {
  skip_on_os("windows")
  expected <- grow(data)
  names(data)[c(1, 5)] <- c("\u00e2ge", "m\u00e9dicament")
  data[[5]] <- c("z\u00e9ro", "\u00c9lev\u00e9")[data[[5]] + 1]
  levels(data$stage)[3] <- "avanc\u00e9"
  results <- in_new_process(function(marked) {
    unmark <- function(x) if (is.character(x)) `Encoding<-`(x, "unknown") else x
    bytes <- stats::setNames(list2DF(lapply(marked, unmark)), unmark(names(marked)))
    levels(bytes$stage) <- unmark(levels(bytes$stage))
    options(warn = 2)
    lapply(list(marked, bytes), function(data) {
      fit <- causalit::cit(
        y ~ ., data, names(data)[5],
        propensity = ~., selection = "none", maxdepth = 2
      )
      list(
        named = fit$frame$var[1] == names(data)[1],
        effects = list(
          fitted(fit), predict(fit, marked), predict(fit, bytes),
          fitted(suppressMessages(causalit::cit_refit(fit, marked))),
          fitted(suppressMessages(causalit::cit_refit(fit, bytes)))
        )
      )
    })
  }, data, environment = c(LC_ALL = "C", LANG = "C"))
  for (result in results) {
    expect_true(result$named)
    for (effects in result$effects) expect_equal(effects, fitted(expected))
  }
})
