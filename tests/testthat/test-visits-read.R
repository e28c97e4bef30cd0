skip_if_not_installed("survival")

data <- visit_data(300)
long_stayer <- Find(function(id) identical(data$A[data$id == id], rep(1, 5)), 20:300)
own <- which(data$id == long_stayer)

expect_names_person <- function(code, words) {
  expect_error(code, paste0("`id` = ", long_stayer, " .*", words), class = "causalit_error_visits")
}

test_that("faults in a history name the person", {
  changed <- function(column, value) replace(data, cbind(own[2], match(column, names(data))), value)
  expect_names_person(visit_fit(data[-own[2], ]), "gap before the row that starts at 2")
  expect_names_person(visit_fit(changed("stop", 2.5)), "overlap")
  expect_names_person(visit_fit(data[c(seq_len(nrow(data)), own[2]), ]), "starts at 1")
  expect_names_person(measured_fit(changed("start", 2)), "more than one row")
  expect_names_person(visit_fit(changed("status", TRUE)), "rows after an event")
  expect_names_person(visit_fit(changed("status", NA)), "is missing")
  expect_names_person(measured_fit(changed("start", NA)), "without `start`")
  expect_error(
    visit_fit(changed("id", NA)), paste0("row ", own[2], " .*`id` = ", long_stayer),
    class = "causalit_error_id"
  )
  data$w <- replace(rep(1, nrow(data)), own[2], 0)
  expect_names_person(visit_fit(data, weights = "w"), "`weights` must be the same")
  expect_names_person(visit_fit(transform(data, w = w + id), cluster = "w"), "`cluster` must")
})

test_that("what long data need is asked for by name", {
  formula <- survival::Surv(start, stop, status) ~ X1
  expect_error(cit(formula, data, "A", horizon = 4), "`id`", class = "causalit_error_unsupported")
  expect_error(visit_fit(data, strategy = NULL), "changes for", class = "causalit_error_strategy")
  expect_error(cit(Y ~ X1, data, "A", time = start), "needs `id`")
  expect_error(cit(Y ~ X1, data, "A", strategy = "initial"), "needs `id`")
  expect_error(visit_fit(data, Y ~ X1), "needs `time`")
  expect_error(visit_fit(data, time = "stop"), "Leave `time` out")
  expect_error(measured_fit(data, horizon = NULL), "measured at 1, 2, 3, 4")
  expect_error(measured_fit(data, horizon = 3.5), "nobody has", class = "causalit_error_horizon")
})

test_that("an event is not taken for a measurement, at which its people would have dropped out", {
  expect_error(visit_fit(data, status ~ X1, time = "start"), "looks like an event")
})

test_that("the order of the rows and the origin of time change nothing", {
  fit <- visit_fit(data)
  expect_identical(visit_fit(data[sample(nrow(data)), ])$frame, fit$frame)
  aged <- transform(data, start = start + 40.1 + id / 7, stop = stop + 40.1 + id / 7)
  shifted <- visit_fit(aged)
  expect_equal(shifted$frame, fit$frame)
  expect_match(describe_visits(shifted)[["Visits"]], "not at the same time")
  expect_false(grepl("time runs", describe_visits(fit)[["Visits"]]))

  dated <- transform(data, start = as.Date("2020-01-01") + id + 7 * start)
  expect_equal(
    measured_fit(dated, horizon = as.difftime(4, units = "weeks"))$frame, measured_fit(data)$frame,
    tolerance = 1e-6
  )
})

test_that("a study has each person's first row, and the outcome of their history", {
  study <- visit_fit(data)$study
  first <- data[data$start == 0, ]
  expect_equal(study$rows$kept, which(data$start == 0))
  expect_equal(study$covariates$severity$values, first$severity)
  expected <- vapply(split(data, data$id), function(rows) {
    off <- rows$start[rows$A != rows$A[1]]
    if (length(off) > 0) c(off[1], 0) else c(max(rows$stop), any(rows$status))
  }, c(0, 0))
  expect_equal(rbind(study$follow_up$time, study$follow_up$status), unname(expected))
  expect_named(study$visits$varying, "severity")
  expect_named(visit_fit(data, strategy = "initial")$study$visits$varying, c("severity", "A"))
})

test_that("a switch at the last visit comes after its outcome", {
  data$A[own[5]] <- 0
  expect_equal(measured_fit(data)$study$y[long_stayer], data$Y[own[5]])
  data$A[own[4]] <- NA
  fit <- measured_fit(data)
  expect_equal(fit$study$y[long_stayer], NA_real_)
  expect_match(describe_strategy(fit), "1 whose treatment was not recorded")
})

test_that("follow-up repeated in every row is read as intervals are", {
  data$end <- stats::ave(data$stop, data$id, FUN = max)
  data$died <- stats::ave(data$status, data$id, FUN = any)
  repeated <- function(data) {
    visit_fit(data, survival::Surv(end, died) ~ X1 + X2 + severity, time = "start")
  }
  expect_identical(repeated(data)$frame, visit_fit(data)$frame)
  data$end[own] <- 2.5
  expect_names_person(repeated(data), "rows after the event")
})

test_that("empty rows for the visits that dropouts missed change nothing", {
  planned <- merge(data[data$start == 0, c("id", "X1", "X2")], data.frame(start = 0:4))
  padded <- merge(planned, data[c("id", "start", "A", "severity", "Y")], all.x = TRUE)
  expect_identical(measured_fit(padded)$completed, measured_fit(data)$completed)
})

test_that("earlier outcomes are history, unless they are copies of the last", {
  expect_named(measured_fit(data)$study$visits$varying, c("severity", "Y"))
  data$Y <- stats::ave(data$Y, data$id, FUN = function(y) y[5])
  expect_named(measured_fit(data)$study$visits$varying, "severity")
})

test_that("a covariate that starts the same for everyone is still followed", {
  data$flare <- data$start > 0 & data$severity > 1
  formula <- survival::Surv(start, stop, status) ~ X1 + flare
  fit <- visit_fit(data, formula)
  expect_named(fit$study$visits$varying, "flare")
  other <- transform(visit_data(300, 2), flare = start > 0 & severity > 1)
  expect_named(cit_refit(fit, other)$study$visits$varying, "flare")
})

test_that("missing covariates at later visits stay, and are reported", {
  data$severity[own[2:3]] <- NA
  fit <- visit_fit(data)
  expect_equal(nobs(fit), 300)
  expect_match(describe_visits(fit)[["Visits"]], "2 later rows with missing values of severity")
  data$severity[own[1]] <- NA
  expect_equal(nobs(visit_fit(data, na.action = na.omit)), 299)
  data$severity[own[1]] <- 0
  expect_warning(visit_fit(data, na.action = na.omit), "only to each person's first row")
})

test_that("`subset` and a weight of 0 leave out whole people", {
  formula <- survival::Surv(start, stop, status) ~ X1 + severity
  fitted <- function(...) {
    set.seed(1)
    cit(formula, ..., treatment = "A", id = id, strategy = "sustained", horizon = 2, repeats = 1)
  }
  expected <- fitted(data[data$X2 > -1, ])$frame
  expect_identical(fitted(data, subset = data$X2 > -1)$frame, expected)
  expect_equal(fitted(data, weights = as.double(data$X2 > -1))$frame$n[1], expected$n[1])
  expect_warning(fitted(data, subset = data$start < 3), "only some of the rows")
})
