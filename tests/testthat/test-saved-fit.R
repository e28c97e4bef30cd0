test_that("a saved fit predicts, prunes and plots in a new process", {
  data <- patients()
  limit <- 60
  fit <- grow(data, y ~ I(age >= limit) + stage + score, outcome = ~ drug * score)
  path <- tempfile()
  saveRDS(fit, path)
  result <- in_new_process(function(path, data) {
    library(causalit)
    fit <- readRDS(path)
    grDevices::pdf(NULL)
    for (type in c("tree", "balance")) plot(fit, type)
    list(predict(fit, data), prune(fit, nsplit = 1)$frame)
  }, path, data)
  expect_identical(result, list(fitted(fit), prune(fit, nsplit = 1)$frame))
})

test_that("a fit's size does not depend on what else is in the calling environment", {
  size_beside <- function(clutter) {
    force(clutter)
    own <- learner(function(x, y) mean(y), function(model, x) rep(model, nrow(x)))
    arguments <- list(
      y ~ log(age) + stage, patients(), "drug",
      confounders = ~score, nuisance = "crossfit", propensity = own, outcome = ~ drug * score,
      na.action = function(x) x
    )
    length(serialize(do.call(cit, arguments), NULL))
  }
  expect_identical(size_beside(runif(1e5)), size_beside(NULL))
})

# Never make the format-1 files again: they stand for the fits that users have saved.
test_that("fits saved in format 1 open whole", {
  saved <- readRDS(test_path("fixtures", "format-1.rds"))
  for (case in saved$cases) {
    fit <- case$fit
    expect_identical(fit$format_version, 1L)
    expect_identical(predict(fit, saved$data), case$predictions)
    expect_equal(subgroups(fit)[names(case$subgroups)], case$subgroups)
    expect_equal(subgroups(prune(fit, cp = 0))[names(case$maximal)], case$maximal, tolerance = 1e-6)
    # That release measured balance on filled values where some were missing.
    complete <- !case$balance$covariate %in% names(Filter(anyNA, saved$data)) &
      !sub(" = .*", "", case$balance$covariate) %in% names(Filter(anyNA, saved$data))
    expect_equal(
      cit_diagnostics(fit)$balance[complete, names(case$balance)], case$balance[complete, ],
      tolerance = 1e-6
    )
    expect_output(print(summary(fit)), "Subgroups")
    expect_gt(length(plotted_text(fit)), 5)
    expect_identical(ncol(quietly(confint(fit, method = "bootstrap", R = 2))), 2L)
  }
})

kinds <- readRDS(test_path("fixtures", "format-1-kinds.rds"))

for (kind in names(kinds$cases)) {
  test_that(paste("every method runs on a format 1 fit, with its released numbers:", kind), {
    if (kind %in% c("forest", "ranger")) skip_if_not_installed("ranger")
    case <- kinds$cases[[kind]]
    fit <- case$fit
    data <- kinds$data
    # That format held no learner, only the name by which to find it.
    own <- learner(function(x, y) mean(y), function(model, x) rep(model, nrow(x)))

    expect_identical(predict(fit, data), case$predictions)
    expect_equal(subgroups(fit)[names(case$subgroups)], case$subgroups)
    expect_equal(subgroups(prune(fit, cp = 0))[names(case$maximal)], case$maximal, tolerance = 1e-6)
    expect_equal(vcov(fit), case$vcov, tolerance = 1e-6)
    kept <- setdiff(names(case$glance), if (nrow(fit$frame) == 1) "intervals")
    expect_equal(glance(fit)[kept], case$glance[kept])
    expect_equal(unname(confint(fit)[, 1]), case$subgroups$conf.low)
    expect_equal(tidy(fit)$estimate, unname(coef(fit)))
    expect_identical(augment(fit)$.fitted, fit$frame$yval[fit$where])
    expect_length(weights(fit), length(fitted(fit)))
    expect_s3_class(formula(fit), "formula")
    expect_match(printed(fit), "difference", ignore.case = TRUE)
    expect_output(print(summary(fit)), "Subgroups")
    expect_output(print(cit_diagnostics(fit)), "balance")
    expect_s3_class(cit_profile(fit), "data.frame")
    expect_identical(sum(subgroups(fit, by = ~smoker, data = data)$n), nobs(fit))
    expect_identical(ncol(quietly(confint(fit, method = "bootstrap", R = 2))), 2L)
    expect_identical(cit_stability(fit, R = 1)$R, 1L)
    if (kind != "ready") {
      expect_identical(quietly(cit_refit(fit, data, independent = FALSE))$where, fit$where)
    }
    for (type in c("tree", "effects", "path", "overlap", "balance")) {
      expect_gt(length(plotted_text(fit, type)), 2)
    }
    skip_if_not_installed("rpart")
    skip_if_not_installed("partykit")
    expect_equal(unname(predict(suppressMessages(as_rpart(fit)), data)), case$predictions)
    expect_equal(unname(predict(partykit::as.party(fit), data)), case$predictions)
  })
}

