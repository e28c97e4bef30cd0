data <- kinds_table(400)
fit <- fit_kind("ratio", data)
planned <- subgroups(fit, by = ~ stage + I(age > 0))

with_interval <- function(x) sprintf("%.2f (%.2f to %.2f)", x$estimate, x$conf.low, x$conf.high)

test_that("a fit's table has its own numbers, as text", {
  table <- cit_table(fit, 0.9, labels = c(marker = "CRP"))
  own <- rbind(
    subgroups(prune(fit, nsplit = 0), 0.9), subgroups(fit, 0.9, labels = c(marker = "CRP"))
  )
  expect_identical(table$Subgroup, c("All rows", own$rule[-1]))
  expect_identical(table[["Risk ratio (90% CI)"]], with_interval(own))
  expect_identical(table[["Control, events/n"]], paste0(own$events_control, "/", own$n_control))
  expect_identical(table[["Risk, treated"]], sprintf("%.3f", own$mean_treated))
  expect_match(attr(table, "note"), "Intervals allow for the search")
  expect_refusal(cit_table(subgroups(fit)), "must be a fit")
  expect_refusal(cit_table(planned, labels = TRUE), "no argument `labels`")
})

test_that("a planned table has each term's test beside its first level", {
  table <- cit_table(planned)
  expect_identical(table$Subgroup[1:4], c("All rows", "early", "late", "middle"))
  expect_identical(table$Variable[1:4], c("", "stage", "", ""))
  expect_identical(table[["Risk ratio (95% CI)"]][-1], with_interval(planned))
  expect_identical(table[["P for interaction"]][c(2, 5)], format_p(planned$p.interaction[c(1, 4)]))
  expect_identical(cit_table(planned, 0.8), cit_table(subgroups(fit, 0.8, ~ stage + I(age > 0))))

  arms <- subgroups(fit_kind("arms", data), by = ~stage)
  table <- cit_table(arms)
  rows <- match(paste(arms$level, arms$arm, "vs a"), paste(table$Subgroup, table$Comparison))
  expect_identical(table[["Mean difference (95% CI)"]][rows], with_interval(arms))
})

test_that("a caution stays with its effect", {
  small <- quietly(subgroups(fit, by = ~ I(age > 2)))
  expect_identical(nzchar(cit_table(small)$Caution), c(FALSE, !is.na(small$caution)))
})

test_that("kable() prints the formatted table, unless it is asked to format the numbers", {
  expect_type(as.data.frame(planned)$estimate, "double")
  expect_s3_class(as.data.frame(planned), "data.frame", exact = TRUE)
  skip_if_not_installed("knitr")
  plain <- fit_kind("plain", data)
  for (x in list(fit, planned, cit_projection(plain, ~age), cit_risk(plain))) {
    expect_identical(knitr::kable(x, "pipe"), knitr::kable(cit_table(x), "pipe"))
  }
  expect_match(knitr::kable(planned, "pipe", digits = 2)[1], "std.error")
  planned$mine <- 1
  expect_match(knitr::kable(planned, "pipe")[1], "mine")
})

test_that("gtsummary is given the rules, the ratios and their name", {
  tbl_regression <- function(x, ...) UseMethod("tbl_regression")
  # nolint start: object_name.
  .packageName <- "stand-in"
  tbl_regression.cit <- tbl_regression.cit_subgroups <- as_regression_table
  tbl_regression.default <- function(x, exponentiate, intercept, tidy_fun, tidy_post_fun, ...) {
    if (intercept) tidy_post_fun(tidy_fun(x, exponentiate = exponentiate))
  }
  # nolint end
  table <- quietly(tbl_regression(fit))
  expect_identical(table$term, subgroups(fit)$rule)
  expect_identical(table$estimate, subgroups(fit)$estimate)
  expect_identical(attr(table, "coefficients_label"), "Risk ratio")
  odds <- quietly(tbl_regression(fit, scale = "odds"))
  expect_identical(odds$estimate, subgroups(fit, scale = "odds")$estimate)
  logged <- quietly(tbl_regression(planned, exponentiate = FALSE))
  expect_identical(logged$estimate, log(planned$estimate))
  expect_identical(attr(logged, "coefficients_label"), "log(Risk ratio)")
  small <- quietly(subgroups(fit, by = ~ I(age > 2)))
  expect_warning(tbl_regression(small), class = "causalit_warning_caution")
})
