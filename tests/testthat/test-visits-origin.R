skip_if_not_installed("survival")

# Visits at some weeks, with an effect of half the week.
weekly <- function(weeks, n = 200) {
  set.seed(1)
  data <- expand.grid(week = weeks, id = seq_len(n))
  data$x <- rnorm(n)[data$id]
  data$A <- data$id %% 2
  data$Y <- data$x + data$A * pmax(data$week, 0) / 2 + rnorm(nrow(data), sd = 0.3)
  data
}

root <- function(data, formula = Y ~ x, ..., horizon = 8) {
  force(data)
  set.seed(2)
  cit(formula, data, "A",
    id = "id", horizon = horizon, ..., nuisance = "root", selection = "none", maxdepth = 0,
    repeats = 1
  )
}

effect <- function(...) root(...)$frame$yval

test_that("without a baseline row, `origin` gives the visit that was asked for", {
  data <- weekly(c(8, 16, 24))
  expect_warning(root(data, time = week), "means time 16", class = "causalit_warning_origin")
  expect_equal(effect(data, time = week, origin = 0), 4, tolerance = 0.03)
  expect_equal(effect(data, time = week, origin = "first"), 8, tolerance = 0.03)
  fit <- root(data, time = week, origin = 0)
  expect_equal(c(fit$study$visits$size, nobs(fit) + sum(fit$study$rows$dropped)), c(600, 600))
  expect_equal(cit_refit(fit, data, independent = FALSE)$frame$yval, fit$frame$yval)
  data$L <- data$Y + rnorm(600)
  expect_warning(fit <- root(data, Y ~ x + L, time = week, origin = 0), "`L` at the start")
  expect_named(fit$study$covariates, "x")
})

test_that("screening rows give way to the baseline, whether times are numbers or dates", {
  data <- weekly(c(-4, 0, 4, 8))
  expected <- effect(data[data$week >= 0, ], time = week)
  expect_equal(effect(data, time = week, subset = week >= 0), expected)
  data <- data[data$week >= 0 | data$id <= 100, ]
  expect_warning(root(data, time = week), class = "causalit_warning_origin")
  expect_equal(effect(data, time = week, origin = 0), expected)
  data$began <- as.Date("2021-01-01") + data$id
  data$day <- data$began + 7 * data$week
  fit <- root(data, Y ~ . - week, time = day, origin = began, horizon = 56)
  expect_equal(fit$frame$yval, expected)
  expect_equal(cit_refit(fit, data, independent = FALSE)$frame$yval, expected)
  expect_equal(effect(data, time = format(day), origin = format(began), horizon = 56), expected)
  expect_refusal(root(data, time = as.Date(format(day, "%d/%m/%Y"))), "wrong order")
  expect_refusal(root(data, time = day, origin = 0), "times are dates")
  expect_refusal(root(data, time = day, origin = day), "more than one value")
  expect_refusal(cit(Y ~ x, data, "A", origin = 0), "needs `id`")
  data$began[data$id == 1] <- NA
  fit <- root(data, time = day, origin = began, horizon = 56)
  expect_match(printed(fit), "1 not followed from `origin`")
  expect_warning(root(data, time = day, horizon = 56), "`week` puts some of those before time 0")
  data$A[data$week < 0] <- NA
  data$week <- NULL
  expect_warning(root(data, time = day, horizon = 56), "missing in the first row of 100")
})

test_that("a later origin takes those still free of the event, on the treatment of that time", {
  data <- visit_data(400)
  formula <- survival::Surv(start, stop, status) ~ X1
  landmark <- transform(data[data$stop > 1.5, ], start = pmax(start - 1.5, 0), stop = stop - 1.5)
  expect_equal(
    effect(data, formula, horizon = 2, strategy = "initial", origin = 1.5),
    effect(landmark, formula, horizon = 2, strategy = "initial")
  )
  expect_refusal(root(data, formula, horizon = 2, strategy = "initial", origin = -1), "late entry")
  data$A[data$start == 0] <- 0
  expect_refusal(root(data, formula, horizon = 2), "in everyone's first row")
  fit <- root(data, formula, horizon = 2, strategy = "initial", origin = 1)
  expect_equal(fit$study$arm, data$A[data$start == 1])
})

test_that("an age at entry that confounds is named, and adjusting for it removes the bias", {
  set.seed(1)
  data <- data.frame(id = 1:3000, age = runif(3000, 50, 85), x = rnorm(3000))
  data$A <- rbinom(3000, 1, plogis((data$age - 70) / 8))
  years <- 10 * log(1 + 20 * rexp(3000) / exp(0.1 * (data$age - 50)))
  data[c("exit", "dead")] <- list(data$age + pmin(years, 12), years <= 12)
  formula <- survival::Surv(age, exit, dead) ~ x
  expect_warning(root(data, formula), "`age`.*Add it to `confounders`")
  expect_lt(abs(effect(data, formula, confounders = ~age)), 0.04)
  expect_no_warning(root(transform(data, A = sample(A)), formula))
})