test_that("a format 1 fit gains cautions, and keeps its learner", {
  table <- subgroups(kinds$cases$honest$fit)
  expect_identical(!is.na(table$caution), pmin(table$ess_treated, table$ess_control) < 15)
  expect_true(any(!is.na(table$caution)))
  refitted <- cit_refit(kinds$cases$crossfit$fit, patients(seed = 2))
  expect_identical(refitted$study$models$outcome$kind, "additive")
})

# Nor this one.
second <- readRDS(test_path("fixtures", "format-2-kinds.rds"))

for (kind in names(second$cases)) {
  test_that(paste("every method runs on a format 2 fit, with its released numbers:", kind), {
    case <- second$cases[[kind]]
    fit <- case$fit
    data <- second$data
    is_timed <- kind %in% c("risk", "rmst", "competing")
    if (is_timed) skip_if_not_installed("survival")
    # A caution may be reworded, and an effect that no search touched is no longer exploratory.
    expect_released <- function(now, released) {
      free <- c("caution", if (nrow(fit$frame) == 1) "intervals")
      kept <- setdiff(names(released), free)
      expect_equal(data.frame(now)[kept], released[kept], tolerance = 1e-6)
    }

    expect_identical(fit$format_version, 2L)
    expect_identical(predict(fit, data), case$predictions)
    expect_released(subgroups(fit), case$subgroups)
    expect_identical(subgroups(fit)$caution, case$subgroups$caution)
    expect_released(subgroups(prune(fit, cp = 0)), case$maximal)
    expect_released(glance(fit), case$glance)
    expect_released(tidy(fit), case$tidy)
    expect_released(quietly(subgroups(fit, by = ~stage)), case$planned)
    expect_released(cit_diagnostics(fit)$balance, case$balance)
    expect_equal(vcov(fit), case$vcov, tolerance = 1e-6)
    expect_equal(weights(fit), case$weights, tolerance = 1e-6)
    expect_equal(unname(confint(fit)[, 1]), case$subgroups$conf.low)
    expect_output(print(summary(fit)), "Subgroups")
    expect_s3_class(cit_profile(fit), "data.frame")
    expect_identical(ncol(quietly(confint(fit, method = "bootstrap", R = 2))), 2L)
    expect_identical(cit_stability(fit, R = 1)$R, 1L)
    refitted <- suppressMessages(quietly(cit_refit(fit, data, independent = FALSE)))
    expect_identical(predict(refitted, data, "node"), predict(fit, data, "node"))
    for (type in c("tree", "effects", "path", "overlap", "balance", if (is_timed) "survival")) {
      expect_gt(length(plotted_text(fit, type)), 2)
    }
  })
}

test_that("a fit from a newer format gets a clear error", {
  fit <- replace(grow(patients()), "format_version", 5L)
  for (use in list(print, predict, plot, subgroups, summary, function(x) prune(x, cp = 0))) {
    expect_refusal(use(fit), "saved in format 5 by a newer release")
  }
})
