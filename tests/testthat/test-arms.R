data <- several_arms()

# Each arm's mean, and the rows' influence on it, as the methods vignette defines them.
slow_means <- function(fit, tilt) {
  e <- fit$predictions$propensity
  g <- fit$predictions$outcome
  had <- outer(fit$study$arm, 0:2, `==`)
  tilt <- tilt(e, had)
  scores <- tilt$w * g + tilt$h * had * (fit$study$y - g) / e
  means <- colSums(scores) / sum(tilt$w)
  list(means = means, influence = (scores - outer(tilt$w, means)) / sum(tilt$w))
}

test_that("every estimand's contrasts and errors are those of the slow formulas", {
  tilts <- list(
    ATE = function(e, had) list(h = 1, w = rep(1, nrow(e))),
    ATT = function(e, had) list(h = e[, 3], w = as.double(had[, 3])),
    ATC = function(e, had) list(h = e[, 1], w = as.double(had[, 1])),
    ATO = function(e, had) list(h = 1 / rowSums(1 / e), w = (rowSums(1 / e) * rowSums(e * had))^-2)
  )
  for (estimand in names(tilts)) {
    fit <- modern_fit(data, maxdepth = 0, estimand = estimand, treated = if (estimand == "ATT") "c")
    slow <- slow_means(fit, tilts[[estimand]])
    pairs <- cbind(c(-1, 1, 0), c(-1, 0, 1), c(0, -1, 1))
    table <- subgroups(fit, contrasts = "pairwise")
    expect_identical(paste(table$arm, table$versus), c("b a", "c a", "c b"))
    expect_equal(table$estimate, drop(slow$means %*% pairs))
    expect_equal(table$std.error, sqrt(colSums((slow$influence %*% pairs)^2)))
    expect_identical(table$n, rep(nrow(data), 3))
  }
})

test_that("the regressions are a multinomial one and lm()'s, with weights", {
  skip_if_not_installed("nnet")
  data$w <- rep(1:3, length.out = nrow(data))
  fit <- cit(y ~ age + site, data, "drug", weights = w, maxdepth = 0)
  chances <- fitted(nnet::multinom(drug ~ age + site, data, w, trace = FALSE, reltol = 1e-14))
  expect_equal(row_details(fit)$chances, unname(chances), tolerance = 1e-5)
  model <- lm(y ~ drug * (age + site), data, weights = w)
  means <- vapply(levels(data$drug), function(arm) {
    g <- predict(model, replace(data, "drug", arm))
    weighted.mean(g + (data$drug == arm) * (data$y - g) / chances[, arm], data$w)
  }, 0)
  expect_equal(subgroups(fit)$estimate, unname(means[2:3] - means[1]), tolerance = 1e-5)
})

test_that("a split's statistic is that of its two arms alone, and its p-value pays for the pairs", {
  fit <- cit(y ~ ., data, "drug", selection = "test", maxdepth = 1)
  expect_identical(fit$frame$var[1], "marker")
  expect_identical(fit$frame$split_arm, c("c", NA, NA))
  pair <- droplevels(data[data$drug %in% c("c", fit$frame$split_versus[1]), ])
  alone <- cit(y ~ ., pair, "drug", selection = "test", maxdepth = 1)
  expect_equal(fit$frame[1, c("cut", "statistic")], alone$frame[1, c("cut", "statistic")])
  expect_equal(log(fit$frame$p.value[1]), log(3 * alone$frame$p.value[1]))
})

test_that("validation scores a split on the pair that chose it", {
  fit <- cit(y ~ ., data, "drug", validation = 601:900, maxdepth = 1)
  chosen <- data$drug %in% unlist(fit$frame[1, c("split_arm", "split_versus")])
  alone <- cit(y ~ ., droplevels(data[chosen, ]), "drug",
    validation = which(chosen) > 600, maxdepth = 1
  )
  expect_equal(fit$frame$validation_statistic[1], alone$frame$validation_statistic[1])
})

test_that("neither the reference nor the order of the levels changes a split or a mean", {
  four <- several_arms(arms = 4)
  for (call in list(modern_fit, function(data, ...) cit(y ~ ., data, "drug", ...))) {
    fit_to <- function(levels, ...) {
      set.seed(1)
      call(transform(four, drug = factor(drug, levels)), ...)
    }
    first <- fit_to(c("a", "b", "c", "d"))
    expect_gt(nrow(first$frame), 1)
    reordered <- fit_to(c("d", "b", "a", "c"), reference = "a")
    for (other in list(reordered, fit_to(c("a", "b", "c", "d"), reference = "c"))) {
      columns <- c("var", "cut", "statistic", "validation_statistic")
      expect_equal(other$frame[columns], first$frame[columns], tolerance = 1e-6)
    }
    by_arm <- function(table) table$estimate[order(table$node, table$arm)]
    expect_equal(by_arm(subgroups(reordered)), by_arm(subgroups(first)), tolerance = 1e-6)
  }
})

test_that("contrasts add up in every leaf, for a binary outcome and a rare arm too", {
  rare <- data[data$drug != "b" | seq_len(nrow(data)) %% 10 == 0, ]
  rare$y <- rare$y > 1
  table <- subgroups(quietly(modern_fit(rare)), contrasts = "pairwise")
  estimates <- matrix(table$estimate, 3)
  expect_gt(ncol(estimates), 1)
  expect_equal(estimates[2, ] - estimates[1, ], estimates[3, ])
})

test_that("a leaf without one arm keeps the contrasts of the others", {
  lopsided <- data[data$drug != "b" | data$marker < -0.5, ]
  fit <- quietly(modern_fit(lopsided, maxdepth = 1))
  right <- subgroups(fit)[subgroups(fit)$node == 3, ]
  expect_identical(is.na(right$estimate), c(TRUE, FALSE))
  expect_match(right$caution[1], "no .*b")
  expect_false(anyNA(weights(fit)))
})

test_that("what several arms cannot do is refused with the reason", {
  refused <- list(
    list(estimator = "ipw"), list(estimator = "g"), list(nuisance = "child"),
    if (requireNamespace("ranger", quietly = TRUE)) list(selection = "forest")
  )
  for (option in Filter(length, refused)) {
    expect_refusal(do.call(cit, c(list(y ~ ., data, "drug"), option)), "more than two arms")
  }
  expect_refusal(cit(y ~ ., data, "drug", estimand = "ATT"), "`treated`")
})
