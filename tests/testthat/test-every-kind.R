# Every kind of study, with every verb. helper-kinds.R lists both.
skip_if_not_installed("survival")
skip_if_not_installed("survey")
numbers <- c("estimate", "std.error", "conf.low", "conf.high")

expect_same_numbers <- function(a, b, columns = numbers) {
  expect_equal(as.list(a)[columns], as.list(b)[columns], tolerance = 1e-7, ignore_attr = TRUE)
}

for (kind in names(study_kinds)) {
  data <- kind_data(kind)
  fit <- fit_kind(kind, data)

  test_that(paste("every verb works, or is refused with its reason:", kind), {
    expect_identical(fit$frame$var[1], "marker")
    for (verb in names(study_verbs)) {
      value <- unless_refused(study_verbs[[verb]](fit, data))
      if (!is.null(value)) expect_gt(length(value), 0, label = verb)
    }
  })

  test_that(paste("a report has the tree's own table:", kind), {
    skip_on_cran()
    skip_if_not(capabilities("png"))
    effects <- cit_table(fit)
    text <- suppressMessages(report_text(fit))
    expect_says(text, effects[[grep(" CI)", names(effects), fixed = TRUE)]], "Table 1.")
    expect_silent_on(text, " NA ", "NaN", "NULL", "character(0)")
  })

  test_that(paste("the tree's effects are the same in every table:", kind), {
    table <- subgroups(fit)
    expect_same_numbers(tidy(fit, exponentiate = is_ratio(fit)), table)
    expect_equal(unname(confint(fit)), cbind(table$conf.low, table$conf.high))
    expect_equal(unname(coef(fit)), table$estimate)
    expect_equal(unname(sqrt(diag(vcov(fit)))), table$std.error)
    expect_equal(df.residual(fit), glance(fit)$df.residual)
    all_rows <- fit$settings$honest == 0
    plain <- subgroups(fit, adjust = FALSE)
    again <- quietly(cit_refit(fit, data, independent = FALSE))
    if (all_rows && fit$settings$nuisance == "crossfit") {
      expect_same_numbers(subgroups(again), plain)
    }
    cut <- fit$frame$cut[1]
    planned <- quietly(subgroups(fit, by = ~ I(marker >= cut)))
    if (all_rows && fit$settings$nuisance != "node") expect_same_numbers(planned, plain)
  })

  test_that(paste("planned subgroups and projections give one answer:", kind), {
    state <- .Random.seed
    for (by in list(~stage, ~ factor(ward))) {
      planned <- quietly(subgroups(fit, by = by, data = data))
      expect_identical(quietly(subgroups(fit, by = by, data = data))$estimate, planned$estimate)
      projection <- unless_refused(cit_projection(fit, update(by, ~ 0 + .), data))
      if (is.null(projection)) next
      by_contrast <- planned[order(row_contrasts(planned)), ]
      expect_same_numbers(tidy(projection), by_contrast)
      if (is.null(planned$versus)) {
        expect_equal(glance(projection)$p.value, planned$p.interaction[1])
      }
    }
    overall <- subgroups(prune(fit, nsplit = 0))
    projection <- unless_refused(cit_projection(fit, ~1))
    if (!is.null(projection)) expect_same_numbers(tidy(projection), overall)
    scores <- unless_refused(cit_scores(fit, weighted = TRUE))
    if (!is.null(scores) && fit$settings$nuisance == "crossfit") {
      expect_equal(mean(scores[, 2]), overall$mean_treated[1])
    }
    expect_identical(.Random.seed, state)
  })
}

test_that("a design object and the same design as columns are one analysis", {
  data <- kinds_table(300)
  data$drug[data$id %% 4 > 0] <- 0L
  columns <- list(
    list(weights = "weight"), list(weights = "weight", cluster = "site"),
    list(weights = "weight", cluster = "site", strata = "region")
  )
  designs <- list(
    survey::svydesign(~1, weights = ~weight, data = data),
    survey::svydesign(~site, weights = ~weight, data = data), as_design(data)
  )
  for (i in seq_along(designs)) {
    fits <- list(
      fit_kind("plain", designs[[i]]), do.call(fit_kind, c(list("plain", data), columns[[i]]))
    )
    expect_equal(fits[[1]]$frame, fits[[2]]$frame)
    planned <- lapply(fits, subgroups, by = ~stage)
    expect_same_numbers(planned[[1]], planned[[2]], c(numbers, "df", "p.interaction"))
  }
})

test_that("a member refuses whatever it does not list", {
  member <- list(name = "new", label = "a new kind", supports = "dr")
  expect_null(reason_against(member, "dr"))
  expect_match(reason_against(member, "honest")$why, "not been shown")
  expect_refusal(check_member_pair(two_arms, member), "cannot be used with a new kind")
  expect_null(check_member_pair(two_arms, replace(member, "supports", "arms")))
})
