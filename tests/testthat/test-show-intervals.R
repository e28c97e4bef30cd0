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
