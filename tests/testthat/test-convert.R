quiet_rpart <- function(fit) suppressMessages(as_rpart(fit))

mixed_fit <- function(seed) {
  data <- mixed_data(seed)
  names(data)[2] <- "my var"
  formula <- y ~ . - count + log1p(count)
  list(data = data, fit = grow(data, formula, propensity = ~1, outcome = ~drug, maxdepth = 4))
}

test_that("converted trees predict what ours do, missing values included", {
  skip_if_not_installed("rpart")
  skip_if_not_installed("partykit")
  for (seed in 1:6) {
    mixed <- mixed_fit(seed)
    new <- setNames(mixed_data(seed + 100), names(mixed$data))
    for (fit in list(mixed$fit, prune(mixed$fit, nsplit = 0))) {
      for (converted in list(quiet_rpart(fit), partykit::as.party(fit))) {
        expect_identical(unname(predict(converted)), fitted(fit))
        expect_identical(unname(predict(converted, new)), predict(fit, new))
      }
    }
  }
})

test_that("converted trees label their splits as ours do, and refuse unseen levels", {
  skip_if_not_installed("rpart")
  skip_if_not_installed("partykit")
  fit <- grow(patients())
  effect <- coef(fit)[["7"]]
  expect_identical(subgroups(fit)$rule[4], "age >= 60 & stage = late")
  party <- partykit::as.party(fit)
  expect_match(printed(party), sprintf("[7] stage in late: %.3f", effect), fixed = TRUE)
  expect_match(printed(as_rpart(fit)), paste0("7) stage=late ", subgroups(fit)$n[4]), fixed = TRUE)
  for (converted in list(party, quiet_rpart(fit))) {
    expect_refusal(predict(converted, data.frame(age = 70, stage = "other")), "never saw")
  }
})

test_that("rpart's, rpart.plot's and partykit's tools accept them", {
  skip_if_not_installed("rpart.plot")
  skip_if_not_installed("partykit")
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  full <- mixed_fit(1)$fit
  for (fit in list(full, prune(full, nsplit = 0))) {
    shown <- expect_no_warning(rpart.plot::rpart.plot(quiet_rpart(fit)))
    expect_equal(as.numeric(sub("!?\n.*", "", shown$labs)), fit$frame$yval, tolerance = 0.05)
    expect_output(rpart::printcp(quiet_rpart(fit)), "nsplit")
    expect_no_error(plot(partykit::as.party(fit)))
  }
  cp <- full$cptable[3, "CP"]
  expect_identical(
    rownames(rpart::prune(quiet_rpart(full), cp)$frame), rownames(prune(full, cp)$frame)
  )
})

test_that("prune() still prunes rpart's trees", {
  skip_if_not_installed("rpart")
  tree <- rpart::rpart(mpg ~ wt, mtcars, minsplit = 5)
  outside <- list2env(list(tree = tree), parent = baseenv())
  expect_identical(evalq(causalit::prune(tree, cp = 0.2), outside), rpart::prune.rpart(tree, 0.2))
})

test_that("an honest tree's counts add up", {
  skip_if_not_installed("rpart")
  skip_if_not_installed("partykit")
  fit <- grow(patients(1600), honest = 0.5)
  frame <- as_rpart(fit)$frame
  expect_identical(frame$n[is_leaf(fit)], subgroups(fit)$n)
  expect_equal(frame$wt[1], sum(subgroups(fit)$n))
  expect_equal(unname(partykit::as.party(fit)$node$info$n), frame$n[1])
})

test_that("the plots mark cautions, and the trees keep plain effects and node numbers", {
  skip_if_not_installed("rpart.plot")
  skip_if_not_installed("partykit")
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  fit <- grow(patients(300), maxdepth = 4, minbucket = 15, minsplit = 30, minarm = 3)
  cautioned <- !is.na(fit$frame$caution)
  expect_setequal(cautioned, c(TRUE, FALSE))
  tree <- suppressMessages(as_rpart(fit))
  expect_identical(grepl("!", expect_no_warning(rpart.plot::rpart.plot(tree))$labs), cautioned)
  expect_identical(tree$frame$yval, fit$frame$yval)
  expect_identical(nrow(rpart.plot::rpart.rules(tree)), sum(is_leaf(fit)))
  expect_identical(unname(rpart.plot::rpart.predict(tree)), fitted(fit))

  party <- partykit::as.party(fit)
  expect_identical(names(party), rownames(fit$frame))
  plot(party)
  grobs <- lapply(grid::grid.ls(print = FALSE)$name, grid::grid.get)
  labels <- unlist(lapply(grobs, function(grob) if (is.character(grob$label)) grob$label))
  expect_identical(sum(endsWith(labels, " !")), sum(cautioned & is_leaf(fit)))
})
