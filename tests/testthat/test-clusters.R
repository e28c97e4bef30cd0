data <- patients(1200)
data$ward <- rep(1:40, 30)
by_ward <- transform(data, drug = ward %% 2)

is_whole <- function(rows, ward) all(tabulate(ward[rows], 40) %% 30 == 0)

test_that("every random division keeps clusters whole, and both arms in each part", {
  for (rows in list(data, by_ward)) {
    set.seed(1)
    fit <- cit(y ~ ., rows, "drug", cluster = ward, honest = 0.5)
    for (part in fit$parts) {
      expect_true(is_whole(part, rows$ward))
      expect_setequal(rows$drug[part], 0:1)
    }
    fold <- draw_folds(1:1200, fit$study, 5, "")
    expect_true(all(sapply(split(1:1200, fold), is_whole, rows$ward)))
    expect_true(all(table(fold, rows$drug) > 0))
    drawn <- draw_with_replacement(1:1200, fit$study)
    expect_true(is_whole(drawn, rows$ward) && anyDuplicated(drawn) > 0)
  }
})

test_that("cross-fitting, the bootstrap and stability show a learner only other clusters", {
  spy <- learner(function(x, y) x$site, function(seen, x) {
    stopifnot(!any(x$site %in% seen))
    rep(0.5, nrow(x))
  })
  fit <- modern_fit(transform(data, site = ward), cluster = ward, propensity = spy)
  expect_false(anyNA(confint(fit, method = "bootstrap", R = 3)))
  expect_identical(cit_stability(fit, R = 2)$R, 2L)
})

test_that("effects that vary by cluster are not subgroups, and widen the interval", {
  set.seed(1)
  rows <- data.frame(ward = rep(1:40, 50), drug = rbinom(2000, 1, 0.5))
  rows$size <- rnorm(40)[rows$ward]
  rows$y <- rnorm(2000) + rows$drug * rnorm(40)[rows$ward]
  ignored <- modern_fit(rows[-1])
  fit <- modern_fit(rows, cluster = ward)
  expect_gt(nrow(ignored$frame), 1)
  expect_identical(nrow(fit$frame), 1L)
  expect_gt(fit$frame$se, 2 * ignored$frame$se[1])
  expect_equal(fit$frame$df, 39, tolerance = 0.02)
  limits <- confint(fit, method = "bootstrap", R = 60)
  expect_equal(sd(attr(limits, "draws")), fit$frame$se, tolerance = 0.3)
})

test_that("few clusters bring a caution, and one in an arm no interval", {
  root <- function(rows) subgroups(grow(rows, y ~ 1, cluster = ward))
  expect_match(root(subset(data, ward <= 8))$caution, "only 8 clusters")
  expect_identical(root(data)[c("caution", "n_clusters")], data.frame(NA_character_, 40),
    ignore_attr = TRUE
  )
  alone <- root(transform(data, drug = ward == 1))
  expect_match(alone$caution, "treated rows come mostly from fewer than five clusters")
  expect_identical(alone$conf.low, NA_real_)
})

test_that("divisions that clusters rule out are refused", {
  expect_refusal(cit(y ~ ., data, "drug", cluster = ward, validation = 1:100), "divides 40")
  expect_refusal(
    modern_fit(transform(data, drug = ward == 1), cluster = ward), "at least 2 clusters in each arm"
  )
})
