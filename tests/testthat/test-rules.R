test_that("each printed rule selects exactly its leaf's rows, under one node number everywhere", {
  for (seed in 1:25) {
    data <- mixed_data(seed)
    fit <- quietly(cit(y ~ ., data, "drug",
      propensity = ~1, outcome = ~drug, minbucket = 10, maxdepth = 5
    ))
    fit <- prune(fit, cp = 0)
    leaves <- subgroups(fit)
    nodes <- predict(fit, data, "node")
    selected <- lapply(leaves$rule, function(rule) which(rows_of_rule(rule, data)))
    expect_identical(selected, lapply(leaves$node, function(node) which(nodes == node)))

    local_reproducible_output(width = 300)
    starred <- grep("[*]$", capture.output(print(fit)), value = TRUE)
    expect_identical(as.integer(sub("[)].*", "", starred)), leaves$node)
    if (seed <= 3) {
      drawn <- Find(function(text) text[1] == "Node", plotted_text(fit))
      expect_identical(as.integer(drawn[-1]), leaves$node)
    }
  }
})

test_that("rules merge intervals, show dates, and list only the levels that can reach the node", {
  data <- patients(3000)
  rules <- function(formula, effect) {
    data$y <- rnorm(3000, 10 * data$drug * effect)
    subgroups(
      cit(formula, data, "drug", nuisance = "crossfit", selection = "test", alpha = 1e-4)
    )$rule
  }
  expect_setequal(
    rules(y ~ age, data$age >= 40 & data$age < 65),
    c("age < 40", "40 <= age < 65", "age >= 65")
  )
  expect_setequal(rules(y ~ stage, as.integer(data$stage)), paste("stage =", levels(data$stage)))
  data$day <- as.Date("2020-01-01") + data$age
  expect_identical(rules(y ~ day, data$age >= 60), c("day < 2020-03-01", "day >= 2020-03-01"))
})
