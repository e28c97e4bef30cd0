test_that("a table of planned subgroups does not grow with the rows, or hold any outcome", {
  for (kind in c("plain", "timed")) {
    if (kind == "timed") skip_if_not_installed("survival")
    sizes <- vapply(c(300, 3000), function(n) {
      set.seed(1)
      data <- cit_simulate(n)$data
      data$time <- stats::rexp(n)
      data$status <- stats::rbinom(n, 1, 0.8)
      fit <- if (kind == "plain") {
        cit(Y ~ X1 + X4, data, "A", maxdepth = 0)
      } else {
        cit(
          survival::Surv(time, status) ~ X1 + X4, data, "A", horizon = 1, maxdepth = 0, repeats = 1
        )
      }
      table <- subgroups(fit, by = ~ I(X1 > 0))
      for (x in list(table, as.data.frame(table), table[1, ], tidy(table), glance(table))) {
        expect_false(holds_any(x, c(data$Y, data$time, data$X1)))
      }
      expect_true(holds_any(fit, data$X1))
      length(serialize(table, NULL))
    }, 0)
    expect_lt(sizes[2], 1.1 * sizes[1])
  }
})

test_that("no other table holds a row's values", {
  skip_if_not_installed("survival")
  set.seed(1)
  data <- transform(cit_simulate(400)$data, time = stats::rexp(400), status = 0:1)
  fit <- cit(Y ~ X1 + X4, data, "A", nuisance = "crossfit", selection = "test", repeats = 1)
  timed <- cit(survival::Surv(time, status) ~ X1, data, "A", horizon = 1, maxdepth = 0, repeats = 1)
  tables <- list(
    subgroups(fit), tidy(fit), glance(fit), summary(fit)$subgroups, cit_profile(fit),
    confint(fit, method = "bootstrap", R = 3), cit_horizons(timed, 0.5), cit_stability(fit, 2),
    cit_diagnostics(fit)[c("subgroups", "balance")], tidy(cit_projection(fit, ~X1)),
    tidy(cit_policy(fit, "higher"))
  )
  for (table in tables) {
    expect_false(holds_any(table, c(data$Y, data$time)))
    expect_lt(longest_part(table), 100)
  }
})

test_that("a planned table's curves are the tree's, at round times, and an old table opens", {
  skip_if_not_installed("survival")
  set.seed(1)
  data <- data.frame(x = stats::rnorm(300), A = 0:1, time = stats::rexp(300), status = c(1, 1, 0))
  fit <- cit(survival::Surv(time, status) ~ x, data, "A", horizon = 1, maxdepth = 0, repeats = 1)
  table <- subgroups(fit, by = ~ I(x > -9))
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  whole <- subset(plot(fit, "survival"), treated)
  curves <- plot(table, "survival")
  own <- subset(curves, treated)
  expect_equal(own$time, 0:100 / 100)
  expect_equal(own$conf.low, whole$conf.low[findInterval(own$time, whole$time)])
  expect_equal(own$n_risk, colSums(outer(data$time[data$A == 1], own$time, `>=`)))

  fit$settings$nuisance <- "root"
  terms <- attr(table, "terms_of_by")
  terms[[1]][c("term", "group")] <- list(names(terms), rep(1L, 300))
  old <- structure(table, outline = NULL, curves = NULL, fit = fit, terms_of_by = terms)
  expect_identical(plot(old, "survival"), curves)
  expect_identical(utils::capture.output(old), utils::capture.output(table))
  expect_identical(glance(old), glance(table))
})
