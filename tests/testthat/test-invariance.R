methods <- c(
  lapply(every_estimator, function(estimator) list(estimator = estimator)),
  lapply(every_estimator, function(estimator) list(estimator = estimator, nuisance = "root")),
  list(list(nuisance = "child", maxdepth = 1))
)

for (seed in 1:3) {
  for (method in methods) {
    data <- patients(500, every_family[seed], seed)
    data$score[seq(5, 500, by = 12)] <- NA
    held_out <- seq_len(500) > 380
    fit_to <- function(data, validation = held_out, family = every_family[seed], ...) {
      arguments <- list(y ~ ., data, "drug", validation = validation, family = family, ...)
      prune(quietly(do.call(cit, c(arguments, method))), cp = 0)
    }
    fit <- fit_to(data)
    label <- paste0(" (", every_family[seed], ", ", toString(method), ")")

    test_that(paste0("row order, threads, names and units do not matter", label), {
      order <- sample(500)
      shuffled <- fit_to(data[order, ], held_out[order])
      shuffled$where[order] <- shuffled$where
      expect_same_tree(shuffled, fit, 1e-5)
      expect_identical(fit_to(data, threads = 1)$frame, fit$frame)
      renamed <- setNames(data, c("z", "a b", "1st", "if", "drug", "y"))
      expect_same_tree(fit_to(renamed), fit, 0)
      expect_same_tree(
        fit_to(transform(data, age = 1e9 + 60 * age, score = score / 1e7)), fit, 1e-5
      )
    })

    test_that(paste0("swapping the arms negates the effects", label), {
      swapped <- fit_to(data, treated = 0)
      swapped$frame$yval <- -swapped$frame$yval
      expect_same_tree(swapped, fit, 1e-5)
    })

    test_that(paste0("scaling the outcome scales the effects", label), {
      plain <- fit_to(data, family = "gaussian")
      for (scale in c(1e-8, 1e8)) {
        scaled <- fit_to(transform(data, y = y * scale), family = "gaussian")
        scaled$frame[c("yval", "se")] <- scaled$frame[c("yval", "se")] / scale
        expect_same_tree(scaled, plain)
      }
    })

    test_that(paste0("candidates are nested, and leaves partition the rows", label), {
      smaller <- numeric()
      for (nsplit in fit$cptable[, "nsplit"]) {
        candidate <- prune(fit, nsplit = nsplit)
        expect_length(split_nodes(candidate), nsplit)
        expect_true(all(smaller %in% split_nodes(candidate)))
        smaller <- split_nodes(candidate)
        leaves <- subgroups(candidate)
        expect_equal(tabulate(match(predict(candidate, data, "node"), leaves$node)), leaves$n)
        expect_identical(predict(candidate, data), fitted(candidate))
      }
    })
  }
}

test_that("cross-fitting with tests has the same invariances", {
  data <- patients(800)
  fit_to <- function(data, ...) {
    set.seed(1)
    modern_fit(data, honest = 0.3, ...)
  }
  fit <- fit_to(data)
  expect_gt(nrow(fit$frame), 1)
  expect_identical(fit_to(data, threads = 1)$frame, fit$frame)
  expect_same_tree(fit_to(transform(data, age = 1e6 + 60 * age, score = score / 1e7)), fit, 1e-6)
  changed <- fit_to(transform(data, y = y * 1e8), treated = 0)
  changed$frame[c("yval", "se")] <- list(changed$frame$yval / -1e8, changed$frame$se / 1e8)
  expect_same_tree(changed, fit, 1e-6)
})
