skip_if_not_installed("survival")
data <- followed(200)
study_of <- function(data, formula = Surv(time, status) ~ score, ...) {
  quietly(grow(data, formula, maxdepth = 0, ...))$study
}

test_that("the outcome is known for an event by the horizon, or follow-up that reaches it", {
  data$time[1:8] <- c(0, 0, 50, 50, 100, 100, 150, 150)
  data$status[1:8] <- 1:0
  expect_identical(study_of(data, horizon = 100)$y[1:8], c(1, NA, 1, NA, 1, 0, 0, 0))
  rmst <- study_of(data, horizon = 100, measure = "rmst")
  expect_identical(rmst$y[1:8], c(0, NA, 50, NA, 100, 100, 100, 100))
  expect_identical(rmst$follow_up$time, data$time)
})

test_that("every way of writing the time and the status gives the same outcome", {
  expected <- study_of(data, horizon = 70)$y
  in_days <- transform(data, time = as.difftime(time, units = "days"))
  column <- data.frame(data[c("score", "drug")], s = survival::Surv(data$time, data$status))
  for (study in list(
    study_of(transform(data, status = status + 1), horizon = 70),
    study_of(transform(data, status = status == 1), horizon = 70),
    study_of(transform(data, status = factor(status, 0:1, c("alive", "dead"))), horizon = 70),
    study_of(in_days, horizon = 70), study_of(column, s ~ ., horizon = 70),
    study_of(in_days, horizon = as.difftime(10, units = "weeks"), subset = age > 0)
  )) {
    expect_identical(study$y, expected)
  }
  expect_identical(with(data, study_of(data, Surv(time, status) ~ ., horizon = 70))$y, expected)
})

test_that("`event` names the cause among competing events", {
  data <- followed(200, causes = 2)
  study <- study_of(data, horizon = 100, event = "death")
  expect_identical(study$follow_up$status, c(0L, 2L, 1L)[data$status])
  expect_equal(sum(study$y, na.rm = TRUE), sum(data$status == "death" & data$time <= 100))
  expect_refusal(study_of(data, horizon = 100), "\"relapse\" and \"death\". Name the cause")
  expect_refusal(study_of(data, horizon = 100, event = "none"), "first level is censoring")
  expect_refusal(study_of(data, horizon = 100, event = "death", measure = "rmst"), "competing")
  alphabetical <- transform(data, status = factor(as.character(status)))
  expect_refusal(study_of(alphabetical, horizon = 100, event = "relapse"), "leaves \"none\"")
  numbers <- transform(data, status = as.integer(status) - 1)
  expect_refusal(study_of(numbers, horizon = 100), "make it a factor")
})

test_that("follow-up that cannot be analysed is refused", {
  expect_refusal(study_of(data), paste("50%", signif(median(data$time), 4)))
  expect_refusal(study_of(data, horizon = 1e6), "beyond the follow-up of the control arm")
  expect_refusal(study_of(data, horizon = 1e-9), "no event comes before it")
  expect_refusal(study_of(data, horizon = -1), "`horizon` must be")
  expect_refusal(study_of(data, horizon = as.difftime(1, units = "days")), "unit is not known")
  expect_refusal(study_of(transform(data, time = time - 5), horizon = 9), "negative times")
  expect_refusal(study_of(data, Surv(time / 2, time, status) ~ age, horizon = 9), "truncation")
  expect_refusal(
    study_of(data, Surv(time, 2 * time, type = "interval2") ~ age, horizon = 9), "interval cens"
  )
  column <- cbind(data, s = survival::Surv(data$time, data$status))
  expect_refusal(study_of(column, s ~ ., horizon = 9), "`time` is a copy of the outcome")
  expect_refusal(study_of(data, horizon = 9, censoring = ~status), "cannot have `status`")
})

test_that("options that would be ignored are refused", {
  expect_refusal(study_of(data, time ~ age, horizon = 9), "`horizon` is for a time to an event")
  expect_refusal(study_of(data, time ~ age, measure = "risk"), "`measure` is for a time")
  expect_refusal(study_of(data, time ~ age, censoring = ~age), "`censoring` needs")
  expect_refusal(study_of(data, horizon = 9, event = 1), "is not a factor")
  expect_refusal(study_of(data, horizon = 9, family = "poisson"), "`family` cannot be poisson")
  expect_refusal(study_of(data, horizon = 9, missing_outcome = "adjust"), "not for a Surv()")
})

test_that("a censoring formula gives its model matrix at the treatment received", {
  columns <- study_of(data, horizon = 100, censoring = ~ drug * log(age))$censoring$columns
  expected <- model.matrix(~ drug * log(age), data)[, -1]
  expect_equal(do.call(cbind, columns), expected, ignore_attr = TRUE)
  expect_named(study_of(data, horizon = 100, censoring = ~.)$censoring$columns, c("drug", "score"))
})

test_that("missing outcomes stay when they are adjusted for, whatever `na.action` is", {
  data$time[1:20] <- NA
  data$drug[20:21] <- NA
  study <- study_of(data, time ~ score, missing_outcome = "adjust", na.action = na.omit)
  expect_identical(study$y, data$time[-(20:21)])
  expect_identical(study_of(data, time ~ score)$rows$missing_outcomes, 19L)
  data$time[which(data$drug == 1)] <- NA
  expect_refusal(study_of(data, time ~ score, missing_outcome = "adjust"), "every treated row")
})

test_that("a status that looks misread draws a warning, and a sound one none", {
  read <- function(words) {
    grow(transform(data, status = factor(words[status + 1])), Surv(time, status) ~ 1,
      horizon = 70, maxdepth = 0
    )
  }
  for (words in list(c("Well", "Infected"), c("vivo", "muerto"), c("In remission", "Died"))) {
    expect_warning(read(words), "taken as censored", class = "causalit_warning_status")
  }
  for (words in list(c("N", "Y"), c("No relapse", "Relapse"), c("0:LIVING", "1:DECEASED"))) {
    expect_no_warning(read(words), class = "causalit_warning_status")
  }
  expect_refusal(read(c("Living", "Deceased")), "leaves \"Living\" as an event")
})

test_that("the status is described with its labels and counts", {
  data$status <- labelled_column(data$status + 1, c(Alive = 1, Dead = 2))
  counts <- table(as_codes(data$status))
  expect_identical(describe_status(study_of(data, horizon = 70)), sprintf(
    "in status, the event is 2 = \"Dead\" (%d); censored: 1 = \"Alive\" (%d)", counts[2], counts[1]
  ))
})

test_that("days that were divided into years are not called days", {
  data$time <- as.difftime(ceiling(30 * data$time), units = "days")
  units_of <- function(...) study_of(...)$follow_up$units
  expect_identical(units_of(data, horizon = 900), "days")
  expect_null(units_of(data, Surv(time / 365.25, status) ~ 1, horizon = 3))
  for (span in c(7, 30.44, 365, 365.25)) {
    expect_null(units_of(transform(data, time = time / span), horizon = 900 / span))
  }
})