test_that("a change of clocks makes no dropouts", {
  data <- weekly(c(0, 4, 8))
  expected <- effect(data, time = week)
  day <- as.Date("2021-01-01") + 2 * data$id + 7 * data$week
  data$local <- as.POSIXct(format(day), tz = "Europe/London")
  data$utc <- .POSIXct(data$local, "UTC")
  data$since <- difftime(data$local, data$local[match(data$id, data$id)], units = "days")
  for (time in c("local", "utc", "since")) {
    expect_equal(effect(data, time = time, horizon = 56), expected)
  }
  ends <- transform(data[data$week == 8, ], dead = id %% 3 == 0)
  ends$since <- ends$since - 20 * ends$dead
  expect_false(anyNA(root(ends, survival::Surv(since, dead) ~ x, horizon = 56)$study$y))
  expect_equal(without_clock_changes(c(0, 1, 24), "hours"), c(0, 1, 24))
  data$week[data$week == 8 & data$id <= 30] <- 8.2
  expect_warning(root(data, time = week), "near the `horizon`.*30 people")
})

test_that("one of several series can be chosen with `subset`, but not a part of one", {
  one <- transform(weekly(c(0, 4, 8)), test = "ALT")
  data <- rbind(one, transform(weekly(c(0, 2, 4, 8)), test = "AST"))
  expect_refusal(root(data, time = week), "choose one with `subset`")
  expect_equal(effect(data, time = week, subset = test == "ALT"), effect(one, time = week))
  expect_warning(
    root(data, time = week, subset = test == "ALT" & (week == 0 | Y < 5)), "only some of the rows"
  )
  spells <- visit_data(200)
  spells <- rbind(cbind(spells, end = "OS"), cbind(spells, end = "PFS"))
  formula <- survival::Surv(start, stop, status) ~ X1
  expect_no_warning(root(spells, formula, horizon = 2, strategy = "initial", subset = end == "OS"))
})

# Deaths in four periods, with a row for each period whether or not the person is alive.
periods <- function(n = 300) {
  set.seed(1)
  data <- expand.grid(t = 0:3, id = seq_len(n))
  data[c("x", "A")] <- list(rnorm(n)[data$id], data$id %% 2)
  data$died <- (rgeom(n, ifelse(seq_len(n) %% 2 == 1, 0.1, 0.25)) + 1)[data$id]
  data
}

test_that("empty rows change nothing, after the end or in the table", {
  data <- transform(periods(), dead = as.integer(t + 1 >= died))
  over <- data$t >= data$died
  formula <- survival::Surv(t, t + 1, dead) ~ x
  expected <- effect(data[!over, ], formula, horizon = 3)
  for (columns in list("dead", "A", c("x", "A", "dead"), c("t", "x", "A", "dead"), names(data))) {
    padded <- data
    padded[over, columns] <- NA
    expect_equal(effect(padded, formula, horizon = 3), expected)
  }
  data <- transform(weekly(c(0, 4, 8)), id = paste0("P", id), A = c("a", "b")[A + 1])
  fit <- root(rbind(data, list(NA, "", NA, "", NA)), time = week)
  expect_equal(fit$frame$yval, effect(data, time = week))
  expect_equal(fit$study$rows$dropped[["response"]], 1)
})

test_that("an event in a row of no length is kept", {
  data <- transform(periods(), start = t, stop = t + 1, dead = t + 1 == died)
  data <- data[data$t < data$died, ]
  data$stop[data$dead] <- data$start[data$dead]
  people <- data[!duplicated(data$id, fromLast = TRUE), ]
  expected <- effect(people, survival::Surv(stop, dead) ~ x, horizon = 3)
  expect_equal(effect(data, survival::Surv(start, stop, dead) ~ x, horizon = 3), expected)
  people$ready <- suppressWarnings(survival::Surv(0 * people$stop, people$stop, people$dead))
  expect_warning(root(people, ready ~ x, horizon = 3), "stop when they start")
})

test_that("an event given as a visit's outcome is named, and the advice gives its risk", {
  data <- transform(periods(), Y = as.integer(t >= died))
  sustained <- function(data, ...) root(data, ..., time = t, horizon = 3, strategy = "sustained")
  expected <- sustained(data)$frame$yval
  for (after in c(NA, 0)) {
    stopped <- transform(data, A = replace(A, Y == 1, after))
    expect_warning(sustained(stopped), "looks like an event")
  }
  copied <- transform(data, Y = died <= 3)[data$t <= data$died, ]
  expect_warning(sustained(copied), "looks like an event")
  data$A[data$Y == 1] <- NA
  fit <- sustained(data, survival::Surv(pmin(died, 3), died <= 3) ~ x)
  expect_equal(fit$frame$yval, expected, tolerance = 0.01)
})

test_that("the heading says where time starts, and counts the rows before it", {
  fit <- root(weekly(c(-4, 0, 8)), time = week, origin = 0)
  expect_match(printed(fit), "origin of time, 0; .*rows not used: 200 before the baseline")
})

test_that("a design that takes rows for people is refused, and its advice gives people", {
  skip_if_not_installed("survey")
  data <- transform(weekly(c(0, 4, 8)), N = 700)
  by_row <- survey::svydesign(~1, fpc = ~N, data = data)
  expect_refusal(root(by_row, time = week), "svydesign(ids = ~id)")
  expect_refusal(root(survey::as.svrepdesign(by_row), time = week), "600 rows as people")
  fit <- root(survey::svydesign(~id, fpc = ~N, data = data), time = week)
  expect_equal(sampling_fractions(fit$study), rep(2 / 7, 200))
})
