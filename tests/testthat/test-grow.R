# With these models a row's score is 2 y or -2 y, so `effect` is each row's score exactly.
with_scores <- function(covariates, effect, formula = y ~ ., maxdepth = 1, minbucket = 5, ...) {
  data <- cbind(covariates, drug = rep_len(0:1, length(effect)))
  data$y <- effect * (data$drug - 0.5)
  grow(data, formula,
    nuisance = "crossfit", propensity = 0.5, outcome = matrix(0, length(effect), 2),
    maxdepth = maxdepth, minbucket = minbucket, ...
  )
}

welch <- function(score, left) {
  variance <- spread(score[left]) / sum(left) + spread(score[!left]) / sum(!left)
  (mean(score[left]) - mean(score[!left]))^2 / variance
}

test_that("a numeric variable is cut midway, at the best of all permitted cuts", {
  set.seed(1)
  variables <- list(
    rnorm(200), round(rnorm(200), 1), 1e9 + sample(50, 200, TRUE) / 1e3,
    sample(c(-0, 0, -1, 1e-300, -1e-300, 2), 200, TRUE)
  )
  for (x in variables) {
    effect <- rnorm(200) + (x > median(x))
    values <- sort(unique(x))
    cuts <- (values[-1] + values[-length(values)]) / 2
    cuts <- cuts[sapply(cuts, function(cut) min(sum(x < cut), sum(x >= cut)) >= 20)]
    statistics <- sapply(cuts, function(cut) welch(effect, x < cut))
    frame <- with_scores(data.frame(x), effect, minbucket = 20)$frame
    expect_identical(frame$cut[1], cuts[which.max(statistics)])
    expect_equal(frame$statistic[1], max(statistics))
  }
})

test_that("a factor is split at the best of all subsets, with its last level on the right", {
  set.seed(2)
  x <- factor(sample(letters[1:6], 300, TRUE))
  effect <- rnorm(300, x %in% c("b", "f"), as.integer(x))
  subsets <- unlist(lapply(1:5, combn, x = letters[1:5], simplify = FALSE), recursive = FALSE)
  statistics <- sapply(subsets, function(levels) welch(effect, x %in% levels))
  fit <- with_scores(data.frame(x), effect)
  expect_equal(fit$frame$statistic[1], max(statistics))
  expect_identical(fit$where == 2, x %in% subsets[[which.max(statistics)]])
})

test_that("above 12 levels a factor is split in order of mean score, and an ordered one in order", {
  set.seed(3)
  x <- factor(sample(letters[1:20], 600, TRUE))
  high <- x %in% letters[c(2, 7, 13)]
  effect <- rnorm(600, 5 * high)
  expect_identical(with_scores(data.frame(x), effect)$where == 2, high)
  in_order <- with_scores(data.frame(x = as.ordered(x)), effect)$where
  expect_false(is.unsorted(in_order[order(x)]))
})

test_that("missing values go to the better side, or stand alone", {
  set.seed(4)
  x <- replace(runif(300), 1:60, NA)
  rules <- function(high, x) subgroups(with_scores(data.frame(x), rnorm(300, 20 * high)))$rule
  expect_match(rules(x > 0.5 | is.na(x), x)[2], "^x >= 0.[45].* or missing$")
  expect_match(rules(x < 0.5 | is.na(x), x)[1], "^x < 0.[45].* or missing$")
  expect_identical(rules(is.na(x), x), c("x is not missing", "x is missing"))
  kind <- cut(x, 3, c("a", "b", "c"))
  expect_identical(rules(is.na(x), kind), c("x is not missing", "x is missing"))
  expect_identical(rules(is.na(x) | kind == "b", kind), c("x = b or missing", "x in {a, c}"))
})

test_that("ties go to the earlier variable, then to the lower cut", {
  effect <- c(rep(c(0, 1), 10), rep(c(5, 6), 10), rep(c(0, 1), 10))
  frame <- with_scores(
    data.frame(first = rep(1:3, each = 20), second = rep(3:1, each = 20)), effect
  )$frame
  expect_identical(frame[1, c("var", "cut")], data.frame(var = "first", cut = 1.5, row.names = "1"))
})

test_that("minsplit, minbucket, minarm and maxdepth bind", {
  data <- patients(1000)
  frame <- grow(data, maxdepth = 30, minsplit = 150, minbucket = 40, minarm = 17)$frame
  expect_gte(min(frame$n[frame$var != "<leaf>"]), 150)
  expect_gte(min(frame$n), 40)
  expect_gte(min(frame$n_treated, frame$n - frame$n_treated), 17)
  expect_identical(max(node_depth(as.integer(rownames(grow(data, maxdepth = 3)$frame)))), 3L)
})

test_that("node numbers hold at the greatest depth", {
  set.seed(5)
  fit <- with_scores(data.frame(x = 1:3000), rnorm(3000), maxdepth = 30, minbucket = 2)
  nodes <- subgroups(fit)$node
  expect_gte(max(nodes), 2^30)
  expect_setequal(predict(fit, type = "node"), nodes)
})

test_that("too few rows to split give the root alone", {
  fit <- cit(y ~ age, patients(50), "drug")
  expect_identical(fit$frame$var, "<leaf>")
  expect_match(printed(fit), "too few rows to split")
})
