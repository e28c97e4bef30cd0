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

test_that("codes, whole numbers and times of day read as such", {
  data <- patients(1000)
  rules <- function(x, high) {
    data$x <- x
    data$y <- rnorm(1000, 20 * data$drug * high)
    subgroups(grow(data, y ~ x, maxdepth = 1))$rule
  }
  old <- data$age >= 60
  expect_identical(rules(as.double(old), old), c("x = 0", "x = 1"))
  code <- replace(old + 1, which(old)[1:50], NA)
  expect_identical(rules(code, old), c("x = 1", "x = 2 or missing"))
  expect_identical(rules(data$age - 60, old), c("x < 0", "x >= 0"))
  expect_identical(rules(1e6 * data$age, old), c("x < 59500000", "x >= 59500000"))
  expect_identical(rules(data$age + 0.25, old), c("x < 59.8", "x >= 59.8"))
  expect_identical(rules(as.difftime(data$age, units = "days"), old)[1], "x < 60 days")
  skip_if_not_installed("hms")
  expect_identical(rules(hms::hms(minutes = 10 * data$age), old), c("x < 09:55", "x >= 09:55"))
  expect_identical(rules(hms::hms(3550 + data$age), old)[1], "x < 01:00:10")
})

test_that("labels stand for names on request, and never make two variables alike", {
  data <- patients()
  attr(data$age, "label") <- "Age (years)"
  attr(data$y, "label") <- "Pain"
  fit <- grow(data)
  expect_identical(tidy(fit)$rule[4], "age >= 60 & stage = late")
  expect_identical(tidy(fit, labels = TRUE)$rule[4], "Age (years) >= 60 & stage = late")
  expect_identical(
    tidy(fit, labels = c(age = "Same", stage = "Same"))$rule[4],
    "Same (age) >= 60 & Same (stage) = late"
  )
  expect_output(print(fit, labels = c(drug = "Aspirin")), "mean Pain, with Aspirin = 1")
  expect_match(plotted_words(fit, labels = TRUE), "Age (years) < 60", fixed = TRUE)
  expect_refusal(print(fit, labels = c(agee = "Age")), "Did you mean `age`?")
  expect_refusal(print(fit, labels = "Age"), "named character vector")
})

test_that("a refitted tree keeps its rules, unless its cuts are no longer whole", {
  fit <- grow(patients(), y ~ age + score, maxdepth = 3)
  other <- patients(2000, seed = 2)
  expect_identical(subgroups(quietly(cit_refit(fit, other)))$rule, subgroups(fit)$rule)
  other$age <- other$age + runif(2000, -0.5, 0.5)
  refit <- cit_refit(prune(fit, nsplit = 1), other)
  expect_identical(subgroups(refit)$rule, paste(c("age <", "age >="), fit$frame$cut[1]))
})
