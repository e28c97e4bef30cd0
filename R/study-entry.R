# People who start at different ages or dates, which may confound like any covariate.

# Warn if the time of entry goes with both the treatment and the outcome, beyond what the covariates
# explain. `entry`: a list of its `name`, and its `time` for each person.
warn_if_entry_confounds <- function(entry, covariates, study) {
  rows <- spread_rows(length(entry$time), 5000)
  time <- entry$time[rows]
  if (anyNA(time) || all(time == time[1])) {
    return(invisible())
  }
  chances <- study$models$propensity[["predictions"]]
  known <- cbind(
    1, do.call(cbind, lapply(covariates, regressors, rows)),
    if (!is.null(chances)) log(chances[rows, ])
  )
  arms <- outer(study$arm[rows], seq_len(arm_count(study) - 1), "==") + 0
  y <- study$y[rows]
  seen <- !is.na(y)
  is_confounder <- ncol(known) <= min(300, length(rows) / 3) &&
    unexplained_p(time, known, arms) < 0.001 &&
    unexplained_p(time[seen], cbind(known, arms)[seen, , drop = FALSE], y[seen]) < 0.01
  if (isTRUE(is_confounder)) {
    warn(
      "confounders", "People start at different values of ", entry$name, ", and their time runs ",
      "from there. That time of entry goes with both the treatment and the outcome, and nothing ",
      "adjusts for it. Add it to `confounders`."
    )
  }
}

# A covariate as the columns of a linear model. A factor's rarer levels are pooled.
regressors <- function(covariate, rows) {
  x <- covariate$values[rows]
  if (covariate$kind == "factor") {
    return(outer(replace(x, is.na(x), 0), utils::head(order(-tabulate(x)), 30), "==") + 0)
  }
  cbind(replace(x, is.na(x), 0), if (anyNA(x)) is.na(x))
}

# The p-value of `added` in a regression of `y` that has `known`; 1 if those leave next to nothing.
unexplained_p <- function(y, known, added) {
  y <- y - mean(y)
  fits <- list(stats::.lm.fit(known, y), stats::.lm.fit(cbind(known, added), y))
  left <- vapply(fits, function(fit) sum(fit$residuals^2), 0)
  df <- c(fits[[2]]$rank - fits[[1]]$rank, length(y) - fits[[2]]$rank)
  if (left[1] <= 0.02 * sum(y^2) || min(df) < 1) {
    return(1)
  }
  stats::pf(-diff(left) / df[1] / (left[2] / df[2]), df[1], df[2], lower.tail = FALSE)
}
