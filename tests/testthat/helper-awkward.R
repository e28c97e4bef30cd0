# Awkward small problems. Each must end in a valid fit or in one of the package's own errors.

pick <- function(...) list(...)[[sample.int(...length(), 1)]]

awkward_scale <- function() pick(1, 1, 1, 1, 1e-8, 1e8, 1e-60, 1e60)

awkward_column <- function(n, arm) {
  x <- switch(sample(12, 1),
    rnorm(n) * awkward_scale(),
    rnorm(n) + 1e9,
    round(rnorm(n)),
    rep(1, n),
    arm + runif(n, 0, pick(0.5, 1.2)),
    replace(numeric(n), 1, 1),
    rcauchy(n)^3,
    factor(sample(pick(2, 3, 5, 14), n, TRUE)),
    ordered(sample(4, n, TRUE), 0:5),
    sample(c("a", "b", "c"), n, TRUE, c(0.9, 0.08, 0.02)),
    runif(n) < 0.3,
    as.Date("2020-01-01") + sample(30, n, TRUE)
  )
  replace(x, runif(n) < pick(0, 0, 0, 0.1, 0.6, 1), NA)
}

awkward_data <- function() {
  n <- pick(2, 4, 7, 15, 30, 30, 60, 60, 120, 120)
  arm <- rbinom(n, 1, pick(0.5, 0.5, 0.5, 0.2, 0.04, 0.95))
  if (runif(1) < 0.9) arm[1:2] <- 0:1
  columns <- replicate(pick(0, 1, 2, 3, 3, 5, 5, 25), awkward_column(n, arm), simplify = FALSE)
  names(columns) <- sprintf("x%d", seq_along(columns))
  y <- switch(sample(9, 1, prob = c(4, 1, 3, 1, 1, 2, 1, 1, 0.3)),
    (rnorm(n) + 2 * arm) * awkward_scale(),
    rnorm(n) + 1e9,
    rbinom(n, 1, 0.5),
    rbinom(n, 1, 0.05),
    arm,
    rpois(n, pick(0.2, 3, 1e5)),
    arm * rnorm(n),
    rcauchy(n)^3,
    rep(3, n)
  )
  list2DF(c(columns, list(a = arm, y = replace(y, runif(n) < pick(0, 0, 0, 0.2), NA))))
}

awkward_options <- function(data) {
  nuisance <- pick("node", "node", "root", "child", "crossfit")
  selection <- pick("validation", "validation", "none", "test", "forest")
  if (selection == "forest" && !requireNamespace("ranger", quietly = TRUE)) selection <- "none"
  counts <- all(data$y >= 0 & data$y == round(data$y), na.rm = TRUE)
  list(
    estimator = if (selection == "test" && runif(1) < 0.9) "dr" else pick("dr", "ipw", "g"),
    nuisance = nuisance, selection = selection, honest = pick(0, 0, 0.5),
    family = if (counts) pick(NULL, "poisson", "gaussian"), validation = pick(0.2, 0.5),
    outcome = if (!is.null(data$x1)) pick(NULL, NULL, NULL, ~ a * x1, ~a),
    propensity = pick(NULL, NULL, NULL, ~1, ~.), alpha = pick(0.05, 0.9),
    minbucket = pick(1, 3, 5, 10, 30), minarm = pick(1, 1, 3),
    clip = pick(0.01, 0.01, 0, 0.1, 0.49),
    maxdepth = if (nuisance == "child") 2 else pick(0, 3, 30, 30), threads = pick(1, 2)
  )
}

check_valid_fit <- function(fit, data) {
  frame <- fit$frame
  leaf <- frame$var == "<leaf>"
  both_arms <- frame$n_treated > 0 & frame$n_treated < frame$n
  numbers <- c(unlist(Filter(is.double, frame[names(frame) != "cut"])), fit$cptable)
  saturated <- all(is.na(frame$se))
  stopifnot(
    !any(is.nan(numbers) | is.infinite(numbers)), all(frame$statistic[!leaf] > 0),
    is.finite(frame$yval) == both_arms, both_arms | fit$settings$honest > 0,
    saturated | is.finite(frame$se) == both_arms, sum(frame$n[leaf]) == frame$n[1], leaf[fit$where],
    identical(predict(fit, data[!is.na(data$y), , drop = FALSE]), fitted(fit))
  )
  capture.output(print(fit), print(summary(fit)), print(cit_diagnostics(fit)))
}

# "fit", "fit with a warning" or "error", or else what went wrong.
try_awkward <- function(seed) {
  set.seed(seed)
  data <- awkward_data()
  result <- "fit"
  note_warning <- function(condition) {
    result <<- "fit with a warning"
    invokeRestart("muffleWarning")
  }
  failure <- function(condition) paste0("seed ", seed, ": ", conditionMessage(condition))
  attempt <- function() {
    fit <- tryCatch(
      do.call(cit, c(list(y ~ ., data, "a"), awkward_options(data))),
      causalit_error = function(condition) NULL
    )
    if (is.null(fit)) {
      return("error")
    }
    check_valid_fit(fit, data)
    quietly(check_valid_fit(prune(fit, cp = 0), data))
    result
  }
  tryCatch(
    withCallingHandlers(attempt(), causalit_warning = note_warning),
    error = failure, warning = failure
  )
}
