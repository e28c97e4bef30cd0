data <- patients(400)
fit <- grow(data, maxdepth = 1)

test_that("a bootstrap draw refits the models on its rows, with the tree fixed", {
  set.seed(1)
  draws <- attr(confint(fit, method = "bootstrap", R = 3), "draws")
  set.seed(1)
  expected <- replicate_seeded(3, use_futures = FALSE, function() {
    rows <- sample.int(400, replace = TRUE)
    leaves <- split(data[rows, ], fit$where[rows])
    vapply(leaves, function(x) quietly(grow(x, maxdepth = 0))$frame$yval, 0)
  })
  expect_equal(draws[, 1:2], do.call(rbind, expected), tolerance = 1e-6)
  expect_equal(draws[, "2 - 3"], draws[, "2"] - draws[, "3"])
})

test_that("bootstrap intervals are percentiles, and close to the Wald intervals", {
  set.seed(1)
  limits <- confint(fit, method = "bootstrap", R = 400, level = 0.9)
  expect_equal(limits["2 - 3", ], quantile(attr(limits, "draws")[, 3], c(0.05, 0.95)),
    ignore_attr = TRUE
  )
  expect_equal(apply(attr(limits, "draws")[, 1:2], 2, sd), sqrt(diag(vcov(fit))), tolerance = 0.15)
  expect_match(
    printed(limits), "400 bootstrap draws with the tree fixed (exploratory)", fixed = TRUE
  )
})

test_that("failed draws are counted and warned of, and progress is shown", {
  small <- grow(data, minbucket = 4, maxdepth = 6, nuisance = "root")
  set.seed(1)
  expect_warning(
    limits <- confint(small, method = "bootstrap", R = 40), "left a node without an arm"
  )
  expect_identical(attr(limits, "failed"), colSums(is.na(attr(limits, "draws"))))
  shown <- capture_messages(confint(fit, method = "bootstrap", R = 40, progress = TRUE))
  expect_match(shown[length(shown)], "40 of 40")
})

test_that("a cross-fitted tree is cross-fitted again, with the learner that it keeps", {
  own <- learner(function(x, y) mean(y), function(model, x) rep(model, nrow(x)))
  custom <- cit(y ~ ., data, "drug", nuisance = "crossfit", selection = "test", propensity = own)
  expect_false(anyNA(confint(custom, method = "bootstrap", R = 5)))
  rm(own)
  expect_false(anyNA(confint(custom, method = "bootstrap", R = 5)))
})

test_that("stability counts how often each variable is split on, and where", {
  set.seed(1)
  stability <- cit_stability(cit(y ~ ., patients(1000), "drug"), R = 30)
  age <- stability$variables[stability$variables$variable == "age", ]
  expect_equal(stability$root_only, 0)
  expect_gt(age$split, 0.9)
  expect_equal(age$cut_median, 59.5)
  expect_equal(sum(stability$variables$first), 1)
  expect_match(printed(stability), "stage .* [{]early, middle[}] in")

  noise <- modern_fit(transform(data, y = rnorm(400)), alpha = 1e-6)
  expect_equal(cit_stability(noise, R = 3)$root_only, 1)
})

test_that("the same seed gives the same result under every plan, and without futures", {
  skip_if_not_installed("future.apply")
  work <- function() {
    set.seed(1)
    list(confint(fit, method = "bootstrap", R = 12), cit_stability(fit, R = 6), runif(1), RNGkind())
  }
  draws <- function(...) {
    set.seed(1)
    replicate_seeded(5, runif, list(2), ...)
  }
  expected <- work()
  old <- future::plan(future::multisession, workers = 2)
  on.exit(future::plan(old))
  expect_identical(work(), expected)
  expect_identical(draws(use_futures = TRUE), draws(use_futures = FALSE))
  expect_length(setdiff(unlist(replicate_seeded(4, function() Sys.getpid())), Sys.getpid()), 2)
})
