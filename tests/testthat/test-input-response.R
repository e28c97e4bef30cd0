data <- patients()
clean <- grow(data)
with_drug <- function(values) replace(data, "drug", list(values[data$drug + 1]))

test_that("every coding of the treatment gives the clean result", {
  for (values in list(c("no", "yes"), c(FALSE, TRUE), 1:2, factor(c("a", "c"), c("a", "b", "c")))) {
    fit <- grow(with_drug(values))
    expect_same_tree(fit, clean)
    expect_match(printed(fit), paste("with drug =", values[2], "(treated)"), fixed = TRUE)
  }
})

test_that("the treatment may be quoted, bare, in a variable, or a vector", {
  name <- "drug"
  expect_same_tree(cit(y ~ ., data, drug, selection = "none", maxdepth = 2), clean)
  expect_same_tree(cit(y ~ ., data, name, selection = "none", maxdepth = 2), clean)
  expect_same_tree(cit(y ~ ., data, data$drug, selection = "none", maxdepth = 2), clean)
  expect_same_tree(grow(data[names(data) != "drug"], treatment = data$drug), clean)
})

test_that("words that sort the wrong way round warn, and `treated` settles it", {
  words <- with_drug(c("untreated", "treated"))
  expect_warning(fit <- grow(words), "Set `treated = \"treated\"`", fixed = TRUE)
  expect_match(printed(fit), "drug = untreated (treated)", fixed = TRUE)
  expect_same_tree(expect_no_warning(grow(words, treated = "treated")), clean)
  expect_refusal(grow(words, treated = "yes"), "`treated` must be")
})

test_that("the event of a two-level outcome is printed, and `event` chooses it", {
  data <- patients(family = "binomial")
  words <- transform(data, y = c("survived", "died")[y + 1])
  expect_match(printed(grow(words)), "risk of y = survived")
  expect_equal(grow(words)$frame$yval, -grow(data)$frame$yval, tolerance = 1e-6)
  expect_same_tree(grow(words, event = "died"), grow(data))
  expect_same_tree(grow(transform(data, y = y == 1)), grow(data, family = binomial()))
})

test_that("a treatment or outcome that cannot be analysed is refused", {
  expect_refusal(grow(transform(data, drug = 1)), "`drug` has only one arm")
  expect_refusal(grow(data, treatment = "Drug"), "Did you mean `drug`")
  expect_refusal(grow(data, treatment = 0:1), "one value for each row")
  expect_refusal(grow(data, stage ~ .), "`stage` has 3 values")
  expect_refusal(grow(transform(data, y = 2)), "in every row used")
  expect_refusal(grow(data, family = "poisson"), "negative values")
  expect_refusal(grow(data, family = binomial("probit")), "probit link")
})
