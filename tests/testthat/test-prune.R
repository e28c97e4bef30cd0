fit <- cit(y ~ ., patients(1200), "drug", maxdepth = 4)
maximal <- prune(fit, cp = 0)

test_that("each candidate is the best of all subtrees at the penalties where it is chosen", {
  subtrees <- all_subtrees(maximal)
  totals <- sapply(subtrees, function(nodes) sum(maximal$frame[as.character(nodes), "statistic"]))
  expect_gt(length(subtrees), 100)
  thresholds <- head(fit$cptable[, "CP"], -1)
  for (penalty in c(thresholds * 1.0001, thresholds * 0.9999)) {
    best <- subtrees[[which.max(totals - penalty * lengths(subtrees))]]
    expect_setequal(split_nodes(prune(fit, cp = penalty)), best)
  }
})

test_that("the candidate with the largest validation score is selected", {
  for (lambda in c(0, qchisq(0.95, 1), 1000)) {
    scores <- sapply(fit$cptable[, "nsplit"], function(nsplit) {
      sum(prune(fit, nsplit = nsplit)$frame$validation_statistic, na.rm = TRUE) - nsplit * lambda
    })
    again <- prune(fit, lambda = lambda)
    expect_equal(again$cptable[, "score"], scores)
    expect_length(split_nodes(again), fit$cptable[which.max(scores), "nsplit"])
  }
  expect_identical(prune(fit, lambda = qchisq(0.95, 1))$frame, fit$frame)
})

test_that("prune() can go back up the sequence, through either generic", {
  expect_identical(prune(prune(fit, nsplit = 0), cp = 0)$frame, maximal$frame)
  expect_identical(generics::prune(fit, cp = 0), maximal)
  skip_if_not_installed("rpart")
  expect_identical(rpart::prune(fit, cp = 0), maximal)
})

test_that("prune() needs one way to choose", {
  expect_refusal(prune(fit), "exactly one of")
  expect_refusal(prune(fit, cp = 1, nsplit = 1), "exactly one of")
  expect_refusal(prune(grow(patients()), lambda = 1), "`lambda` needs")
})

test_that("validation rows are drawn within each arm, and do not grow the tree", {
  data <- patients(1200)
  expect_equal(
    as.vector(table(data$drug[fit$parts$validation])), round(0.2 * tabulate(data$drug + 1))
  )
  alone <- grow(data[-fit$parts$validation, ], maxdepth = 4)
  expect_equal(maximal$frame$statistic, alone$frame$statistic)
})

test_that("with too few validation rows for their own model, dr borrows and g warns", {
  data <- patients()
  expect_no_warning(cit(y ~ ., data, "drug", validation = 1:20))
  expect_warning(cit(y ~ ., data, "drug", "g", validation = 1:20), "20 validation rows are too few")
})

test_that("variable importance sums each variable's statistics", {
  frame <- maximal$frame[maximal$frame$var != "<leaf>", ]
  expected <- sort(c(tapply(frame$statistic, frame$var, sum)), decreasing = TRUE)
  expect_equal(maximal$variable.importance, expected)
})

test_that("a split with too few validation rows of an arm has no validation statistic", {
  rows <- fit$parts$validation
  arm <- fit$study$arm[rows]
  leaves <- node_numbers(maximal)[maximal$where[rows]]
  smaller_arm <- function(node) {
    inside <- leaves %/% 2^(node_depth(leaves) - node_depth(node)) == node
    min(tabulate(arm[inside] + 1, 2))
  }
  splits <- split_nodes(maximal)
  too_few <- pmin(sapply(2 * splits, smaller_arm), sapply(2 * splits + 1, smaller_arm)) < 10
  expect_true(any(too_few) && !all(too_few))
  expect_identical(is.na(maximal$frame[as.character(splits), "validation_statistic"]), too_few)
})

test_that("a rare treatment that leaves too few validation rows points to the test", {
  data <- transform(patients(2000), drug = rep(1:0, c(60, 1940)))
  expect_warning(
    cit(y ~ age, data, "drug"), "12 treated rows to validate on.*selection = \"evidence\"",
    class = "causalit_warning_validation"
  )
  expect_no_warning(cit(y ~ age, data, "drug", selection = "evidence", repeats = 1))
})

test_that("prune() says when it has fewer splits than were asked for", {
  expect_message(prune(fit, nsplit = 99), "not 99: no more were grown")
  expect_message(prune(modern_fit(patients()), nsplit = 20), "Raise `alpha`")
  expect_silent(prune(fit, nsplit = 1))
})
