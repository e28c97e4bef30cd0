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
