# Never make format-3-kinds.rds again: it stands for what users saved with release 0.3.0.
skip_if_not_installed("survival")
saved <- readRDS(test_path("fixtures", "format-3-kinds.rds"))

# A caution may be reworded, and a table may gain columns.
expect_kept <- function(now, released) {
  kept <- setdiff(names(released), "caution")
  expect_equal(as.list(now)[kept], as.list(released)[kept], tolerance = 1e-6)
}

for (kind in names(saved$cases)) {
  test_that(paste("a format 3 fit keeps its numbers:", kind), {
    is_design <- kind %in% c("design", "replicates")
    if (is_design) skip_if_not_installed("survey")
    case <- saved$cases[[kind]]
    fit <- case$fit
    expect_identical(fit$format_version, 3L)
    expect_kept(subgroups(fit), case$subgroups)
    expect_identical(subgroups(fit)$caution, case$subgroups$caution)
    expect_kept(glance(fit), case$glance)
    expect_kept(tidy(fit), case$tidy)
    # That release left the allowance for small arms out of a design object's new estimates.
    corrected <- if (is_design) c("std.error", "conf.low", "conf.high", "df", "p.interaction")
    expect_kept(subgroups(fit, by = ~stage), case$planned[setdiff(names(case$planned), corrected)])
    expect_equal(summary(fit)$equality, case$equality, tolerance = 1e-6)
    expect_equal(summary(fit)$pairwise, case$pairwise, tolerance = 1e-6)
    expect_equal(vcov(fit), case$vcov, tolerance = 1e-6)
    expect_equal(weights(fit), case$weights, tolerance = 1e-6)
    expect_identical(fitted(fit), case$fitted)
    expect_output(print(summary(fit)), "Subgroups")
    expect_output(print(cit_diagnostics(fit)), "balance")
    expect_identical(nrow(prune(fit, nsplit = 0)$frame), 1L)
    expect_gt(length(plotted_text(fit)), 2)
  })
}

for (kind in names(saved$objects)) {
  test_that(paste("what was made from a format 3 fit keeps its numbers:", kind), {
    case <- saved$objects[[kind]]
    object <- case$object
    level <- if (inherits(object, "cit_subgroups")) 0.9 else 0.95
    expect_kept(tidy(object, conf.level = level), case$tidy)
    if (!is.null(case$glance)) expect_kept(glance(object), case$glance)
    if (!is.null(case$fitted)) expect_equal(fitted(object), case$fitted)
    if (inherits(object, "cit_projection")) {
      expect_kept(predict(object, saved$data, "simultaneous"), case$predictions)
    } else if (!is.null(case$predictions)) {
      expect_equal(predict(object, saved$data), case$predictions)
    }
    expect_output(print(object), "interval")
    if (!inherits(object, "cit_policy")) expect_gt(length(plotted_text(object)), 2)
  })
}
