data <- patients()
data$score[1:60] <- NA
data$diabetes <- rbinom(600, 1, 0.3)
old <- data$age >= 60
cell <- function(table, name) unlist(table[table$characteristic == name, -1], use.names = FALSE)

test_that("a profile has each subgroup's means and counts, of the values seen", {
  profile <- cit_profile(grow(data, maxdepth = 1), overall = TRUE)
  expect_named(profile, c("characteristic", "age < 60", "age >= 60", "all rows"))
  expect_identical(cell(profile, "Rows"), as.character(c(sum(!old), sum(old), 600)))
  expect_identical(
    cell(profile, "age, mean (SD)")[2],
    sprintf("%.1f (%.1f)", mean(data$age[old]), sd(data$age[old]))
  )
  count <- function(x) sprintf("%d (%.1f%%)", sum(x[old]), 100 * mean(x[old]))
  expect_identical(cell(profile, "stage = late, n (%)")[2], count(data$stage == "late"))
  expect_identical(cell(profile, "diabetes = 1, n (%)")[2], count(data$diabetes))
  expect_identical(cell(profile, "score missing, n (%)")[2], count(is.na(data$score)))
  expect_match(printed(profile), "whole population (ATE)", fixed = TRUE)
  skip_if_not_installed("knitr")
  expect_length(knitr::kable(profile, "pipe"), nrow(profile) + 2)
})

test_that("a profile describes the estimand's population, with the sampling weights", {
  data$w <- runif(600, 1, 5)
  for (estimand in c("ATE", "ATT", "ATC", "ATO")) {
    fit <- grow(data, maxdepth = 1, weights = w, estimand = estimand)
    e <- augment(fit)$.propensity
    tilts <- list(ATE = 1, ATT = data$drug, ATC = 1 - data$drug, ATO = e * (1 - e))
    weight <- data$w * tilts[[estimand]]
    expected <- vapply(split(seq_len(600), fit$where), function(rows) {
      weighted.mean(data$score[rows], weight[rows], na.rm = TRUE)
    }, 0)
    expect_equal(cell(cit_profile(fit, "score", format = FALSE), "score"), unname(expected))
  }
  expect_match(cell(cit_profile(fit), "smoker = yes, %"), "^[0-9.]+%$")
})

test_that("a profile takes dates, a tree with no split, and a choice of variables", {
  data$day <- as.Date("2020-01-01") + rep(c(0, 2, 4), 200)
  fit <- grow(data, maxdepth = 0, honest = 0.5)
  profile <- cit_profile(fit, "day", labels = c(day = "Admitted"))
  expect_identical(cell(profile, "Admitted, mean"), "2020-01-03")
  honest <- grow(data, maxdepth = 1, honest = 0.5)
  expect_identical(cell(cit_profile(honest), "Held-out rows"), as.character(subgroups(honest)$n))
  expect_refusal(cit_profile(fit, "stages"), "Did you mean `stage`?")
})
