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

awkward_weights <- function(n) {
  weights <- switch(sample(5, 1),
    runif(n, 0.5, 2) * awkward_scale(),
    exp(rnorm(n, sd = 4)),
    rpois(n, 1),
    replace(rep(1, n), 1, 1e12),
    rep(3, n)
  )
  replace(weights, 1, pick(weights[1], weights[1], weights[1], weights[1], weights[1], NA, -1))
}

awkward_cluster <- function(n, arm) {
  switch(sample(6, 1),
    sample(pick(2, 3, 10, 40), n, TRUE),
    paste(arm, sample(pick(1, 2, 8), n, TRUE)),
    seq_len(n),
    (seq_len(n) + 1) %/% 2,
    pmax(seq_len(n), 0.8 * n),
    factor(sample(20, n, TRUE), 0:30)
  )
}

# Columns `time` and `status`, and the arguments that go with them.
awkward_follow_up <- function(n, arm) {
  event <- pick(identity, identity, round, function(x) ceiling(3 * x))(rexp(n, 1 + arm))
  leaving <- pick(rexp(n, 0.3), rexp(n, 3), Inf, 1, ifelse(arm == 1, Inf, runif(n, 0, 3)))
  scale <- awkward_scale()
  causes <- pick(1, 1, 2)
  status <- (event <= leaving) * sample(causes, n, TRUE)
  time <- pmin(event, leaving) * scale
  list(
    columns = list(time = time, status = if (causes == 2) factor(status, 0:2) else status),
    options = list(
      horizon = pick(scale, median(time), median(time), max(time), min(time)),
      measure = if (causes == 1) pick("risk", "rmst") else "risk", event = if (causes == 2) "1"
    )
  )
}

# The arguments of cit(). Half of the problems are plain, and the rest mix the study designs.
awkward_problem <- function() {
  data <- awkward_data()
  options <- awkward_options(data)
  formula <- y ~ .
  n <- nrow(data)
  if (runif(1) < 0.5) {
    if (runif(1) < 0.9) options$estimator <- "dr"
    options$estimand <- pick("ATE", "ATE", "ATT", "ATC", "ATO")
    options$weights <- if (runif(1) < 0.4) awkward_weights(n)
    options$cluster <- if (runif(1) < 0.4) awkward_cluster(n, data$a)
    if (runif(1) < 0.4 && requireNamespace("survival", quietly = TRUE)) {
      follow_up <- awkward_follow_up(n, data$a)
      data <- cbind(data[names(data) != "y"], follow_up$columns)
      formula <- Surv(time, status) ~ .
      options <- c(options[names(options) != "family"], follow_up$options)
      options$censoring <- pick(NULL, NULL, ~1, ~a, ~.)
    } else if (runif(1) < 0.4) {
      data$y[runif(n) < pick(0.1, 0.5)] <- NA
      options$missing_outcome <- "adjust"
    }
    positive <- all(data[["y"]] >= 0, na.rm = TRUE)
    options$scale <- if (runif(1) < if (positive) 0.5 else 0.05) "ratio" else "difference"
  }
  c(list(formula = formula, data = data, treatment = "a"), options)
}

check_valid_fit <- function(fit, data) {
  frame <- fit$frame
  leaf <- frame$var == "<leaf>"
  both_arms <- frame$n_treated > 0 & frame$n_treated < frame$n
  numbers <- c(unlist(Filter(is.double, frame[names(frame) != "cut"])), fit$cptable)
  is_ratio <- fit$settings$scale == "ratio"
  reported <- sum(frame$n[leaf])
  stopifnot(
    !any(is.nan(numbers) | is.infinite(numbers)), all(frame$statistic[!leaf] > 0),
    both_arms | is.na(frame$yval), both_arms | fit$settings$honest > 0,
    is.finite(frame$se) | !is.na(frame$caution), is.na(frame$se) | is.finite(frame$yval),
    is.finite(frame$yval) | !both_arms | is_ratio, !is_ratio | is.na(frame$yval) | frame$yval >= 0,
    reported == frame$n[1] | (fit$settings$honest > 0 & reported < frame$n[1]), leaf[fit$where],
    identical(predict(fit, data[fit$study$rows$kept, , drop = FALSE]), fitted(fit))
  )
  capture.output(print(fit), print(summary(fit)), print(cit_diagnostics(fit)))
}

# "fit", "fit with a warning" or "error", or else what went wrong.
try_awkward <- function(seed) {
  set.seed(seed)
  problem <- awkward_problem()
  data <- problem$data
  result <- "fit"
  note_warning <- function(condition) {
    result <<- "fit with a warning"
    invokeRestart("muffleWarning")
  }
  failure <- function(condition) paste0("seed ", seed, ": ", conditionMessage(condition))
  attempt <- function() {
    fit <- tryCatch(
      do.call(cit, problem),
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
