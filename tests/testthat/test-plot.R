types <- c("tree", "effects", "path", "overlap", "balance")
fit <- grow(patients(1500), maxdepth = 4)

test_that("every plot draws for one leaf, for many, and for leaves without an estimate", {
  set.seed(1)
  sparse <- quietly(grow(patients(300), honest = 0.1, maxdepth = 5, minbucket = 10))
  others <- list(prune(fit, nsplit = 0), grow(patients(), estimator = "g"), sparse)
  for (tree in c(list(fit), others)) {
    for (type in types) {
      text <- expect_no_warning(plotted_text(tree, type, main = "A title"))
      expect_identical(as.vector(text[[1]]), "A title")
    }
  }
})

test_that("the tree shows every edge, and the forest plot every rule, with sizes and effects", {
  small <- prune(fit, nsplit = 3)
  leaves <- subgroups(small)
  drawn <- function(type) sapply(plotted_text(small, type), paste, collapse = " ")
  expect_true(all(node_rules(small)$edge[-1] %in% drawn("tree")))
  expect_true(all(paste0(leaves$node, ") ", leaves$rule) %in% drawn("effects")))
  expect_true(paste(c("Treated", leaves$n_treated), collapse = " ") %in% drawn("tree"))
  effects <- sprintf("%.2f (%.2f to %.2f)", leaves$estimate, leaves$conf.low, leaves$conf.high)
  expect_true(all(effects %in% unlist(plotted_text(small))))
})

test_that("text that does not fit is wrapped, and never cut without a mark", {
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  text <- "diagnosis in {Multiple organ system failure, Coma} & age < 60"
  wrapped <- wrap_text(text, 1.5, 1)
  expect_identical(paste(wrapped, collapse = " "), text)
  expect_lte(text_width(wrapped, 1), 1.5)
  for (most in 0:2) expect_match(tail(wrap_text(text, 1.5, 1, most), 1), "[.][.][.]$")
})

test_that("plot() leaves the graphical parameters as it found them", {
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  before <- par("mar", "xpd", "cex")
  plot(fit, cex = 0.5)
  expect_identical(par("mar", "xpd", "cex"), before)
  expect_refusal(plot(fit, colour = 1), "no argument `colour`")
})

test_that("in one journal column, text stays on the page, legible and apart", {
  data <- patients(3000)
  levels(data$stage) <- paste(c("Locally confined", "Regionally spread", "Metastatic"), "disease")
  names(data)[c(1, 2, 5)] <- c(
    "age_at_first_hospital_admission", "severity_score_at_first_admission", "right_heart_catheter"
  )
  wordy <- grow(data, treatment = "right_heart_catheter", maxdepth = 4, nuisance = "root")
  wordy <- prune(wordy, nsplit = 11)
  expect_gte(sum(is_leaf(wordy)), 10)
  for (type in types) {
    for (height in c(3.5, 7)) {
      boxes <- record_plot(wordy, type, size = c(3.5, height))$boxes
      boxes <- boxes[!boxes$text %in% c("CP", "score"), ]
      expect_true(all(boxes$left >= 0 & boxes$right <= 3.5 & boxes$y > 0 & boxes$y < height))
      expect_gte(min(boxes$points), 5)
      same_line <- abs(outer(boxes$y, boxes$y, "-")) < 0.7 * boxes$points / 72
      crossing <- outer(boxes$left, boxes$right, "<") & outer(boxes$right, boxes$left, ">")
      expect_identical(sum(same_line & crossing), nrow(boxes))
    }
  }
  words <- plotted_words(wordy, "effects", size = c(3.5, 7))
  for (label in subgroup_labels(wordy)) expect_match(words, label, fixed = TRUE)
  legend <- plotted_words(wordy, "overlap", size = c(3.5, 3.5))
  expect_match(legend, "right_heart_catheter = 1 right_heart_catheter = 0", fixed = TRUE)
})

