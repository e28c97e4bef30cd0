coarse_study <- function(size = 900, arms = 2) {
  set.seed(2)
  data <- data.frame(
    grade = replace(sample(5, size, TRUE), sample(size, 90), NA),
    site = factor(sample(letters[1:4], size, TRUE, c(0.1, 0.15, 0.3, 0.45))),
    drug = factor(sample(arms, size, TRUE)), ward = sample(60, size, TRUE), w = runif(size, 1, 3)
  )
  data$y <- rexp(size) + 1
  data
}

# Every subgroup of those two variables that has a fifth of the rows.
coarse_subgroups <- function(data) {
  sides <- c(lapply(0:5, seq_len), lapply(2:5, seq, to = 5))
  sites <- unlist(lapply(1:3, function(k) combn(letters[1:4], k, simplify = FALSE)), FALSE)
  members <- c(
    lapply(c(sides, lapply(sides, c, NA)), function(values) data$grade %in% values),
    lapply(sites, function(values) data$site %in% values)
  )
  Filter(function(inside) mean(inside) >= 0.2 && !all(inside), members)
}

test_that("the range is that of every large subgroup's plain interval", {
  data <- coarse_study()
  for (options in list(
    list(), list(scale = "ratio"), list(estimand = "ATT", weights = data$w, cluster = data$ward)
  )) {
    fit <- do.call(modern_fit, c(list(data[c("grade", "site", "drug", "y")]), options))
    core <- fit_data(fit)
    limits <- vapply(coarse_subgroups(data), function(inside) {
      effects <- group_effects(fit, as_groups(2 - inside), data = core)$columns
      vapply(wald_limits(fit, effects, 0.9), `[`, 0, 1)
    }, numeric(2))
    row <- glance(fit, conf.level = 0.9)
    expect_equal(c(row$range.low, row$range.high), range(limits))
  }
})

test_that("a fit without a split prints and plots its range", {
  fit <- cit(y ~ grade + site, coarse_study(), "drug", selection = "evidence", repeats = 1)
  row <- glance(fit)
  expect_identical(row$subgroups, 1L)
  limits <- sprintf("in the range from %.3f to %.3f, with 95%%", row$range.low, row$range.high)
  expect_match(printed(fit), limits)
  expect_match(printed(summary(fit)), limits)
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  expect_identical(plot(fit)$estimate, row$estimate)
  several <- cit(y ~ site, coarse_study(arms = 3), "drug", selection = "evidence", repeats = 1)
  expect_match(printed(several), "for 2 vs 1 and from .* for 3 vs 1, with 95% confidence")
  expect_identical(nrow(plot(several, "effects")), 2L)
  expect_identical(glance(several)$range.low, NA_real_)
})

test_that("only a tested tree has a range, and print() leaves it out of one that splits", {
  expect_identical(glance(grow(patients(200)))$range.low, NA_real_)
  fit <- modern_fit(patients(400))
  expect_lt(glance(fit)$range.low, glance(fit)$conf.low)
  expect_no_match(printed(fit), "fifth")
})
