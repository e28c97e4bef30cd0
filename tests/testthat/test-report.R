skip_if_not(capabilities("png"))
data <- kinds_table(400)
fit <- fit_kind("plain", data)

methods_of <- function(fit) paste(describe_methods(fit, 0.95), collapse = " ")

word_xml <- function(path) {
  folder <- tempfile()
  on.exit(unlink(folder, recursive = TRUE))
  xml <- utils::unzip(path, "word/document.xml", exdir = folder)
  paste(readLines(xml, encoding = "UTF-8", warn = FALSE), collapse = "")
}

test_that("a report has every section, with the fit's own numbers", {
  text <- report_text(fit, level = 0.9)
  expect_says(
    text, "Findings", "Methods", "Table 1. Characteristics of each arm", "Figure 1. The tree",
    "Overlap and balance", paste("causalit", packageVersion("causalit")), "90% CI"
  )
  table <- rbind(subgroups(fit, 0.9), subgroups(prune(fit, nsplit = 0), 0.9))
  expect_says(text, with(table, sprintf("%.2f (%.2f to %.2f)", estimate, conf.low, conf.high)))
  expect_says(text, with(table[1:2, ], paste(rule, n_treated, n_control)))
  expect_says(text, do.call(paste, unname(cit_profile(fit, by = "arm")))[-(1:2)])
  expect_says(text, cit_sensitivity(fit, level = 0.9)$sentences)
  expect_silent_on(text, "95%", "Not given here", " NA ")
})

test_that("`per` gives every effect in one unit", {
  fit <- fit_kind("plain", data, formula = high ~ age + marker)
  overall <- 100 * glance(fit)[c("estimate", "conf.low", "conf.high")]
  expect_says(
    report_text(fit, per = 100), "Risk difference in percentage points",
    do.call(sprintf, c("it was %.1f (95%% CI %.1f to %.1f)", overall)),
    do.call(sprintf, c("the overall effect (%.1f; 95%% CI %.1f to %.1f)", overall))
  )
})

test_that("the rows of the data are all accounted for", {
  data$y[1:7] <- NA
  data$age[8:12] <- NA
  fit <- quietly(cit(y ~ age + marker, data, "drug", subset = id <= 380, na.action = na.omit))
  expect_says(
    report_text(fit), "Rows in the data 400", "outside subset 20", "outcome or treatment 7",
    "missing covariates 5", "Rows analysed 368", "without a covariate (5)",
    paste("choose its size", length(fit$parts$validation)), "exploratory"
  )
})

test_that("the methods are those of the fit", {
  expect_says(methods_of(fit), "doubly robust", "cross-fitted in 2 folds", "significant at 0.05")
  expect_silent_on(methods_of(fit), "set aside", "at random", "cluster", "sampling weights")
  says <- list(
    weighting = c("by inverse probability weighting", "neither tested nor pruned", "exploratory"),
    honest = c("set aside 200 rows", "Intervals are honest"),
    trial = c("known to be 0.5", "assigned at random"),
    strata = c("sampling weights from weight", "60 clusters of site in 10 strata of region"),
    missing = "missing and adjusted for, assumed at random"
  )
  for (kind in names(says)) expect_says(methods_of(fit_kind(kind, data)), says[[kind]])
  expect_silent_on(methods_of(fit_kind("weighting", data)), "outcome model", "doubly")
  expect_says(methods_of(prune(fit, nsplit = 0)), "we chose the one with 0 splits")
  expect_says(methods_of(quietly(cit_refit(fit, data, FALSE))), "An earlier analysis")
})

test_that("no subgroups is a finding only if there was a search", {
  data$y <- data$age + sin(1e3 * data$id)
  expect_says(
    report_text(fit_kind("plain", data)), "No subgroups were found", "The splits that came closest"
  )
  text <- report_text(fit_kind("trial", data, maxdepth = 0))
  expect_says(text, "No search for subgroups", "cannot be used with a randomised trial")
  expect_silent_on(text, "No subgroups were found")
})

test_that("names, labels and levels stay text, in both formats", {
  levels <- c(
    "`r stop()` {{x}} $a$ \\(b\\)", "<script>&amp;</td> | *c* _d_", "\u00e9\u4e2d\n# e\u0001"
  )
  data$stage <- factor(data$stage, labels = levels)
  name <- "<b>\"m\"</b> [x](y) %s @z"
  fit <- fit_kind("plain", data)
  expected <- c(levels[1:2], "\u00e9\u4e2d # e", paste(name, "<"), "```{r} </title>")
  html <- report_html(fit, labels = c(marker = name), title = "```{r} </title>")
  expect_silent_on(html, "<script", "<b>", "\001")
  expect_says(visible_text(html), expected)

  skip_if_not_installed("rmarkdown")
  skip_if_not(rmarkdown::pandoc_available("2.11"))
  path <- tempfile(fileext = ".DOCX")
  on.exit(unlink(path))
  cit_report(fit, path, labels = c(marker = name), title = "```{r} </title>")
  expect_says(visible_text(word_xml(path)), expected)
  expect_length(grep("[.]png$", utils::unzip(path, list = TRUE)$Name), 3)
})

test_that("a report holds no identifiers, even if the call does", {
  rownames(data) <- paste0("secret-row", data$id)
  data$clinic <- factor(paste0("secret-clinic", data$site %% 25))
  fit <- quietly(do.call(cit, list(
    y ~ age + marker, data, "drug",
    confounders = ~clinic, cluster = paste0("secret-site", data$site), nuisance = "crossfit",
    selection = "test", repeats = 1, folds = 2
  )))
  text <- report_text(fit)
  expect_silent_on(text, "secret")
  expect_says(text, "more than 20 levels: clinic")
})

test_that("only the file is written, and the session is left as it was", {
  folder <- tempfile("100% ")
  dir.create(folder)
  on.exit(unlink(folder, recursive = TRUE))
  state <- function() list(.Random.seed, grDevices::dev.list(), list.files(c(tempdir(), ".")))
  before <- state()
  path <- file.path(folder, "a report.html")
  expect_identical(expect_invisible(cit_report(fit, path)), path)
  expect_identical(list.files(folder, all.files = TRUE, no.. = TRUE), "a report.html")
  expect_identical(state(), before)

  expect_refusal(cit_report(fit), "needs `file`")
  expect_refusal(cit_report(fit, file.path(folder, "a.pdf")), "ends in \".html\" or \".docx\"")
  expect_refusal(cit_report(fit, file.path(folder, "no", "a.html")), "does not exist")
  expect_refusal(cit_report(fit, path, benchmark = "agee"), "Did you mean `age`?")
  expect_refusal(cit_report(fit, path, lables = TRUE), "Did you mean `labels`?")
})

test_that("base64 is that of the standard", {
  coded <- vapply(c("f", "fo", "foo", "foob"), function(x) as_base64(charToRaw(x)), "")
  expect_identical(unname(coded), c("Zg==", "Zm8=", "Zm9v", "Zm9vYg=="))
  expect_identical(as_base64(as.raw(c(251, 255, 190))), "+/++")
})
