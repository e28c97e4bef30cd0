test_that("an overall effect is never called exploratory", {
  root <- modern_fit(patients()[c("y", "drug", "score")], alpha = 1e-9)
  expect_identical(glance(root)$intervals, "overall")
  expect_no_match(everywhere(root), "exploratory")
  expect_match(everywhere(root), "not searched for")
  expect_match(everywhere(grow(patients())), "exploratory")
})

test_that("the output says when a finding is borderline", {
  data <- patients()[c("y", "drug", "score", "smoker")]
  data$y <- rnorm(600, 0.7 * data$drug * (data$smoker == "yes"))
  tested <- function(alpha) {
    set.seed(1)
    modern_fit(data, alpha = alpha, maxdepth = 1)
  }
  p_value <- glance(tested(0.05))$p.value
  expect_match(everywhere(tested(1.5 * p_value)), "borderline.*the whole sample was split")
  expect_true(glance(tested(1.5 * p_value))$borderline)
  clear <- tested(p_value / 100)
  expect_no_match(everywhere(clear), "borderline")
  expect_false(glance(clear)$borderline)
})

test_that("no method takes another's argument in silence", {
  fit <- modern_fit(patients(), maxdepth = 1)
  expect_identical(glance(fit)$intervals, "adjusted")
  expect_identical(glance(fit, adjust = FALSE)$intervals, "exploratory")
  expect_warning(glance(fit, contrasts = "pairwise"), "ignores `contrasts`")
  expect_warning(augment(fit, simultaneous = TRUE), "ignores `simultaneous`")
  expect_warning(capture.output(print(fit, by = ~stage)), "ignores `by`")
  expect_warning(capture.output(print(fit, ajust = FALSE)), "`adjust`")
  expect_warning(tidy(fit, data = patients()), "ignores `data`")
  expect_warning(confint(fit, R = 200), "ignores `R`")
  expect_refusal(predict(fit, type = "node", contrasts = "pairwise"), "`contrasts` needs")
})

test_that("a test that too few clusters could not pass says so", {
  data <- transform(patients(), site = rep(1:10, 60))
  few <- modern_fit(data, cluster = site)
  expect_identical(nrow(few$frame), 1L)
  expect_match(c(printed(few), printed(summary(few))), "only 10 clusters")
  expect_no_match(printed(modern_fit(data, cluster = rep(1:60, 10), alpha = 1e-30)), "only 60")
})
