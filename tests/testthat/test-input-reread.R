data <- transform(patients(400), w = rep(1:4, 100), ward = rep(1:40, 10))
other <- transform(patients(300, seed = 2), w = rep(1:3, 100), ward = rep(1:30, 10))
reread <- function(fit, data) reread_study(fit, data, globalenv())
compared <- c("y", "arm", "family", "covariates", "n_split", "models", "weights", "cluster", "rows")

test_that("other data are read as a new fit would read them", {
  other$score[1:9] <- NA
  limit <- 50
  read <- function(data) {
    cit(
      I(y > limit / 50) ~ I(age > limit) + stage + score, data,
      treatment = drug > limit / 100, propensity = ~ . + smoker, weights = 1 / w, cluster = ward,
      na.action = na.omit, maxdepth = 1
    )
  }
  expect_equal(reread(read(data), other)[compared], read(other)$study[compared])
})

test_that("follow-up is cut at the fit's horizon, in the new unit", {
  in_days <- transform(followed(200), time = as.difftime(time, units = "days"))
  fit <- fit_followed(in_days, horizon = 70, censoring = ~ drug + score)
  new <- followed(200, seed = 2)
  expected <- fit_followed(new, horizon = 70, censoring = ~ drug + score)$study
  study <- reread(fit, transform(new, time = as.difftime(time / 7, units = "weeks")))
  expect_identical(study[c("y", "censoring")], expected[c("y", "censoring")])
})

test_that("the fit's coding holds, whatever order the new levels are in", {
  as_words <- function(data, arms) {
    data$drug <- factor(c("old", "new")[data$drug + 1], arms)
    replace(data, "y", list(ifelse(data$y > 1, "ill", "well")))
  }
  fit <- grow(as_words(data, c("old", "new")), y ~ stage + age, event = "ill")
  new <- transform(as_words(other, c("new", "old")), stage = as.character(stage))
  study <- reread(fit, new)
  expect_identical(study$arm, other$drug)
  expect_identical(study$y, as.double(other$y > 1))
  expect_identical(study$covariates$stage$values, as.double(other$stage))
  expect_refusal(reread(fit, transform(new, drug = toupper(drug))), "but only \"old\" and \"new\"")
})

test_that("a new level is its own in the models, and follows the larger child", {
  fit <- grow(data, y ~ stage)
  other$stage <- replace(as.character(other$stage), 1:60, "unknown")
  expect_warning(refit <- cit_refit(fit, other), "never saw", class = "causalit_warning")
  expect_identical(predict(refit, type = "node"), quietly(predict(fit, other, type = "node")))
  expect_equal(refit$frame$yval[1], grow(other, y ~ stage)$frame$yval[1])
})

test_that("what cannot be carried to other data is refused", {
  expect_refusal(reread(grow(data, weights = w), other[-7]), "`data` lacks `w`")
  expect_refusal(reread(grow(data[1:6], weights = sqrt(1:400)), other), "given as a vector")
  expect_refusal(reread(grow(data, y ~ rank(age)), other), "would mean something else")
  ready <- function(propensity) grow(data, nuisance = "crossfit", propensity = propensity)
  expect_refusal(reread(ready(plogis(data$score / 2)), other), "predictions for its own rows")
  expect_equal(quietly(reread(ready(0.4), other))$models$propensity$predictions[, 2], rep(0.4, 300))
})

test_that("mice's completed data sets are read with the fit's covariates", {
  skip_if_not_installed("mice")
  data <- data[1:6]
  data$score[1:40] <- NA
  data$stage[30:60] <- NA
  fit <- grow(data, outcome = ~ drug * .)
  completed <- mice::complete(mice::mice(data, 1, "pmm", maxit = 1, printFlag = FALSE, seed = 1))
  expected <- grow(completed, outcome = ~ drug * .)$study
  expect_equal(reread(fit, completed)[compared], expected[compared], ignore_attr = TRUE)
})

test_that("fits saved in format 1 read their own data back", {
  saved <- readRDS(test_path("fixtures", "format-1.rds"))
  values <- function(study) lapply(study$covariates, `[[`, "values")
  designs <- function(study) lapply(study$models, function(model) unname(model$design$under[[2]]))
  for (case in saved$cases) {
    old <- check_fit(case$fit)$study
    study <- reread(check_fit(case$fit), saved$data[old$rows$kept, ])
    expect_identical(study[c("y", "arm")], old[c("y", "arm")])
    expect_equal(values(study), values(old))
    expect_equal(designs(study), designs(old))
  }
})
