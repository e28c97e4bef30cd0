# Extracted from test-prune.R:80

# setup ------------------------------------------------------------------------
library(testthat)
test_env <- simulate_test_env(package = "causalit", path = "..")
attach(test_env, warn.conflicts = FALSE)

# prequel ----------------------------------------------------------------------
fit <- cit(y ~ ., patients(1200), "drug", maxdepth = 4)
maximal <- prune(fit, cp = 0)

# test -------------------------------------------------------------------------
data <- transform(patients(2000), drug = rep(1:0, c(60, 1940)))
expect_warning(
    cit(y ~ age, data, "drug"), "12 treated rows to validate on.*selection = \"test\"",
    class = "causalit_warning_validation"
  )
