data <- patients()
fit <- grow(data)

test_that("newdata needs only the split variables, in any order and with any levels' order", {
  expect_setequal(fit$frame$var, c("age", "stage", "<leaf>"))
  expect_identical(predict(fit, cbind(extra = "x", data[c("stage", "age")])), fitted(fit))
  expect_identical(
    predict(fit, transform(data, stage = factor(stage, rev(levels(stage))))), fitted(fit)
  )
  late <- data$stage == "late"
  expect_identical(predict(fit, droplevels(data[late, ])), fitted(fit)[late])
  expect_refusal(predict(fit, data["age"]), "`newdata` lacks `stage`")
  expect_refusal(predict(fit, transform(data, age = factor(age))), "`age` is of class factor")
})

test_that("newdata may have one row or none", {
  expect_identical(predict(fit, data[5, ]), fitted(fit)[5])
  expect_identical(predict(fit, data[0, ]), numeric())
  expect_identical(predict(fit, data[0, ], "rule"), character())
  expect_length(predict(prune(fit, nsplit = 0), data[1:3, 0]), 3)
})

test_that("missing values never met, and unseen levels, follow the larger child", {
  largest <- function(node) {
    children <- 2L * node + 0:1
    children[which.max(fit$frame[as.character(children), "n_build"])]
  }
  expect_identical(predict(fit, data.frame(age = NA, stage = NA), "node"), largest(largest(1L)))
  expect_warning(
    node <- predict(fit, data.frame(age = 80, stage = "terminal"), "node"), "never saw.*terminal"
  )
  expect_identical(node, largest(3L))
})

test_that("the three types and se.fit describe the same leaf", {
  leaves <- subgroups(fit)[match(predict(fit, data, "node"), subgroups(fit)$node), ]
  expect_identical(predict(fit, data, "rule"), leaves$rule)
  expect_identical(
    predict(fit, data, se.fit = TRUE), list(fit = leaves$estimate, se.fit = leaves$std.error)
  )
  expect_refusal(predict(fit, new_data = data), "Did you mean `newdata`")
})

test_that("update() refits with a changed formula or argument", {
  fit <- cit(y ~ ., data, "drug", selection = "none", maxdepth = 2)
  expect_same_tree(update(fit, . ~ . - age), grow(data, y ~ . - age))
  expect_same_tree(update(fit, estimator = "g"), grow(data, estimator = "g"))
})
