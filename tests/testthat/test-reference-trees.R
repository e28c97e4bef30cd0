trees <- read.csv(test_path("fixtures", "trees.csv"), na.strings = c("", "NA"))
cases <- split(trees, trees[c("data", "estimator", "nuisance")])

test_that("there are 18 reference trees", {
  expect_length(cases, 18)
})

for (name in names(cases)) {
  test_that(paste("the reference tree", name, "is reproduced node for node"), {
    expected <- cases[[name]]
    design <- expected$data[1]
    data <- read.csv(test_path("fixtures", paste0(design, ".csv")))
    fit <- cit(Y ~ ., data,
      treatment = "A", estimator = expected$estimator[1], nuisance = expected$nuisance[1],
      family = c(continuous = "gaussian", binary = "binomial", count = "poisson")[[design]],
      validation = 801:1000, clip = 0.1, minarm = 1,
      maxdepth = if (design == "continuous") 30 else 2
    )
    expect_equal(split_nodes(fit), expected$node[expected$selected %in% TRUE])

    frame <- prune(fit, cp = 0)$frame
    expect_identical(as.integer(rownames(frame)), expected$node)
    expect_equal(frame[c("var", "n_build", "n")], expected[c("var", "n_build", "n")],
      ignore_attr = TRUE
    )
    # The reference's effects hold where no arm is small and a node reports from its own models.
    large <- pmin(frame$ess_treated, frame$ess_control) >= 50 &
      !frame$propensity_fallback & !frame$outcome_fallback
    expect_true(large[1])
    frame$yval[!large] <- expected$yval[!large] <- NA
    for (column in c("cut", "statistic", "validation_statistic", "yval")) {
      expect_identical(is.na(frame[[column]]), is.na(expected[[column]]))
      error <- abs(frame[[column]] - expected[[column]]) / abs(expected[[column]])
      expect_lt(max(error, 0, na.rm = TRUE), if (design == "continuous") 1e-6 else 1e-4)
    }
    for (i in which(!is.na(expected$left_levels))) {
      left <- sort(unique(data[[expected$var[i]]]))[fit$tree$left_levels[[i]]]
      expect_identical(left, strsplit(expected$left_levels[i], "[^[:alnum:]]")[[1]])
    }
  })
}
