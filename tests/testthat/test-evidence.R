# A trial whose models are known, so that its scores can be written down.
shaped_trial <- function(effect, size = 1200, noise = function(x) 1, seed = 1) {
  set.seed(seed)
  data <- as.data.frame(matrix(rnorm(6 * size), size, dimnames = list(NULL, letters[1:6])))
  data$drug <- rep(0:1, size / 2)
  data$y <- data$drug * effect(data) + rnorm(size, sd = noise(data))
  data
}

evidence_fit <- function(data, formula = y ~ ., means = 0, ...) {
  cit(
    formula, data, "drug",
    selection = "evidence", propensity = 0.5, outcome = matrix(means, nrow(data), 2), ...
  )
}

clue_p <- function(fit, shape, variable) {
  clues <- fit$heterogeneity$clues
  exp(clues$log_p[evidence_shapes[clues$shape] == shape & clues$variable %in% variable])
}

test_that("evidence implies cross-fitting, unless another nuisance is given", {
  data <- patients(300)
  fit <- function(...) cit(y ~ ., data, "drug", selection = "evidence", ...)$settings$nuisance
  expect_identical(c(fit(repeats = 1), fit(nuisance = "node")), c("crossfit", "node"))
  expect_refusal(fit(estimator = "ipw"), "the test needs `estimator = \"dr\"`")
  expect_refusal(fit(estimator = "g", nuisance = "root"), "the test needs `estimator = \"dr\"`")
  expect_refusal(fit(nuisance = "child"), "the same scores at every cut")
})

test_that("a line's and a pair's p-values are those of their score tests, with clusters too", {
  data <- shaped_trial(function(x) 0.2 * x$a + 0.2 * x$a * x$b)
  data$ward <- ceiling(rank(data$a) / 30)
  data$y <- data$y + data$drug * rnorm(40)[data$ward]
  for (unit in list(NULL, data$ward)) {
    fit <- evidence_fit(data, y ~ a + b + c, cluster = unit)
    scores <- search_scores(fit)
    r <- scores$z - scores$v * sum(scores$z) / sum(scores$v)
    slow_p <- function(h) {
      h <- h - weighted.mean(h, scores$v)
      variance <- max(
        sum((h * r)^2), sum(h^2 * scores$v) * sum(r^2) / sum(scores$v),
        if (!is.null(unit)) sum(rowsum(h * r, unit)^2)
      )
      2 * pnorm(-abs(sum(h * r)) / sqrt(variance))
    }
    ranks <- lapply(data, function(x) (rank(x) - 0.5) / nrow(data))
    slow <- c(
      slow_p(qnorm(ranks$a)), slow_p((ranks$c - 0.5)^2), slow_p((ranks$a - 0.5) * (ranks$b - 0.5))
    )
    found <- c(clue_p(fit, "line", 1), clue_p(fit, "bend", 3), max(-Inf, clue_p(fit, "pair", 1)[1]))
    expect_equal(qnorm(found / 2), qnorm(slow / 2), tolerance = 0.01)
    expect_equal(sum(fit$heterogeneity$clues$share), 1)
  }
})

test_that("the combined p-value is near uniform for independent tests, and exact for one", {
  expect_equal(core_evidence_p(1, log(c(1, 4, 1e8))), c(1, 0.25, 1e-8))
  set.seed(1)
  for (count in c(3, 40)) {
    evidence <- colMeans(matrix(1 / runif(count * 20000), count))
    p <- core_evidence_p(rep(1, count), log(evidence))
    levels <- c(0.01, 0.05, 0.2, 0.5)
    expect_true(all(abs(log(ecdf(p)(levels) / levels)) < 0.25))
  }
})

test_that("each shape of heterogeneity is found and named", {
  cases <- list(
    cut = list(function(x) 1.5 * (x$a > 1), "mainly of a step in a."),
    line = list(function(x) 0.6 * x$b, "a steady trend in b, so there may be no threshold"),
    bend = list(function(x) 1.4 * abs(pnorm(x$c) - 0.5) * 2, "the middle and the ends of c"),
    pair = list(function(x) 0.8 * (x$d * x$e > 0), "of d and e together"),
    `many lines` = list(function(x) 0.25 * (x$a - x$b + x$c - x$d + x$e - x$f), "rough summary")
  )
  for (shape in names(cases)) {
    data <- shaped_trial(cases[[shape]][[1]])
    # Nothing then predicts the outcome but through the treatment.
    data$y <- data$y - cases[[shape]][[1]](data) / 2
    fit <- evidence_fit(data)
    expect_lt(glance(fit)$p.value, 0.01)
    expect_identical(cit_evidence(fit)$shapes$term[1], shape)
    expect_match(printed(fit), cases[[shape]][[2]], fixed = TRUE)
  }
  data <- shaped_trial(function(x) 0.15 * rowSums(x[1:6]))
  risk <- rowSums(data[1:6])
  fit <- evidence_fit(transform(data, y = y + risk), means = risk)
  expect_match(printed(fit), "baseline risk, so the tree is only a rough summary: see cit_risk()")
})

