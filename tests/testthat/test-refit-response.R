data <- kinds_table()
fit <- fit_kind("plain", data)
numbers <- c("n", "estimate", "std.error")
kind_of <- function(fit) glance(fit)$intervals

test_that("another outcome has the effects of its own fit, in the same subgroups", {
  paper <- fit_kind("plain", data, nuisance = "root")
  cut <- paper$frame$cut[1]
  own <- cit(
    high ~ age + marker + stage, data, "drug", nuisance = "root", maxdepth = 0, scale = "ratio"
  )
  name <- "high"
  for (other in list(
    cit_refit(paper, data, response = high, scale = "ratio"),
    cit_refit(paper, data, response = name, scale = "ratio"),
    cit_refit(paper, data, response = ~ I(high > 0), scale = "ratio")
  )) {
    expect_equal(
      as.list(subgroups(other))[numbers], as.list(subgroups(own, by = ~ I(marker >= cut)))[numbers]
    )
  }
  expect_match(printed(other), "risk ratio for I(high > 0)", fixed = TRUE)
})

test_that("its intervals are valid only from rows that did not choose the tree", {
  expect_identical(kind_of(cit_refit(fit, data, response = high)), "exploratory")
  expect_message(some <- cit_refit(fit, data[600:1, ], TRUE, high), "not taken as independent")
  expect_identical(kind_of(some), "exploratory")
  set.seed(5)
  new <- transform(data, age = rnorm(720), marker = rnorm(720), drug = rev(drug), y = rnorm(720))
  expect_identical(kind_of(cit_refit(fit, new, response = high)), "exploratory")
  expect_identical(kind_of(cit_refit(fit, new, TRUE, high)), "independent")
  expect_identical(kind_of(cit_refit(cit_refit(fit, new), new, response = high)), "independent")
  honest <- fit_kind("honest", data)
  other <- cit_refit(honest, data[720:1, ], response = high)
  expect_identical(kind_of(other), "honest")
  expect_setequal(721 - other$study$rows$kept[other$parts$estimation], honest$parts$estimation)
  expect_equal(subgroups(cit_refit(honest, data, response = y)), subgroups(honest), tolerance = 0.1)
})

test_that("it keeps to the fit's rows, and may be a time to an event or not", {
  part <- fit_kind("plain", data, subset = data$ward == 0)
  other <- cit_refit(part, data, response = partial)
  expect_identical(nobs(other), sum(data$ward == 0 & !is.na(data$partial)))
  expect_match(gsub("\\s+", " ", printed(other)), paste(sum(data$ward), "not in the earlier fit"))
  skip_if_not_installed("survival")
  timed <- quietly(cit_refit(fit, data, response = Surv(stop, died), horizon = 3))
  expect_equal(subgroups(timed)$estimate[2], exp(-0.3) - exp(-0.3 * exp(2.5)), tolerance = 0.15)
  expect_equal(subgroups(cit_refit(timed, data, response = y))[numbers], subgroups(fit)[numbers])
})

test_that("an outcome that could show nothing is refused", {
  expect_refusal(cit_refit(fit, data, response = age), "the fit adjusts for")
  expect_refusal(cit_refit(fit, data, response = drug), "involves the treatment")
  expect_refusal(cit_refit(fit, data, response = "absent"), "lacks `absent`")
  expect_refusal(cit_refit(fit, data, response = data$high), "`response` must be")
  expect_refusal(cit_refit(fit, data, horizon = 2), "serves only `response`")
})
