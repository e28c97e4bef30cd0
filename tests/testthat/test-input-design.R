data <- transform(patients(300), w = rep(c(1, 2, 6), 100), ward = rep(30:1, 10))
plain <- data[1:6]
root <- function(data, ...) grow(data, maxdepth = 0, ...)
covariates <- function(fit) names(fit$study$covariates)

test_that("weights and clusters may be bare, quoted, a formula or a vector, and leave the dot", {
  name <- "w"
  expected <- root(plain, weights = data$w, cluster = data$ward)
  expect_equal(expected$study$weights, data$w / 3)
  expect_identical(expected$study$cluster, rep(1:30, 10))
  for (fit in list(
    root(data, weights = w, cluster = ward), root(data, weights = "w", cluster = "ward"),
    root(data, weights = name, cluster = ~ward), root(data, weights = data$w, cluster = data$ward),
    root(data, weights = 1000 * w, cluster = paste("ward", ward)),
    root(transform(data, w = 1 / w), weights = 1 / w, cluster = factor(ward))
  )) {
    expect_identical(covariates(fit), names(plain)[1:4])
    expect_same_tree(fit, expected)
  }
})

test_that("a confounder that only helps to compute the weights or clusters stays in the dot", {
  fit <- root(plain, weights = ifelse(smoker == "yes", 2, 1), cluster = age %/% 3)
  expect_identical(covariates(fit), names(plain)[1:4])
})

test_that("a weight of 0 drops its row, unchecked, and na.exclude pads it", {
  data$w[1:10] <- 0
  data$age[1] <- Inf
  data$ward[2] <- NA
  fit <- root(data, weights = w, cluster = ward, na.action = na.exclude)
  expect_same_tree(fit, root(data[-(1:10), ], weights = w, cluster = ward))
  expect_identical(fit$study$rows$dropped[["weights"]], 10L)
  expect_identical(which(is.na(fitted(fit))), 1:10)
})

test_that("bad weights and clusters are refused", {
  spoilt <- function(x, value) replace(x, 1:2, value)
  expect_refusal(root(data, weights = spoilt(w, c(NA, -1))), "missing in 1 row and negative in 1")
  expect_refusal(root(data, weights = spoilt(w, Inf)), "infinite in 2 rows")
  expect_refusal(root(data, weights = 0 * w), "0 in every row")
  expect_refusal(root(data, weights = stage), "are of class factor")
  expect_refusal(root(data, weights = spoilt(w, "1,5")), "character, with \"1,5\".")
  expect_refusal(root(data, weights = 1:3), "one value for each row")
  expect_refusal(root(data, weights = data$wt), "`weights` must be")
  expect_refusal(root(data, cluster = "wart"), "Did you mean `ward`")
  expect_refusal(root(data, cluster = spoilt(ward, NA)), "missing or blank in 2 rows")
  expect_refusal(root(data, cluster = spoilt(ward, " ")), "missing or blank in 2 rows")
  expect_refusal(root(data, cluster = ward, subset = ward == 1), "the same in every row")
})

test_that("long integer64 identifiers stay distinct clusters", {
  skip_if_not_installed("bit64")
  id <- bit64::as.integer64("9007199254740992000") + data$ward
  expect_identical(root(plain, cluster = id)$study$cluster, rep(1:30, 10))
})

test_that("a MatchIt table works as it comes", {
  skip_if_not_installed("MatchIt")
  matched <- MatchIt::match.data(
    MatchIt::matchit(drug ~ age + score, plain, method = "subclass", subclass = 20)
  )
  fit <- root(matched, weights = weights, cluster = subclass)
  bare <- as.data.frame(matched)[names(plain)]
  expect_same_tree(fit, root(bare, weights = matched$weights, cluster = matched$subclass))
  expect_match(printed(fit), "distance (added by MatchIt)", fixed = TRUE)
  expect_warning(root(matched), "weights are not used", class = "causalit_warning_weights")
})
