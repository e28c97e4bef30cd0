data <- patients(1600)
fit <- grow(data, nuisance = "root")

test_that("planned subgroups have the effects of a tree fixed at them, and a test for each term", {
  table <- subgroups(fit, by = ~ smoker + I(age >= 60) + stage)
  expect_identical(table$term, rep(c("smoker", "age >= 60", "stage"), c(2, 2, 3)))
  expect_identical(table$rule[1:4], c("smoker = no", "smoker = yes", "age < 60", "age >= 60"))
  fixed <- subgroups(grow(data, y ~ smoker, confounders = ~., nuisance = "root"))
  expect_equal(data.frame(table[1:2, names(fixed)[-1]]), fixed[-1], ignore_attr = TRUE)

  z <- diff(fixed$estimate) / sqrt(sum(fixed$std.error^2))
  expect_equal(table$p.interaction[1:2], rep(2 * pnorm(-abs(z)), 2), tolerance = 0.01)
  expect_lt(max(table$p.interaction[3:7]), 1e-6)
})

test_that("they use all rows of an honest fit, and do not depend on its tree", {
  set.seed(1)
  honest <- cit(y ~ ., data, "drug", honest = 0.5)
  expect_equal(subgroups(honest, by = ~stage)$estimate, subgroups(fit, by = ~stage)$estimate)
})

test_that("terms cross, missing values stand apart, and other columns come from `data`", {
  crossed <- subgroups(fit, by = ~ smoker:I(age >= 60))
  expect_identical(crossed$n, c(t(table(data$smoker, data$age >= 60))))
  expect_identical(crossed$rule[2], "smoker = no & age >= 60")

  data$y[1:10] <- NA
  data$centre <- rep(c("north", "south", NA, "north"), 400)
  data$y <- data$y + 50 * data$drug * is.na(data$centre)
  partial <- grow(data, y ~ age + stage + score)
  table <- subgroups(partial, by = ~centre, data = data)
  expect_identical(table$level, c("north", "south", "missing"))
  expect_identical(table$n, c(795L, 397L, 398L))
  expect_gt(table$p.interaction[1], 0.001)
  expect_refusal(subgroups(partial, by = ~centre), "Give `data`")
  expect_refusal(subgroups(partial, by = ~centre, data = data[-1, ]), "the same data frame")
})

test_that("a variable that the models lack is added to them, whatever their kind", {
  set.seed(1)
  rows <- data.frame(score = rnorm(2000), sex = sample(c("F", "M"), 2000, TRUE), age = rnorm(2000))
  rows$drug <- rbinom(2000, 1, plogis((rows$sex == "F") + rows$age))
  rows$y <- 3 * (rows$sex == "F") + 2 * rows$age + rows$drug + rows$score + rnorm(2000)
  by <- ~ sex + I(age > 0)
  full <- subgroups(grow(rows, y ~ score + sex + age + I(age > 0), maxdepth = 0), by = by)
  fits <- list(
    grow(rows, y ~ score, maxdepth = 0),
    grow(rows, y ~ score, maxdepth = 0, propensity = ~score, outcome = ~ drug * score)
  )
  for (fit in fits) expect_equal(subgroups(fit, by = by, data = rows)$estimate, full$estimate)

  fit <- modern_fit(rows[c("y", "drug", "score")], honest = 0.5)
  state <- .Random.seed
  table <- subgroups(fit, by = by, data = rows)
  expect_identical(.Random.seed, state)
  expect_lt(max(abs(table$estimate - 1) / table$std.error), 3)
  expect_match(printed(table), "refitted with sex and age")
  runif(1)
  expect_identical(tidy(fit, by = by, data = rows)$estimate, table$estimate)

  ready <- modern_fit(rows[c("y", "drug", "score")],
    propensity = rep(c(0.6, 0.61), 1000), outcome = matrix(0, 2000, 2)
  )
  expect_match(subgroups(ready, by = ~sex, data = rows)$caution, "could not be refitted with `sex`")
})

test_that("so is one that decides whose outcome is seen", {
  set.seed(1)
  rows <- data.frame(score = rnorm(2000), drug = rbinom(2000, 1, 0.5), site = c("a", "b"))
  rows$y <- 3 * rows$drug * (rows$site == "a") + rnorm(2000)
  rows$y[runif(2000) < ifelse(rows$site == "a", 0.6, 0.1)] <- NA
  expected <- tail(coef(lm(y ~ site + site:drug, rows)), 2)
  for (censoring in list(NULL, ~ drug + score)) {
    fit <- grow(rows, y ~ score, missing_outcome = "adjust", censoring = censoring, repeats = 1)
    table <- subgroups(fit, by = ~site, data = rows)
    expect_lt(max(abs(table$estimate - expected)), 0.06)
  }
})

