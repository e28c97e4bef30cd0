# One known truth for each kind of study, through the tree, the ensemble and the policy. `marker`
# and the confounder `frail` modify the effect. `ward` only moves the propensity, but overlap
# weights would give it an effect large enough to turn the rule around.
skip_if_not_installed("survival")
skip_if_not_installed("survey")

true_chance <- function(x) ifelse(x$frail == x$ward, 0.1, 0.5)
true_effect <- function(x) 1.4 * (x$marker - 0.5) + 4 * (x$frail - 0.5)

truth_table <- function(n) {
  set.seed(1)
  data <- data.frame(
    id = seq_len(n), ward = rbinom(n, 1, 0.5), marker = rbinom(n, 1, 0.5), age = 0,
    frail = rbinom(n, 1, 0.5), site = rep_len(1:60, n), year = sample(40, n, TRUE),
    weight = runif(n, 1, 2), population = 200
  )
  data$region <- data$site %% 10
  data$drug <- rbinom(n, 1, true_chance(data))
  data$regimen <- factor(ifelse(data$drug == 1, "c", sample(c("a", "b"), n, TRUE)))
  gain <- data$drug * true_effect(data)
  data$y <- rnorm(n, gain + data$frail, 0.5)
  data$partial <- replace(data$y, runif(n) < 0.05 + 0.2 * data$frail, NA)
  data$count <- rpois(n, 3 + gain)
  event <- rexp(n, -log(0.5 - gain / 6) / 3)
  lost <- rexp(n, 0.05)
  transform(data, high = event < 3, stop = pmin(event, lost), died = event < lost)
}

# The estimand's effect in each cell of the split variables, and the cell's share of its population.
true_cells <- function(estimand) {
  cells <- expand.grid(ward = 0:1, marker = 0:1, frail = 0:1)
  chance <- true_chance(cells)
  tilt <- switch(estimand, ATE = 1 + 0 * chance, ATT = chance, ATO = chance * (1 - chance))
  sums <- rowsum(cbind(tilt * true_effect(cells), tilt), rep(1:4, 2))
  data.frame(cells[1:4, 1:2], effect = sums[, 1] / sums[, 2], share = proportions(sums[, 2]))
}

of_risk <- c("ratio", "censored", "visits")
tables <- lapply(c(small = 1800, large = 6000), truth_table)
models <- list(
  trial = list(propensity = true_chance(tables$small)),
  paper = list(propensity = ~ ward * frail, outcome = ~ drug * (marker + frail), maxdepth = 1),
  weighting = list(propensity = ~ ward * frail, maxdepth = 1)
)
last_column <- function(x) unname(as.matrix(x)[, NCOL(x)])

for (kind in c(
  "plain", "paper", "weighting", "honest", "trial", "treated", "overlap", "ratio", "counts", "arms",
  "clusters", "two_way", "strata", "design", "finite", "replicates", "missing", "censored",
  "visits", "panel"
)) {
  test_that(paste("the estimand's effect is found under a modifying confounder:", kind), {
    own <- study_kinds[[kind]]
    table <- tables[[1 + kind %in% c(of_risk, "counts", "weighting")]]
    arguments <- list(
      kind, kind_data(kind, table),
      formula = eval(bquote(.(own$response %||% quote(y)) ~ ward + marker)), confounders = ~frail,
      maxdepth = 2
    )
    # Among so many fits, some would split by chance at the usual level.
    if (is.null(own$selection)) arguments$alpha <- 0.002
    fit <- do.call(fit_kind, replace(arguments, names(models[[kind]]), models[[kind]]))
    truth <- true_cells(fit$settings$estimand)
    unit <- if (kind %in% of_risk) 1 / 6 else 1
    # Overlap weights would be off by 0.94.
    expect_near <- function(found, true) expect_lt(max(abs(found / unit - true)), 0.45)
    effects <- last_column(predict(fit, truth))
    expect_near(if (kind == "ratio") (effects - 1) / 2 else effects, truth$effect)
    if (fit$settings$estimand == "ATE") expect_false(any(grepl("ward", subgroups(fit)$rule)))
    if (kind == "two_way") {
      return()
    }
    sources <- list(fit)
    if (kind != "ratio") {
      sources[[2]] <- suppressMessages(cit_ensemble(fit, trees = 10))
      expect_near(last_column(predict(sources[[2]], truth)), truth$effect)
    }
    is_clear <- abs(truth$effect) > 0.45
    for (source in sources) {
      policy <- suppressMessages(cit_policy(source, "higher"))
      given <- predict(policy, truth)
      expect_identical((as.integer(given) == nlevels(given))[is_clear], truth$effect[is_clear] > 0)
      gain <- tidy(policy)[2, ]
      true_gain <- unit * sum(truth$share * pmax(truth$effect, 0))
      expect_lt(abs(gain$difference - true_gain), 3 * gain$difference.se)
    }
  })
}

test_that("rates, doses and instruments find their effects under a modifying confounder", {
  data <- tables$large
  effect <- true_effect(data)
  data$count <- rpois(nrow(data), data$weight * (3 + data$drug * effect))
  data$mg <- rnorm(nrow(data), 5 + data$ward * data$frail)
  data$dosed <- rnorm(nrow(data), (data$mg - 5) * effect + data$frail)
  data$offered <- rbinom(nrow(data), 1, 0.5)
  data$took <- data$offered * rbinom(nrow(data), 1, 2 * true_chance(data))
  data$helped <- rnorm(nrow(data), data$took * effect + data$frail, 0.5)
  expect_truth <- function(estimand, kind, formula, ...) {
    fit <- fit_kind(kind, data, formula = formula, confounders = ~frail, maxdepth = 2, ...)
    truth <- true_cells(estimand)
    expect_lt(max(abs(predict(fit, truth) - truth$effect)), 0.45)
    expect_refusal(cit_ensemble(fit), "cannot be used with")
  }
  expect_truth("ATE", "rates", count ~ ward + marker + offset(log(weight)))
  expect_truth("ATE", "dose", dosed ~ ward + marker)
  # Compliers are spread as the treated are.
  expect_truth("ATT", "instrument", helped ~ ward + marker, treatment = "took")
})
