data <- patients(300)
arms <- rep(c("placebo", "aspirin", "warfarin"), 100)
coding <- function(x, ...) learn_treatment(x, "drug", list(...))
with_arms <- function(x, ...) grow(replace(data, "drug", list(x)), ...)

test_that("several arms keep their order, and `reference` and `treated` are numbers from 0", {
  expect_identical(coding(arms)$levels, c("aspirin", "placebo", "warfarin"))
  expect_identical(coding(arms)$reference, 0L)
  named <- coding(factor(arms, unique(arms)), reference = "aspirin", treated = "warfarin")
  expect_identical(named[c("reference", "treated")], list(reference = 1L, treated = 2L))
  expect_refusal(coding(arms, reference = "heparin"), "`reference` must be")
  expect_refusal(coding(arms, reference = "aspirin", treated = "aspirin"), "the same arm")
  expect_refusal(with_arms(arms, estimand = "ATT"), "go together")
  expect_refusal(with_arms(arms, treated = "aspirin"), "go together")
})

test_that("with two arms, `reference` names the control", {
  expect_same_tree(grow(data, reference = 1), grow(data, treated = 0))
})

test_that("a typo, a dose or a code for missing does not become an arm", {
  spoilt <- function(value, rows = 1:30) replace(arms, rows, value)
  expect_refusal(with_arms(spoilt("Aspirin")), "differ only in case or spaces")
  expect_refusal(with_arms(spoilt("aspirin\u00a0")), "differ only in case or spaces")
  expect_refusal(quietly(with_arms(spoilt("aspi rin"))), "these spellings")
  expect_refusal(with_arms(spoilt("asprin", 1:3)), "\"asprin\" is in only 3 rows")
  expect_refusal(with_arms(spoilt("Unknown")), "Set it to NA")
  expect_refusal(with_arms(replace(data$drug, 1:30, 9)), "`treatment = factor(drug)`")
  expect_refusal(with_arms(factor(rep(1:12, 25))), "the limit is 10 arms")
  expect_warning(coding(c(arms, arms, rep("asprin", 12))), "a typo for \"aspirin\"")
  expect_no_warning(coding(rep(c("drug A", "drug B", "drug A 10"), c(500, 12, 12))))
})

test_that("a typo or a code for missing is no arm, however many rows have it", {
  data <- patients(300)
  with_value <- function(value) {
    data$drug <- replace(rep(c("Placebo", "Low dose", "High dose"), 100), 1:21, value)
    grow(data, maxdepth = 0)
  }
  for (typo in c("Low-dose", "low_dose", "Lowdose", "Low\u00a0dose", "PLACEBO")) {
    expect_refusal(with_value(typo), "Make these spellings the same")
  }
  for (code in c("-99", "9", "Not recorded", "N/A")) {
    expect_refusal(with_value(code), "Set it to NA if it means missing")
  }
  expect_length(coef(quietly(with_value("0"))), 3)
})
