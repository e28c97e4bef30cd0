data <- graded()
data$price <- exp(data$score / 2)
fit <- modern_fit(data[names(data) != "price"])
ensemble <- small_ensemble(fit)
new <- transform(graded(4000, seed = 2), price = exp(score / 2))

test_that("a budget goes to those who gain most, and is kept in new rows", {
  for (x in list(fit, ensemble)) {
    policy <- cit_policy(x, "higher", budget = 0.2)
    expect_equal(policy$shares, c(0.8, 0.2))
    expect_equal(sum(predict(policy) == "1"), 120)
    expect_equal(mean(predict(policy, type = "chance")[, "1"]), 0.2)
    given <- predict(policy, new) == "1"
    expect_lt(abs(mean(given) - 0.2), 3 * sqrt(0.16 / 600))
    expect_equal(mean(predict(policy, data) == "1"), 0.2)
    expect_gte(min(predict(x, new)[given]), max(predict(x, new)[!given]))
    ill <- new[new$age > 0, ]
    expect_equal(sum(predict(policy, ill, ration = TRUE) == "1"), floor(0.2 * nrow(ill)))
    table <- tidy(policy)
    expect_lt(
      abs(table$difference[2] - mean(given * graded_effect(new))), 3 * table$difference.se[2]
    )
    expect_equal(table$estimate[4], sum(table$estimate[2:3] * c(0.8, 0.2)))
    expect_equal(table$cost, c(0.2, 0, 1, 0.2))
    expect_identical(table$caution, rep(NA_character_, 4))
    expect_identical(predict(cit_policy(x, "higher", budget = 8, cost = 40), new) == "1", given)
  }
})

test_that("a budget is not spent on harm, and one of nothing treats nobody", {
  free <- cit_policy(ensemble, "higher")
  ample <- cit_policy(ensemble, "higher", budget = 0.95)
  expect_identical(predict(ample, new), predict(free, new))
  expect_equal(tidy(ample)$estimate[1], tidy(free)$estimate[1], tolerance = 0.01)
  expect_match(printed(ample), "more than the rule needs")
  expect_true(all(predict(cit_policy(ensemble, "lower", budget = 0), new) == "0"))
})

test_that("rows that tie share what is left, the same way each time", {
  policy <- cit_policy(prune(fit, nsplit = 0), "higher", budget = 0.3)
  expect_equal(predict(policy, new[1, ], type = "chance"), cbind("0" = 0.7, "1" = 0.3))
  given <- predict(policy, new)
  expect_identical(predict(policy, new), given)
  expect_equal(mean(given == "1"), 0.3)
  expect_equal(mean(given[1:400] == "1"), 0.3, tolerance = 0.02)
  expect_match(tidy(policy)$caution[1], "at random")
})

test_that("costs by row rank by benefit over cost, however they are given", {
  named <- cit_policy(ensemble, "higher", budget = 0.25, cost = "price", data = data[600:1, ])
  given <- predict(named, new) == "1"
  ratio <- predict(ensemble, new) / new$price
  expect_gt(min(ratio[given]), max(ratio[!given]))
  expect_equal(sum(named$spent), 0.25)
  expect_lte(mean(data$price * (predict(named) == "1")), 0.25)
  for (cost in list(data$price, cbind("1" = data$price, "0" = 0))) {
    policy <- cit_policy(ensemble, "higher", budget = 0.25, cost = cost)
    expect_equal(tidy(policy), tidy(named))
    expect_identical(predict(policy, new, cost = new$price) == "1", given)
  }
  expect_refusal(predict(policy, new), "need their own `cost`")
  expect_refusal(predict(named, new[1:4]), "not a column of `newdata`")
  expect_refusal(predict(named, new, cost = 1), "only for")
})

test_that("costs and arms keep the places of dropped rows", {
  data$y[3] <- NA
  fit <- modern_fit(data[names(data) != "price"], na.action = na.exclude)
  policy <- cit_policy(fit, "higher", budget = 0.25, cost = data$price)
  chances <- predict(policy, type = "chance")[, "1"]
  expect_identical(which(is.na(chances)), 3L)
  expect_identical(which(is.na(predict(policy))), 3L)
  expect_equal(mean(chances * data$price, na.rm = TRUE), 0.25)
})

test_that("with several arms, no other use of the budget is predicted to gain more", {
  arms <- small_ensemble(modern_fit(graded_arms()))
  policy <- cit_policy(arms, "higher", budget = 1, cost = c(c = 1, b = 4))
  expect_equal(sum(policy$shares * c(0, 4, 1)), 1)
  few <- new[1:7, ]
  benefit <- cbind(0, predict(arms, few))
  every <- as.matrix(expand.grid(rep(list(1:3), 7)))
  gains <- apply(every, 1, function(arm) sum(benefit[cbind(1:7, arm)]))
  is_affordable <- rowSums(matrix(c(0, 4, 1)[every], ncol = 7)) <= 7
  chances <- predict(policy, few, type = "chance", ration = TRUE)
  expect_equal(sum(chances %*% c(0, 4, 1)), 7)
  expect_gte(sum(chances * benefit), max(gains[is_affordable]) - 1e-8)
  # A dear reference is left to save money.
  saving <- cit_policy(arms, "higher", budget = 1.1, cost = c(a = 50, b = 4, c = 1))
  expect_equal(sum(saving$spent), 1.1)
  expect_refusal(cit_policy(arms, "higher", budget = 0.5, cost = c(50, 4, 1)), "cheapest arm")
  expect_refusal(cit_policy(arms, "higher", budget = 1, cost = c(b = 1)), "name each arm")
})

test_that("a budget or a cost that makes no sense is refused", {
  refused <- function(why, ...) expect_refusal(cit_policy(ensemble, "higher", ...), why)
  refused("a share from 0 to 1", budget = 30)
  refused("`budget`", budget = -1)
  refused("needs a `budget`", cost = 2)
  refused("at least 0", budget = 1, cost = -1)
  refused("none missing", budget = 1, cost = c(NA, data$price[-1]))
  refused("has 10 rows", budget = 1, cost = 1:10)
  refused("Give `data`", budget = 1, cost = "price")
  refused("must be numbers", budget = 1, cost = "stage")
  refused("used only", budget = 1, data = data)
  expect_refusal(predict(cit_policy(fit, "higher"), new, ration = TRUE), "a rule with a `budget`")
})

test_that("a rule's summary and plot show its table", {
  policy <- cit_policy(fit, "higher", budget = 0.2)
  summary <- summary(policy)
  expect_identical(summary$values, tidy(policy))
  treated <- predict(policy, type = "chance")[, "1"]
  expect_equal(summary$arms$benefit, c(0, weighted.mean(predict(fit), treated)))
  expect_identical(summary$subgroups$node, subgroups(fit)$node)
  expect_match(printed(summary), "Budget: treatment for 20%.*over budget.*predicted benefit")
  expect_equal(record_plot(policy)$value, tidy(policy))
})