test_that("noisy rows count less, and even noise or one wild outcome changes no weight", {
  data <- shaped_trial(function(x) 0, noise = function(x) exp(0.6 * x$c))
  expect_lt(cor(log(search_scores(evidence_fit(data))$v), data$c), -0.9)
  data <- shaped_trial(function(x) 0)
  expect_equal(search_scores(evidence_fit(data))$v, rep(0.25, 1200))
  data$y[which.max(data$a)] <- 300
  expect_equal(search_scores(quietly(evidence_fit(data)))$v, rep(0.25, 1200))
})

test_that("the test depends on neither the threads, the units nor the order of the columns", {
  data <- shaped_trial(function(x) 0.5 * (x$a > 0), noise = function(x) exp(0.4 * x$c))
  data$b[1:100] <- NA
  fit <- evidence_fit(data, threads = 1)
  expect_identical(evidence_fit(data, threads = 3)$heterogeneity, fit$heterogeneity)
  other <- evidence_fit(transform(data, y = y * 1e6, a = a * 1e-3 + 5)[8:1])
  expect_identical(other$where, fit$where)
  expect_equal(log(glance(other)$p.value), log(glance(fit)$p.value), tolerance = 0.02)
})

test_that("the limits of the search are where it would have chosen otherwise", {
  data <- shaped_trial(function(x) 0.42 * (x$a > 0), 2000)
  data$a <- as.integer(data$a > 0)
  refit <- function(data) evidence_fit(data, y ~ a + b + c, means = 0, maxdepth = 1)
  fit <- refit(data)
  limit <- fit$search_limits$lower[3]
  expect_gt(limit, -5)
  first_split <- function(move) {
    change <- move * fit$frame$se[3] * (data$drug - 0.5) * data$a
    refit(transform(data, y = y + change))$frame$var[1]
  }
  expect_identical(first_split(limit + 0.25), "a")
  expect_false(first_split(limit - 0.25) == "a")
  expect_identical(glance(fit)$intervals, "adjusted")
})

test_that("cit_evidence() divides the whole, and says when there is none", {
  fit <- cit(y ~ ., patients(400), "drug", selection = "evidence", repeats = 1)
  evidence <- cit_evidence(fit, labels = c(age = "Age"))
  table <- tidy(evidence)
  expect_named(table, c("type", "term", "p.value", "p.adjusted", "share"))
  expect_equal(sum(evidence$shapes$share), 1)
  unowned <- evidence$shapes$term %in% c("baseline risk", "many lines")
  expect_equal(sum(evidence$variables$share), sum(evidence$shapes$share[!unowned]))
  expect_identical(evidence$variables$term[1], "Age")
  expect_equal(log(combined_p(fit$heterogeneity$clues)), log(glance(fit)$p.value))
  expect_equal(log(evidence$variables$p.adjusted), log(summary(fit)$candidates$p.value))
  expect_match(printed(evidence), "By variable share p alone p adjusted Age")
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  expect_identical(plot(evidence, most = 2)$term, head(table$term, 8))
  expect_refusal(cit_evidence(modern_fit(patients(200))), "`selection = \"evidence\"`")
  stump <- cit(y ~ ., patients(200), "drug", selection = "evidence", repeats = 1, maxdepth = 0)
  expect_refusal(cit_evidence(stump), "No split could be tried")
})

test_that("it serves every kind of study that a test of cuts does", {
  skip_if_not_installed("survival")
  skip_if_not_installed("survey")
  kinds <- c("honest", "treated", "ratio", "arms", "two_way", "strata", "replicates", "visits")
  for (kind in kinds) {
    fit <- fit_kind(kind, selection = "evidence", confounders = ~ward)
    expect_identical(c(fit$frame$var[1], cit_evidence(fit)$variables$term[1]), rep("marker", 2))
    table <- subgroups(fit)
    expect_true(all(table$conf.low < table$estimate & table$estimate < table$conf.high))
    expect_match(printed(prune(fit, nsplit = 0)), "a fifth of the rows")
  }
})
