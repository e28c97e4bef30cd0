data <- patients(400)
root <- function(data, ...) grow(data, maxdepth = 0, ...)
warned <- function(code, kind) {
  found <- character()
  withCallingHandlers(code, causalit_warning = function(condition) {
    if (endsWith(class(condition)[1], kind)) found <<- conditionMessage(condition)
    invokeRestart("muffleWarning")
  })
  found
}

test_that("a covariate that determines the treatment is refused by name", {
  amount <- runif(400, 1, 2)
  for (dose in list(
    data$drug * amount, ifelse(data$drug == 1, amount, NA), data$drug * (amount - 1.5),
    replace(ifelse(data$drug == 1, amount, NA), 1:40, NA),
    replace(data$drug * amount, 1:40, NA), 2 * data$drug + amount,
    ifelse(data$drug == 1, c("brand", "generic"), c("none", "declined")),
    as.Date("2020-01-01") + 100 * data$drug + round(30 * amount)
  )) {
    expect_refusal(root(cbind(data, dose)), "`dose` determines the treatment `drug`")
  }
  expect_refusal(root(cbind(data, dose), y ~ age, propensity = ~dose), "`dose` determines")
})

test_that("poor overlap, a group never treated and chance separation stay fits", {
  treat <- function(drug, rows = TRUE) replace(data, "drug", list(as.numeric(drug)))[rows, ]
  for (awkward in list(
    treat(data$score + rnorm(400, sd = 0.1) > 0), treat(data$drug * (data$stage != "early")),
    treat(rank(data$score) > 394), treat(data$score > 0, 1:16)
  )) {
    expect_s3_class(quietly(root(awkward)), "cit")
  }
  schools <- transform(data, school = rep(1:6, length.out = 400))
  schools <- transform(schools, drug = school > 3, size = 100 * school)
  expect_s3_class(quietly(root(schools, cluster = school)), "cit")
})

test_that("covariates that determine the outcome are named, and no others", {
  before <- rnorm(400, 70, 12)
  leak <- function(...) warned(root(transform(data, ...)), "determined")
  expect_match(leak(b = before, a = before + y), "from `b` and `a`.", fixed = TRUE)
  expect_match(leak(b = round(before, 1), a = round(before + y, 1)), "`b` and `a`.", fixed = TRUE)
  expect_match(leak(b = before, a = replace(before + y, 1:150, NA)), "`b` and `a`.", fixed = TRUE)
  expect_match(leak(b = before, a = before * exp(y / 9), y = exp(y / 9)), "`b` and `a`")
  expect_match(leak(cost = exp(y)), "from `cost`.", fixed = TRUE)
  expect_match(leak(days = y, y = y > 1), "from `days`.", fixed = TRUE)
  expect_match(leak(died_on = ifelse(y > 1, before, NA), y = y > 1), "`died_on`")

  expect_length(leak(b = before, y = before + y / 2), 0)
  expect_length(leak(b = 100 * before, y = 100 * before + y), 0)
  expect_length(leak(score = c(1e6, score[-1]), y = c(1e6, y[-1])), 0)
})

test_that("a covariate that gives away a time to an event, or its status, is named", {
  leak <- function(...) warned(fit_followed(transform(followed(300), ...)), "determined")
  expect_match(leak(years = time / 365.25), "from `years`.", fixed = TRUE)
  expect_match(leak(cause = ifelse(status == 1, c("heart", "other"), NA)), "from `cause`.")
  expect_length(leak(noise = rnorm(300)), 0)
})

test_that("rows that a join has copied draw a warning, unless they are clusters", {
  binary <- patients(400, "binomial")
  repeats <- function(data, rows, ...) warned(root(data[rows, ], ...), "repeated")
  expect_match(repeats(data, rep(1:400, 3)), "800 of 1,200 rows repeat")
  uneven <- rep(1:400, 1 + rgeom(400, 0.6))
  expect_length(repeats(data, c(1:400, 1:60)), 1)
  expect_length(repeats(binary, uneven), 1)
  expect_length(repeats(data, uneven, y ~ stage + smoker), 1)
  expect_length(repeats(binary, rep(1:400, 2), y ~ age + stage), 1)
  expect_length(repeats(patients(8000), rep(1:8000, 2)), 1)
  expect_length(repeats(data, uneven, cluster = uneven), 0)
})

test_that("rows that are equal by chance draw none", {
  for (seed in 1:30) {
    set.seed(seed)
    n <- pick(100, 1000, 20000)
    shared <- rnorm(n)
    columns <- replicate(pick(1, 3, 8), simplify = FALSE, {
      list(values = round(pick(0.3, 1, 10) * (shared + pick(0.1, 1) * rnorm(n))))
    })
    arm <- rbinom(n, 1, plogis(pick(0, -3) + shared))
    y <- pick(rbinom(n, 1, plogis(2 * shared - 2)), rpois(n, exp(shared)), round(10 * shared))
    expect_no_warning(warn_if_repeated(columns, list(y = y, arm = arm)))
  }
})

test_that("a ratio of the codes 1 and 2 draws a warning in any family", {
  coded <- transform(data, y = 1 + (y > 1))
  for (family in c("gaussian", "poisson")) {
    expect_match(warned(root(coded, scale = "ratio", family = family), "outcome"), "mean codes")
  }
})

test_that("cluster codes are not added, and are alike only if they could be one code", {
  data <- cbind(data, firm = rep(1:25, 16), year = rep(1:16, each = 25))
  expect_refusal(root(data, y ~ age, cluster = factor(firm + year)), "arithmetic on the codes")
  expect_length(warned(root(data, y ~ age, cluster = paste(firm, year)), "text"), 0)
  data$site <- replace(paste("site", data$firm), 1, "site\u00a01")
  expect_match(warned(root(data, y ~ age, cluster = site), "text"), "different clusters")
})
