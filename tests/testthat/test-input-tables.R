data <- patients()
clean <- grow(data)

test_that("tibbles, data.tables and matrices give the clean result", {
  numeric <- data[c("age", "score", "drug", "y")]
  expect_same_tree(grow(as.matrix(numeric)), grow(numeric))
  expect_identical(predict(grow(numeric), as.matrix(numeric)), fitted(grow(numeric)))
  skip_if_not_installed("tibble")
  skip_if_not_installed("data.table")
  for (table in list(tibble::as_tibble(data), data.table::as.data.table(data))) {
    expect_same_tree(grow(table), clean)
    expect_identical(predict(clean, table), fitted(clean))
  }
})

test_that("Stata and SPSS imports give the clean result, with their labels in the output", {
  skip_if_not_installed("haven")
  data <- patients(family = "binomial")
  coded <- tibble::tibble(
    age = data$age, score = data$score,
    stage = haven::labelled(10 * as.integer(data$stage), c(early = 10, middle = 20, late = 30)),
    smoker = haven::labelled(as.integer(data$smoker), c(no = 1L, yes = 2L)),
    drug = haven::labelled(data$drug + 1, c(Placebo = 1, Aspirin = 2)),
    y = haven::labelled(data$y, c(Survived = 0, Died = 1))
  )
  formats <- list(c(haven::write_dta, haven::read_dta), c(haven::write_sav, haven::read_sav))
  for (format in formats) {
    path <- tempfile()
    format[[1]](coded, path)
    imported <- format[[2]](path)
    fit <- grow(imported)
    expect_same_tree(fit, grow(data))
    expect_identical(subgroups(fit)$rule, subgroups(grow(data))$rule)
    expect_match(printed(fit), "risk of y = Died, with drug = Aspirin (treated)", fixed = TRUE)
    for (new in list(imported, data, haven::zap_labels(imported))) {
      expect_identical(predict(fit, new), fitted(fit))
    }
  }
})

test_that("SPSS missing codes are missing, and a partly labelled number warns", {
  skip_if_not_installed("haven")
  with_age <- function(age) replace(data, "age", list(age))
  age <- replace(data$age, 1:40, 999)
  declared <- haven::labelled_spss(age, c(Refused = 999), na_values = 999)
  expect_same_tree(grow(with_age(declared)), grow(with_age(replace(age, 1:40, NA))))
  expect_warning(grow(with_age(haven::labelled(age, c(Refused = 999)))), "999 = \"Refused\"")
})

test_that("character, logical, date and integer64 columns, and unused levels, change nothing", {
  variants <- list(
    transform(data, stage = as.character(stage), smoker = smoker == "yes"),
    transform(data, stage = factor(stage, c("none", levels(stage), "other"))),
    transform(data, age = as.Date("2000-01-01") + age),
    transform(data, age = as.POSIXct("2000-01-01", "UTC") + age),
    transform(data, age = as.difftime(age, units = "weeks"), score = I(score))
  )
  if (requireNamespace("bit64", quietly = TRUE)) {
    variants <- c(variants, list(transform(data, age = bit64::as.integer64(age))))
  }
  for (variant in variants) {
    fit <- grow(variant)
    expect_equal(fitted(fit), fitted(clean))
    expect_identical(predict(fit, variant), fitted(fit))
  }
})

test_that("no name is reserved, and names and levels are never evaluated", {
  for (names in list(
    c("my var", "\u00e2ge", "A", "Y", "weights", "var"),
    c("stop('a')", "a`b", "x + y", "<leaf>", "data", "subset"),
    c("<leaf>", "n", "(Intercept)", "TRUE", "treatment", "outcome")
  )) {
    renamed <- setNames(data, names)
    fit <- grow(renamed, eval(call("~", as.name(names[6]), quote(.))), names[5])
    expect_same_tree(fit, clean)
    expect_identical(predict(fit, renamed), fitted(clean))
    expect_match(subgroups(fit)$rule[1], names[1], fixed = TRUE)
  }
  levels(data$stage) <- c("stop('a')", "\"", "a, b")
  expect_same_tree(grow(data), clean)
})

test_that("formulas can take away, transform and only adjust", {
  expect_same_tree(grow(cbind(data, id = paste0("P", 1:600)), y ~ . - id), clean)
  expect_refusal(grow(data, y ~ . - scor), "Did you mean `score`")
  logged <- grow(data, y ~ log(age) + scale(score), maxdepth = 4)
  expect_identical(logged$frame$var[1], "log(age)")
  expect_identical(predict(logged, data[1:9, ]), fitted(logged)[1:9])
  expect_refusal(predict(grow(data, y ~ rank(age)), data), "cannot be computed for new data")

  adjusted <- grow(data, confounders = ~age, maxdepth = 4)
  expect_false("age" %in% adjusted$frame$var)
  expect_equal(adjusted$frame$yval[1], clean$frame$yval[1])
  expect_warning(
    grow(data, confounders = ~age, estimator = "ipw", propensity = ~score), "leave out `age`"
  )
})

test_that("constant and duplicated columns are ignored, and the output says so", {
  fit <- grow(cbind(data, one = 1, again = data$age))
  expect_same_tree(fit, clean)
  expect_match(printed(fit), "one (constant) and again (a copy of age)", fixed = TRUE)
  expect_refusal(grow(cbind(data, age = 1)), "More than one column is named `age`")
})

test_that("a copy of the treatment or of the outcome is refused", {
  expect_refusal(
    grow(transform(data, arm = c("b", "a")[drug + 1])), "`arm` is a copy of the treatment"
  )
  expect_refusal(grow(transform(data, z = y)), "`z` is a copy of the outcome")
})

test_that("a factor with 100 levels works", {
  data <- patients(5000)
  data$site <- factor(sample(100, 5000, TRUE))
  data$y <- data$y + 8 * data$drug * (as.integer(data$site) %% 2)
  fit <- grow(data, maxdepth = 1)
  expect_equal(cor(fit$where, as.integer(data$site) %% 2)^2, 1)
})

test_that("rows without outcome or treatment are dropped and counted", {
  data$y[1:3] <- NA
  data$drug[3:7] <- NA
  fit <- grow(data)
  expect_same_tree(fit, grow(data[-(1:7), ]))
  expect_identical(nobs(fit), 593L)
  expect_match(printed(fit), "7 dropped for a missing outcome or treatment")
})

test_that("missing covariates stay, filled and flagged, unless na.action drops them", {
  data$score[1:50] <- NA
  fit <- grow(data)
  flagged <- transform(data, score = replace(score, 1:50, 0), flag = is.na(score))
  expect_equal(fit$frame$yval[1], grow(flagged)$frame$yval[1])
  expect_equal(grow(data, propensity = ~., outcome = ~ drug * .)$frame, fit$frame)
  expect_match(printed(fit), "50 rows with missing values of score kept")

  expect_same_tree(grow(data, na.action = na.omit), grow(data[-(1:50), ]))
  expect_identical(is.na(fitted(grow(data, na.action = na.exclude))), is.na(data$score))
  expect_refusal(grow(data, na.action = na.fail), "missing values of `score`")
})

test_that("subset and validation refer to rows of the data", {
  old <- data$age > 40
  fit <- cit(y ~ ., data, drug, subset = age > 40, validation = 1:200)
  expect_same_tree(fit, cit(y ~ ., data[old, ], "drug", validation = which(old) <= 200))
  expect_match(printed(fit), paste(sum(!old), "outside `subset`"))
})
