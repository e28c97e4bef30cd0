data <- patients(1200)
data$stratum <- rep(1:15, each = 80)
data$psu <- rep(1:2, 600)
data$firm <- rep(1:40, 30)
data$year <- rep(1:30, each = 40)
data$w <- runif(1200, 1, 3)
data$y <- data$y + data$drug * (rnorm(40)[data$firm] + rnorm(30)[data$year])
formula <- y ~ age + score + stage

# The covariance of the columns' sums, the slow way.
stratified <- function(influence, stratum, unit) {
  Reduce(`+`, lapply(split(seq_along(unit), stratum), function(rows) {
    totals <- rowsum(influence[rows, , drop = FALSE], unit[rows])
    nrow(totals) * cov(totals)
  }))
}

leaf_influence <- function(fit) {
  weights <- fit$study$weights %||% 1
  shares <- proportions(weights * outer(fit$where, which(is_leaf(fit)), "=="), 2)
  shares * (augment(fit)$.score - fit$frame$yval[fit$where])
}

test_that("codes are taken within strata, and the variance is that about the strata's means", {
  fit <- grow(data, formula, weights = w, cluster = psu, strata = stratum, maxdepth = 1)
  expect_identical(subgroups(fit)$n_clusters, c(30, 30))
  expect_identical(subgroups(fit)$df, c(15, 15))
  expected <- stratified(leaf_influence(fit), data$stratum, data$psu)
  expect_equal(vcov(fit), expected, ignore_attr = TRUE, tolerance = 0.01)
  expect_equal(design_covariance(fit$study, leaf_influence(fit)), expected)
  expect_match(printed(fit), "30 clusters of psu in 15 strata of stratum")
  dotted <- grow(data[1:8], cluster = psu, strata = "stratum", maxdepth = 0)
  expect_named(dotted$study$covariates, names(data)[1:4])
})

test_that("without clusters the rows are the units, and a subset is a domain", {
  fit <- grow(data, formula, strata = ~stratum, subset = psu == 1 | stratum > 5, maxdepth = 0)
  influence <- matrix(0, 1200)
  influence[fit$study$rows$kept] <- leaf_influence(fit)
  expect_equal(fit$frame$se^2, c(stratified(influence, data$stratum, 1:1200)), tolerance = 0.01)
  expect_no_warning(
    grow(data, formula, cluster = psu, strata = stratum, subset = psu == 1 | stratum > 5)
  )
})

test_that("the search's statistic has the design's variance, and allows for its few units", {
  set.seed(1)
  rows <- transform(data, flag = score > 0, smoker = factor(score > 0))
  rows$y <- rnorm(1200) + rows$drug * rows$flag * (1 + rnorm(30)[2 * rows$stratum - 2 + rows$psu])
  statistic <- function(formula) {
    cit(formula, rows, "drug",
      nuisance = "crossfit", selection = "test", alpha = 0.5, propensity = 0.5,
      outcome = matrix(0, 1200, 2), cluster = psu, strata = stratum
    )$frame$statistic[1]
  }
  score <- (4 * rows$drug - 2) * rows$y
  terms <- (score - mean(score)) * (rows$flag / sum(rows$flag) - (!rows$flag) / sum(!rows$flag))
  t <- sum(terms) / sqrt(c(stratified(matrix(terms), rows$stratum, rows$psu)))
  expect_equal(statistic(y ~ as.numeric(flag)), qnorm(pt(-abs(t), 15))^2, tolerance = 0.02)
  expect_equal(statistic(y ~ smoker), statistic(y ~ as.numeric(flag)))
})

test_that("the bootstrap has the strata's whole variance, even with two units in each", {
  set.seed(1)
  for (units in c(2, 3, 5)) {
    times <- draw_in_strata(rep(1:2000, each = units), rep(units, 2000 * units))
    expect_equal(c(mean(times), var(times)), c(1, 1), tolerance = 0.05)
  }
})

test_that("two kinds of cluster are both allowed for, however they are written", {
  fit <- grow(data, formula, cluster = ~ firm + year, maxdepth = 0)
  one_way <- function(by) length(unique(by)) * var(rowsum(leaf_influence(fit), by))
  expect_equal(
    fit$frame$se^2, c(one_way(data$firm) + one_way(data$year) - one_way(1:1200)),
    tolerance = 0.01
  )
  expect_equal(fit$frame$df, 29)
  both <- ~ year + firm
  same <- list(
    grow(data, formula, cluster = firm + year, maxdepth = 0),
    grow(data, formula, cluster = I(year + firm), maxdepth = 0),
    grow(data, formula, cluster = data$firm + data$year, maxdepth = 0),
    grow(data, formula, cluster = both, maxdepth = 0),
    grow(data, formula, cluster = c("firm", "year"), maxdepth = 0),
    cit_refit(fit, data[1200:1, ], independent = FALSE)
  )
  for (other in same) expect_equal(other$frame$se, fit$frame$se)
  expect_match(printed(fit), "40 clusters of firm and 30 clusters of year")
})

test_that("codes may be crossed or built on purpose, but not multiplied by accident", {
  count <- function(...) grow(data, formula, maxdepth = 0, ...)$frame$n_clusters
  expect_identical(count(cluster = stratum:psu), 30)
  expect_identical(count(cluster = 10 * stratum + psu), 30)
  expect_identical(count(cluster = firm + 1000), 40)
  expect_identical(count(cluster = ~ stratum + year), 15)
  expect_refusal(count(cluster = firm * year), "`interaction(firm, year)`")
  expect_refusal(count(cluster = ~ stratum / psu), "arithmetic on the codes")
  expect_refusal(count(cluster = firm + year + psu), "two ways at most")
  expect_refusal(count(cluster = firm + year, strata = stratum), "two kinds of `cluster`")
  expect_refusal(count(cluster = firm + year, honest = 0.5), "`honest`")
})

test_that("doubtful strata and codes are named", {
  expect_refusal(grow(data, formula, cluster = stratum, strata = year), "swapped")
  expect_refusal(grow(data, formula, strata = replace(stratum, 1, NA)), "missing or blank in 1 row")
  expect_warning(
    grow(data, formula, cluster = replace(psu, stratum == 4, 1), strata = stratum, maxdepth = 0),
    "only one cluster at \"4\""
  )
  for (twin in c("Site 1", "site\u00a01", "site 1\u00a0")) {
    sites <- replace(paste("site", data$firm), 1, twin)
    expect_warning(grow(data, formula, cluster = sites, maxdepth = 0), "only in spaces or case")
  }
})

test_that("controls reused in matching are warned of, unless the clusters allow for them", {
  skip_if_not_installed("MatchIt")
  rows <- patients(500)
  matching <- MatchIt::matchit(drug ~ age + score, rows, replace = TRUE)
  matched <- MatchIt::get_matches(matching, data = rows)
  analyse <- function(table, ...) grow(table, formula, weights = weights, maxdepth = 0, ...)
  expect_warning(fit <- analyse(matched, cluster = subclass), "~ subclass + id", fixed = TRUE)
  expect_warning(cit_refit(fit, matched, independent = FALSE), "repeat a person")
  expect_warning(analyse(data.frame(matched), cluster = subclass), "repeat a person")
  expect_warning(analyse(data.frame(matched)[-1], cluster = subclass), "repeat a person")
  expect_no_warning(both <- analyse(matched, cluster = ~ subclass + id))
  expect_gt(both$frame$se, fit$frame$se)
})
