data <- patients()
spoil <- function(name, value) {
  replace(data, name, list(replace(as.character(data[[name]]), 1:3, value)))
}

test_that("spellings of one value are refused", {
  expect_refusal(
    grow(spoil("smoker", c("Yes", "yes", "Yes "))), "`smoker` has values that differ only"
  )
  treatment <- replace(c("no", "yes")[data$drug + 1], 1, "Yes")
  expect_refusal(grow(transform(data, drug = treatment)), "`drug` has values that differ only")
})

test_that("near spellings get a warning, and different values do not", {
  skip_if_not(l10n_info()[["UTF-8"]])
  for (value in c("late.", "<b>late</b>", "**late**", "la\tte", "\uff4c\uff41\uff54\uff45")) {
    expect_warning(grow(spoil("stage", value)), "look like spellings of one")
  }
  expect_warning(check_spelling(c("K\u00f6ln", "Ko\u0308ln"), "city"), "look like spellings")
  expect_no_warning(check_spelling(c("A+", "A-", "<5", ">5", "1.5", "15", "\u7537", "\u5973"), "x"))
})

test_that("blank text is missing, with a warning", {
  expect_warning(fit <- grow(spoil("stage", c("", " ", ""))), "`stage` is blank in 3 rows")
  expect_same_tree(fit, grow(spoil("stage", NA)))
  expect_warning(grow(spoil("stage", "n/a")), "Set it to NA if it means missing")
})

test_that("numbers and dates read as text are refused, naming the column and the culprit", {
  expect_refusal(
    grow(spoil("age", "1,5")), "`age` looks like numbers stored as text, because of \"1,5\""
  )
  expect_refusal(
    grow(spoil("y", "n/a")), "`y` looks like numbers stored as text, because of \"n/a\""
  )
  expect_refusal(
    grow(transform(spoil("score", "?"), score = factor(score))), "`score` looks like numbers"
  )
  expect_refusal(grow(transform(data, age = format(as.Date("2001-01-01") + age))), "dates as text")
  expect_no_error(quietly(grow(transform(data, site = as.character(age %% 12)), y ~ factor(site))))
})

test_that("an identifier is refused", {
  expect_refusal(grow(cbind(data, id = paste0("P", 1:600))), "Leave it out, as in y ~ . - id")
  expect_refusal(grow(cbind(data, id = paste0("P", 1:150))), "looks like an identifier")
})

test_that("text in another encoding is refused", {
  skip_if_not(l10n_info()[["UTF-8"]])
  expect_refusal(grow(spoil("stage", "pr\xe9coce")), "`stage` holds text in another encoding")
})

test_that("dates with the month's name are not taken for an identifier", {
  rows <- patients(100)
  for (seen in list(paste(1:25, "Nov 2020"), paste0("March ", 1:25, ", 2021"))) {
    expect_refusal(grow(cbind(rows, seen)), "holds dates as text")
  }
})
