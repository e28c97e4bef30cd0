# Three confounded arms, where only warfarin's effect depends on age.
three_arms <- function(n = 900) {
  set.seed(1)
  data <- data.frame(age = round(runif(n, 20, 90)), score = rnorm(n), male = rbinom(n, 1, 0.5))
  drugs <- c("placebo", "aspirin", "warfarin")
  data$drug <- factor(drugs[1 + rbinom(n, 2, plogis(0.5 * data$score))], drugs)
  data$y <- rnorm(n, data$score + 3 * (data$drug == "warfarin") * (data$age >= 60))
  data
}
data <- three_arms()
fit <- grow(data, maxdepth = 1)
pairs <- subgroups(fit, contrasts = "pairwise")

test_that("every output gives each arm's mean, and the contrasts that were asked for", {
  means <- sprintf("%.2f", c(pairs$mean_treated[5], pairs$mean_control[5]))
  lines <- lines_by_arm(pairs)
  expect_identical(lines$label[1:4], c("placebo", "aspirin", "warfarin", "warfarin vs aspirin"))
  expect_equal(lines$arm_n[5:7], as.vector(table(data$drug[data$age >= 60])))
  expect_identical(sprintf("%.2f", lines$arm_mean[c(7, 5)]), means)
  expect_equal(lines$estimate[8], lines$arm_mean[7] - lines$arm_mean[6])

  expect_match(everywhere(fit), "the reference is placebo")
  expect_match(everywhere(fit), "one comparison at a time")
  joint <- subgroups(fit, contrasts = "pairwise", simultaneous = TRUE)
  options <- list(fit, contrasts = "pairwise", simultaneous = TRUE)
  expect_identical(do.call(tidy, options)[-1], joint)
  expect_identical(do.call(summary, options)$subgroups, joint)
  expect_identical(do.call(record_plot, options)$value, joint)
  options$digits <- 7
  limit <- substr(format(joint$conf.low[6], digits = 7), 1, 6)
  outputs <- c(
    paste(capture.output(do.call(print, options)), collapse = " "),
    do.call(plotted_words, options), do.call(plotted_words, c(options, type = "effects"))
  )
  expect_match(outputs, limit, fixed = TRUE)
  expect_match(gsub(" +", " ", outputs), "6 intervals are simultaneous")
  expect_refusal(plot(fit, "overlap", contrasts = "pairwise"), "no effect on the overlap plot")
})

test_that("a split names its comparison, the way round that the tables have it", {
  for (reference in levels(data$drug)) {
    other <- grow(data, maxdepth = 1, reference = reference)
    split <- comparison_names(summary(other)$splits)
    expect_match(split, "warfarin")
    expect_true(split %in% comparison_names(subgroups(other, contrasts = "pairwise")))
    expect_match(c(printed(other), plotted_words(other)), split)
    recurring <- comparison_names(cit_stability(other, R = 3)$splits)
    expect_true(all(recurring %in% comparison_names(subgroups(other, contrasts = "pairwise"))))
  }
})

test_that("tidiers and predictions keep the contrasts apart", {
  expect_identical(tidy(fit)$term[1:2], c("2: aspirin - placebo", "2: warfarin - placebo"))
  expect_identical(glance(fit)[c("estimate", "arms")], data.frame(estimate = NA_real_, arms = 3L))
  older <- which(data$age >= 60)[1]
  expect_identical(
    predict(fit, data, contrasts = "pairwise")[older, ],
    setNames(pairs$estimate[4:6], paste(pairs$arm, "-", pairs$versus)[4:6])
  )
  errors <- predict(fit, se.fit = TRUE)$se.fit
  expect_identical(unname(errors[older, ]), pairs$std.error[4:5])
  added <- augment(fit)
  expect_identical(added$drug, data$drug)
  expect_identical(added$.fitted_warfarin[older], pairs$estimate[5])
  expect_equal(mean(added$.score_warfarin[added$.node == 3]), pairs$estimate[5], tolerance = 0.01)
  chances <- with(added, cbind(.propensity_placebo, .propensity_aspirin, .propensity_warfarin))
  expect_equal(rowSums(chances), rep(1, 900))
  expect_equal(weights(fit), 1 / chances[cbind(1:900, as.integer(data$drug))])
})

test_that("diagnostics agree with cobalt's for every pair of arms and estimand", {
  skip_if_not_installed("cobalt")
  for (estimand in c("ATE", "ATT", "ATC", "ATO")) {
    treated <- if (estimand == "ATT") "aspirin"
    root <- grow(data, maxdepth = 0, estimand = estimand, treated = treated)
    ours <- subset(cit_diagnostics(root, contrasts = "pairwise")$balance, covariate == "male")
    tables <- cobalt::bal.tab(root, binary = "std", un = TRUE, quick = FALSE)$Pair.Balance
    theirs <- vapply(tables, function(table) table$Balance["male", "Diff.Adj"], 0)
    expect_equal(sort(abs(ours$after)), sort(abs(unname(theirs))))
  }
})

test_that("diagnostics, their plots and the profile have every arm", {
  checks <- cit_diagnostics(fit)
  counts <- as.vector(table(data$drug, data$age >= 60))
  expect_identical(checks$arms$n, counts)
  expect_match(printed(checks), "warfarin vs placebo")
  expect_equal(unlist(cit_profile(fit, format = FALSE)[2:4, -1], use.names = FALSE), counts)
  bins <- subset(record_plot(fit, "overlap")$value, arm == chance_of)
  expect_equal(as.vector(xtabs(n ~ factor(arm, levels(data$drug)) + node, bins)), counts)
  expect_identical(record_plot(fit, "balance")$value, checks$balance)
  for (tree in list(prune(fit, nsplit = 0), grow(data, maxdepth = 3))) {
    for (type in c("tree", "effects", "path", "overlap", "balance")) {
      boxes <- expect_no_warning(record_plot(tree, type, size = c(7, 5)))$boxes
      expect_true(all(boxes$left >= -0.1 & boxes$right <= 7 & boxes$y > 0 & boxes$y < 5))
    }
  }
})

test_that("a converted tree holds the one contrast that is named", {
  skip_if_not_installed("rpart")
  skip_if_not_installed("partykit")
  expect_refusal(as_rpart(fit), "Set `contrast` to one of \"aspirin - placebo\"")
  expect_refusal(partykit::as.party(fit, contrast = "aspirin"), "Set `contrast`")
  expect_refusal(as_rpart(grow(patients()), "1 - 0"), "only a fit with several arms")
  name <- "warfarin - aspirin"
  for (tree in list(as_rpart(fit, name), partykit::as.party(fit, contrast = name))) {
    expect_identical(unname(predict(tree, data.frame(age = c(30, 80)))), pairs$estimate[c(3, 6)])
    expect_match(printed(tree), "effects shown are warfarin vs aspirin")
  }
})

test_that("an arm that a subgroup lacks does not hide the reference's mean", {
  data$drug[data$drug == "aspirin" & data$age >= 50] <- "placebo"
  table <- subgroups(quietly(grow(data, maxdepth = 1)))
  expect_identical(lines_by_arm(table)$arm_mean[4:5], c(table$mean_control[4], NA))
  expect_false(is.na(table$mean_control[4]))
})

test_that("mice pools each contrast by itself", {
  skip_if_not_installed("mice")
  pooled <- expect_no_warning(mice::pool(list(fit, fit)))$pooled
  expect_identical(pooled$m, rep(2L, 4))
  expect_equal(pooled$estimate, subgroups(fit)$estimate)
})
