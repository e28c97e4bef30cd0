test_that("when nothing is found, the p-value and the strongest candidates are the result", {
  data <- patients()
  data$y <- rnorm(600, data$drug)
  fit <- modern_fit(data, alpha = 0.001)
  p_value <- glance(fit)$p.value
  expect_identical(p_value, fit$heterogeneity$p.value)
  expect_match(printed(fit), paste(p_equals(p_value), "for any heterogeneity"), fixed = TRUE)
  candidates <- summary(fit)$candidates
  expect_setequal(candidates$variable, c("age", "score", "stage", "smoker"))
  expect_true(all(startsWith(candidates$left, candidates$variable)))
  expect_identical(candidates$p.value[1], p_value)
  expect_length(grep("not significant", capture.output(summary(fit))), 4)
  expect_identical(glance(grow(data))$p.value, NA_real_)

  found <- modern_fit(patients())
  expect_identical(summary(found)$candidates$left[1], summary(found)$splits$left[1])
  expect_equal(log(glance(found)$p.value), log(found$frame$p.value[1]))
  expect_match(printed(modern_fit(data, maxdepth = 0)), "no test of heterogeneity")
})

test_that("a caution shows wherever its number does", {
  data <- patients(800)
  data$drug[data$smoker == "yes"] <- 0
  data$drug[which(data$smoker == "yes")[1:3]] <- 1
  fit <- quietly(grow(data, y ~ smoker, minarm = 1))
  caution <- subgroups(fit)$caution
  expect_identical(is.na(caution), c(TRUE, FALSE))
  for (output in c(everywhere(fit), printed(cit_diagnostics(fit)))) {
    expect_match(output, substr(caution[2], 1, 25), fixed = TRUE)
  }
  expect_match(everywhere(fit), "no interval")
  expect_identical(tidy(fit)$caution, caution)
  expect_identical(augment(fit)$.caution, caution[as.integer(data$smoker)])
  alone <- quietly(grow(data[data$smoker == "yes", ], y ~ age, maxdepth = 0))
  expect_match(printed(alone), paste("!", glance(alone)$caution), fixed = TRUE)

  skip_if_not_installed("rpart")
  skip_if_not_installed("partykit")
  expect_message(converted <- as_rpart(fit), caution[2], fixed = TRUE)
  expect_match(printed(converted), "3[)] smoker=yes [-0-9. e+]+ ! [*]")
  expect_match(printed(partykit::as.party(fit)), "\\[3\\] smoker in yes: [^|]*[)] !")
  expect_match(printed(partykit::as.party(fit)), caution[2], fixed = TRUE)
})

test_that("every output names the estimand, scale, weights and clusters", {
  data <- patients(1500, "binomial")
  fit <- grow(
    cbind(data, survey = runif(1500, 1, 2), clinic = 1:50),
    maxdepth = 1, estimand = "ATT", scale = "ratio", weights = survey, cluster = clinic
  )
  planned <- subgroups(fit, by = ~smoker)
  outputs <- c(everywhere(fit), printed(planned), plotted_words(planned))
  for (words in c("ratio for y = 1", "the treated (ATT)", "from survey", "50 clusters of clinic")) {
    expect_match(outputs, words, fixed = TRUE)
  }
  expect_identical(
    unname(as.list(glance(fit)[c("estimand", "scale", "weights", "cluster", "n_clusters")])),
    list("ATT", "ratio", "survey", "clinic", 50L)
  )
  boxes <- record_plot(fit, xlim = c(0.1, 10))$boxes
  centres <- with(boxes, (left + right)[match(c("0.1", "1", "10"), text)] / 2)
  expect_equal(centres[2], mean(centres[-2]))
  expect_refusal(record_plot(fit, xlim = c(0, 2)), "logarithmic")
})

test_that("every output names a censored outcome's measure, and counts what is unknown", {
  skip_if_not_installed("survival")
  data <- patients()[1:5]
  data$time <- rexp(600, 0.2)
  data$status <- factor(sample(3, 600, TRUE), 1:3, c("censored", "relapse", "death"))
  early <- table(data$status[data$time < 4])
  fit <- grow(data, survival::Surv(time, status) ~ ., maxdepth = 0, horizon = 4, event = "relapse")
  expect_match(everywhere(fit), "risk of relapse by time 4", fixed = TRUE)
  expect_match(everywhere(fit), sprintf(
    "%d events and %d competing events .* %d [(][0-9.]+%%[)] censored", early[2], early[3], early[1]
  ))
  expect_identical(glance(fit)$n_unknown, early[[1]])
  expect_identical(augment(fit)$.time, data$time)
  formula <- survival::Surv(time, status != "censored") ~ age
  fit <- grow(data, formula, maxdepth = 0, horizon = 4, measure = "rmst")
  expect_match(everywhere(fit), "restricted mean survival time up to time 4", fixed = TRUE)
})

test_that("dropping many rows for a missing outcome points to the alternative", {
  data <- patients()
  data$y[1:20] <- NA
  data$drug[21:80] <- NA
  expect_no_match(printed(grow(data)), "missing_outcome")
  data$y[101:200] <- NA
  expect_match(printed(grow(data)), "120 rows .* `missing_outcome = \"adjust\"`")
  adjusted <- grow(data, missing_outcome = "adjust")
  expect_match(everywhere(adjusted), "120 (22.2%) missing and adjusted for", fixed = TRUE)
})

test_that("an honest fit that is then pruned says so", {
  fit <- grow(patients(1500), honest = 0.5)
  expect_no_match(everywhere(fit), "then pruned")
  expect_match(everywhere(prune(fit, nsplit = 1)), "honest, then pruned")
})

test_that("E-values follow the formula on both sides of 1", {
  table <- data.frame(
    estimate = c(2, 0.25, 1.5, 0), conf.low = c(1.125, 0.1, 0.9, NA), conf.high = c(4, 0.5, 3, NA)
  )
  expect_equal(e_values(table), data.frame(
    e.value = c(2 + sqrt(2), 4 + sqrt(12), 1.5 + sqrt(0.75), NA),
    e.value.limit = c(1.5, 2 + sqrt(2), 1, NA)
  ))
  data <- patients(family = "binomial")
  result <- summary(grow(data, maxdepth = 1, scale = "ratio"))
  expect_identical(result$subgroups$e.value, e_values(result$subgroups)$e.value)
  expect_match(printed(result), "E-values")
  expect_null(summary(grow(data))$subgroups$e.value)
})

test_that("planned subgroups print and plot under their terms, and can be cut down", {
  planned <- subgroups(grow(patients()), by = ~ smoker + I(age >= 65), level = 0.9)
  for (output in c(printed(planned), plotted_words(planned, size = c(3.5, 3.5)))) {
    expect_match(output, paste0("interaction.* ", format_p(planned$p.interaction[1])))
    expect_match(output, sprintf("%.2f to %.2f", planned$conf.low[4], planned$conf.high[4]))
    expect_match(output, "90%")
  }
  expect_identical(record_plot(planned[3:4, ])$value$estimate, planned$estimate[3:4])
  expect_match(printed(planned[c("rule", "n")]), "rule n 1 smoker")
  expect_refusal(plot(planned[1:3]), "whole table")
})