test_that("shortened labels still tell the subgroups apart, and keep their cuts whole", {
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  labels <- paste0(
    4:7, ") blood_pressure_at_", c("first", "first", "third", "third"), "_visit_to_the_clinic < 5",
    " & income_of_the_whole_household", c(" < ", " >= "), "1234567.125"
  )
  for (width in c(0.6, 1.5, 2.5, 4, 5)) {
    fitted <- vapply(fit_labels(labels, width, 0.7, 1), paste, "", collapse = " ")
    expect_lte(text_width(fitted, 0.7), width)
    expect_false(anyDuplicated(sub("^[0-9]+[)]", "", fitted)) > 0)
    expect_match(fitted, "1234567.125$|^Node [4-7]$")
  }
})

test_that("plots return their data, and follow xlab, xlim, col and note", {
  small <- prune(fit, nsplit = 2)
  expect_identical(record_plot(small)$value, subgroups(small))
  expect_identical(record_plot(small, "effects")$value$node, c(subgroups(small)$node, 1L))
  expect_identical(record_plot(small, "balance")$value, cit_diagnostics(small)$balance)
  expect_identical(which(record_plot(small, "path")$value$chosen), small$candidate)
  for (type in types) {
    drawn <- record_plot(small, type, xlab = "Axis", xlim = c(0, 80), col = "tomato", note = "Mine")
    expect_true(all(c("Axis", "80", "Mine") %in% drawn$boxes$text))
    expect_true("tomato" %in% unlist(drawn[c("C_rect", "C_plotXY")]))
  }
  expect_length(record_plot(small, xlim = c(-100, -99))$C_polygon, 3)
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  expect_invisible(plot(small))
  expect_refusal(plot(small, xlim = 2:1), "the smaller first")
  expect_refusal(plot(small, col = "mauvish"), "`col` must be")
  expect_refusal(plot(small, xlab = 1), "`xlab` must be a string")
  expect_refusal(plot(small, "survival"), "needs a fit to a Surv() outcome")
})

test_that("a rare arm's histogram is as visible as the other's", {
  data <- patients(3000)
  data$drug <- rbinom(3000, 1, plogis(-4 + 0.5 * data$score))
  drawn <- record_plot(quietly(grow(data, maxdepth = 0)), "overlap", size = c(3.5, 3.5))
  bins <- drawn$value
  expect_identical(as.vector(tapply(bins$n, bins$arm, sum)), tabulate(data$drug + 1))
  expect_equal(unname(c(tapply(bins$before, bins$arm, sum))), c(1, 1))
  expect_lt(max(bins$to), 0.5)
  tallest <- vapply(drawn$C_rect, function(bars) max(abs(bars[[4]] - bars[[2]])), 0)
  expect_gt(min(tallest), 0.3)
})

test_that("diagnostics and stability have plots, and balance has a panel for each subgroup", {
  small <- prune(fit, nsplit = 2)
  checks <- cit_diagnostics(small)
  for (type in c("balance", "overlap")) {
    expect_identical(plotted_text(checks, type), plotted_text(small, type))
    words <- plotted_words(checks, type)
    for (label in subgroup_labels(small)) expect_match(words, label, fixed = TRUE)
  }
  stability <- cit_stability(grow(patients(), maxdepth = 1), R = 4)
  drawn <- record_plot(stability)
  expect_identical(drawn$value$variable, "age")
  expect_identical(drawn$boxes$text[grepl("%$", drawn$boxes$text)], c("0%", "100%", "100%"))
})

test_that("a tested tree's path shows its tests, and a trial's counts stay off its bar", {
  tested <- modern_fit(patients())
  drawn <- record_plot(tested, "path")
  rival <- summary(tested)$candidates$left[2]
  expect_true(all(c("1) all rows: split on age", rival) %in% drawn$boxes$text))
  expect_named(drawn$value, c(colnames(tested$cptable), "chosen"))
  expect_match(plotted_words(prune(tested, nsplit = 0), "path"), "strongest candidate")

  data <- patients()
  trial <- record_plot(modern_fit(data, propensity = 0.5, maxdepth = 0), "overlap")
  counts <- trial$boxes[trial$boxes$text %in% table(data$drug), ]
  expect_gt(nrow(counts), 1)
  expect_gte(min(counts$left), max(trial$C_rect[[1]][[3]]))
})