test_that("labels reach the variables within terms, and whole terms", {
  data$centre <- structure(rep(c("north", "south"), 800), label = "Centre")
  by <- ~ I(age >= 60) + cut(score, c(-Inf, 0, Inf)) + centre + I(stage == "late")
  labels <- c(age = "Age", score = "Score", "stage=='late'" = "Advanced disease")
  table <- subgroups(fit, by = by, data = data, labels = labels)
  expect_identical(unique(table$term), c("Age >= 60", "Score", "Centre", "Advanced disease"))
  expect_identical(table$rule[c(1, 5)], c("Age < 60", "Centre = north"))
  expect_match(table$rule[3], "^Score = ")
  expect_refusal(subgroups(fit, by = ~stage, labels = c(stag = "Stage")), "Did you mean `stage`")
})

test_that("the report has an overall row, and events by arm", {
  rows <- patients(400, "binomial")
  table <- subgroups(grow(rows, maxdepth = 0), by = ~smoker)
  treated <- rows$y[rows$drug == 1]
  expect_match(printed(table), paste0("All rows ", sum(treated), "/", length(treated)))
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  expect_identical(plot(table, "A title")$estimate, table$estimate)
  expect_refusal(plot(table, "survival"), "needs a fit to a Surv() outcome")
  expect_refusal(plot(table, "balance"), "`type` must be")
  expect_refusal(plot(table, ylim = c(0, 1)), "serve only")
})

test_that("tables are tidied on the log scale for ratios, and pooled by Rubin's rules", {
  tables <- lapply(1:3, function(seed) {
    subgroups(grow(patients(400, "binomial", seed), maxdepth = 0, scale = "ratio"), by = ~smoker)
  })
  tidied <- tidy(tables[[1]], conf.level = 0.9)
  expect_identical(tidied$term, tables[[1]]$rule)
  expect_equal(tidied$estimate, log(tables[[1]]$estimate))
  expect_equal(tidied$conf.high, tidied$estimate + qt(0.95, tidied$df) * tidied$std.error)
  skip_if_not_installed("mice")
  logs <- log(sapply(tables, `[[`, "estimate"))
  within <- rowMeans(sapply(tables, function(table) (table$std.error / table$estimate)^2))
  pooled <- summary(mice::pool(tables))
  expect_equal(pooled$estimate, rowMeans(logs))
  expect_equal(pooled$std.error^2, within + 4 / 3 * apply(logs, 1, var))
})

test_that("several arms have a row for each level and contrast, and a test for each contrast", {
  set.seed(1)
  rows <- transform(data, drug = sample(c("a", "b", "c"), 1600, TRUE))
  rows$y <- rnorm(1600) + (rows$drug == "c") * (rows$smoker == "yes")
  fit <- modern_fit(rows)
  table <- subgroups(fit, by = ~smoker, contrasts = "pairwise")
  expect_identical(table$level, rep(c("no", "yes"), each = 3))
  expect_identical(paste(table$arm, table$versus), rep(c("b a", "c a", "c b"), 2))
  expect_identical(table$p.interaction[1:3] < 0.001, c(FALSE, TRUE, TRUE))
  expect_equal(table$estimate[4:6], subgroups(fit, contrasts = "pairwise")$estimate[4:6])
  expect_false(anyDuplicated(tidy(table)$term) > 0)
  expect_match(printed(table), "c vs b")
  together <- subgroups(fit, by = ~smoker, simultaneous = TRUE)
  expect_equal(together$conf.low, subgroups(fit, 1 - 0.05 / 4, by = ~smoker)$conf.low)
})

test_that("what cannot be a planned subgroup is refused", {
  expect_refusal(subgroups(fit, by = ~score), "too many for subgroups")
  expect_refusal(subgroups(fit, by = ~ I(y > 0)), "must be known before")
  expect_refusal(subgroups(fit, by = "smoker"), "`by` must be a one-sided formula")
  expect_refusal(subgroups(fit, data = data), "`data` serves only `by`")
})

test_that("the test of any heterogeneity is the root's, and is kept when nothing is found", {
  set.seed(1)
  found <- modern_fit(data)
  expect_identical(found$heterogeneity$p.value, found$frame$p.value[1])
  nothing <- modern_fit(transform(data, y = rnorm(1600)), alpha = 1e-4)
  expect_identical(nrow(nothing$frame), 1L)
  expect_setequal(nothing$heterogeneity$candidates$variable, 1:4)
  expect_identical(glance(nothing)$p.value, min(nothing$heterogeneity$candidates$p.value))
})

test_that("a covariate that every model's formula leaves out draws a warning", {
  by_smoker <- function(...) subgroups(grow(patients(), maxdepth = 0, ...), by = ~smoker)
  expect_warning(by_smoker(propensity = ~age, outcome = ~ drug * age), "leave out `smoker`")
  expect_no_warning(by_smoker(propensity = ~age))
  expect_no_warning(by_smoker(propensity = ~smoker, outcome = ~ drug * age))
})

test_that("a plot's type may come second beside a named title", {
  skip_if_not_installed("survival")
  table <- subgroups(quietly(fit_followed(followed(300))), by = ~ I(score > 0))
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  drawn <- names(plot(table, "survival", main = "Deaths"))
  expect_true("time" %in% drawn)
  expect_named(plot(table, "survival", main = "Deaths", digits = 2), drawn)
  expect_named(plot(table, main = "survival", digits = 2), names(table))
  expect_refusal(plot(table, "survival", ylimit = 1), "no argument `ylimit`")
})
