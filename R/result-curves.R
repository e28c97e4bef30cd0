# Survival curves by subgroup and arm, adjusted for confounding and censoring. `groups` is a list:
# the `rows` behind the curves, each row's `group` from 1, and the reported `means`, with a row for
# each group and a column for each arm.

# Each group's adjusted curves. Returns a data frame with a row for each `group`, `arm` and `time`:
# the `risk` of the event by then, its `std.error`, `conf.low` and `conf.high`, and the `n_risk`
# rows still followed.
survival_curves <- function(fit, groups, level) {
  study <- fit$study
  fitted <- adjusted_incidence(fit, groups)
  # Of several steps at one time, the last has them all.
  time <- unique(c(0, fitted$time, study$follow_up$horizon))
  at_times <- function(values) c(0, values)[findInterval(time, fitted$time) + 1]
  cells <- expand.grid(arm = seq_len(arm_count(study)) - 1L, group = seq_len(nrow(groups$means)))
  do.call(rbind, Map(function(curve, group, arm) {
    own <- curve_rows(fit, groups, group, arm)
    estimated <- at_times(curve$risk)
    risk <- meet_reported_mean(estimated, time, groups$means[group, arm + 1L], study$follow_up)
    # What moves the curve from the doubly robust estimate is error too.
    variance <- at_times(curve$variance) + (risk - estimated)^2
    data.frame(
      group = group, arm = arm, time = time, risk = risk,
      n_risk = count_at_risk(study$follow_up$time[own], time),
      risk_band(risk, variance, fitted$balance[own], curve$df, level, time < fitted$time[1])
    )
  }, fitted$curves, cells$group, cells$arm))
}

# The doubly robust curves, before they are made to agree with the reported means. Returns a list:
# the steps' `time`; the `curves`, by group and within it by arm, each with its `risk`, `variance`
# and `df`; and each row's `balance` weight.
adjusted_incidence <- function(fit, groups) {
  study <- fit$study
  if (has_history(study)) {
    return(visit_incidence(fit, groups))
  }
  scores <- curve_scores(fit, groups$rows)
  weighted_by <- function(chances) {
    weights <- c(curve_weights(fit, groups, chances), list(
      group = groups$group - 1L, count = nrow(groups$means),
      keep_influence = !is.null(study[["survey"]])
    ))
    c(weights["balance"], core_incidence(
      fit_data(fit), core_follow_up(study), groups$rows, scores, weight_limit(groups$rows),
      weights, fit$settings$control
    ))
  }
  fitted <- weighted_by(row_details(fit)$chances)
  if (!is.null(study[["survey"]])) fitted$curves <- lapply(fitted$curves, with_survey_errors, study)
  if (fit$settings$estimator == "g") {
    # Its curves rest on the event model, whose error only the weighted residuals can show.
    unweighted <- weighted_by(matrix(0.5, length(study$y), 2))
    fitted$curves <- Map(function(curve, other) {
      replace(curve, "risk", other["risk"])
    }, fitted$curves, unweighted$curves)
  }
  fitted
}

# A curve with the variances and degrees of freedom of a design object.
with_survey_errors <- function(curve, study) {
  if (length(curve$rows) > 0) {
    curve$variance <- diag(design_covariance(study, curve$influence, curve$rows + 1L))
    curve$df <- design_freedom(study, curve$rows + 1L)
  }
  curve
}

# The fit's hazard scores, or new ones if it had no censoring to model.
curve_scores <- function(fit, rows) {
  fit$completed$hazard_scores %||% hazard_scores(fit$study, list(
    rows = rows, control = fit$settings$control,
    # Fixed folds leave the random numbers alone, and give the same plot every time.
    folds = list(rep_len(seq_len(fit$settings$control$folds), length(fit$study$y)))
  ))
}

# The weights of the estimand's population, and those that balance each arm to it. Returns a list of
# vectors: `target` sums to 1 in each group, and `balance` in each of its arms.
curve_weights <- function(fit, groups, chances) {
  study <- fit$study
  rows <- groups$rows
  as_shares <- function(weight, ...) {
    weight <- (row_weights(study) * weight)[rows]
    totals <- stats::ave(weight, groups$group[rows], ..., FUN = sum)
    replace(numeric(length(study$y)), rows, ifelse(totals > 0, weight / totals, 0))
  }
  tilt <- row_tilt(chances, study$arm, study, fit$settings)
  list(target = as_shares(tilt$population), balance = as_shares(tilt$balancing, study$arm[rows]))
}

# Make a curve of risk rise, and agree with the mean that the fit reports. The two estimate the same
# thing with different outcome models, so the scale is near 1. `risk`, `time`: a step function that
# ends at the horizon. `reported`: the arm's mean, on the fit's measure, or NA.
meet_reported_mean <- function(risk, time, reported, follow_up) {
  if (is.na(reported)) {
    return(rep(NA_real_, length(time)))
  }
  risk <- cummax(pmax(stats::isoreg(risk)$yf, 0))
  if (follow_up$measure == "risk") {
    last <- risk[length(risk)]
    shape <- if (last > 0) risk / last else time == follow_up$horizon
    return(shape * min(max(reported, 0), 1))
  }
  lost <- function(scale) sum(pmin(scale * risk, 1) * c(diff(time), 0))
  if (follow_up$measure == "rmst") reported <- follow_up$horizon - reported
  excess <- function(scale) lost(scale) - max(reported, 0)
  most <- 100
  scale <- if (excess(most) > 0) stats::uniroot(excess, c(0, most), tol = 1e-12)$root else 1
  pmin(scale * risk, 1)
}

# Pointwise limits for a curve of risk. They are Korn and Graubard's: the exact binomial limits of a
# sample that would give this variance. So they stay between 0 and 1, and do not close up before an
# arm's first event. `df`: the degrees of freedom of the variance. `unstarted`: the times before any
# follow-up has ended. Returns a list: `std.error`, `conf.low` and `conf.high`.
risk_band <- function(risk, variance, weights, df, level, unstarted) {
  effective <- sum(weights)^2 / sum(weights^2)
  # As for an effect, an arm needs an effective size of 5.
  if (!isTRUE(effective >= 5 - 1e-8 && df > 0)) variance[] <- NA
  tail <- (1 - level) / 2
  # One more event of typical weight gives the sample a size where there are none.
  size <- (risk * (1 - risk) + 1 / effective) / (variance + 1 / effective^2)
  size <- size * (stats::qnorm(tail) / stats::qt(tail, max(df, 1)))^2
  high <- stats::qbeta(1 - tail, size * risk + 1, size * (1 - risk))
  list(
    std.error = sqrt(variance), conf.low = stats::qbeta(tail, size * risk, size * (1 - risk) + 1),
    conf.high = replace(high, unstarted & !is.na(high), 0)
  )
}

# The rows of one arm of a group.
curve_rows <- function(fit, groups, group, arm) {
  rows <- groups$rows
  rows[groups$group[rows] == group & fit$study$arm[rows] == arm]
}

# How many rows are still followed at some times. `ends`, `times`: when each row's follow-up ends,
# and when to count.
count_at_risk <- function(ends, times) {
  length(ends) - findInterval(times, sort(ends), left.open = TRUE)
}

# Each arm's reported mean in each group. `table`: data frame of effects, with each group's
# contrasts together. Returns a matrix with a row for each group and a column for each arm.
reported_means <- function(fit, table, group) {
  arms <- arm_names(fit$study)
  means <- matrix(NA_real_, max(group), length(arms))
  column <- function(name, default) match(table[[name]] %||% default, arms)
  cells <- rbind(cbind(group, column("arm", "treated")), cbind(group, column("versus", "control")))
  values <- c(table$mean_treated, table$mean_control) / shown_per(fit)
  # A contrast with an empty arm has neither mean.
  replace(means, cells[!is.na(values), , drop = FALSE], values[!is.na(values)])
}

# Curves of risk, from people weighted for their first treatment and for staying. Their variances
# take the weights as known, which errs on the wide side.
visit_incidence <- function(fit, groups) {
  study <- fit$study
  follow_up <- study$follow_up
  is_event <- follow_up$status == 1L & follow_up$time <= follow_up$horizon
  events <- sort(follow_up$time[is_event])
  times <- unique(c(events[spread_rows(length(events), 60)], follow_up$horizon))
  known <- !is.na(study$y) | outer(follow_up$time, times, `>`)
  weights <- known * staying_weights(fit, times)
  rows <- groups$rows
  balance <- row_details(fit)$weight
  cells <- expand.grid(arm = seq_len(arm_count(study)) - 1L, group = seq_len(nrow(groups$means)))
  curves <- Map(function(group, arm) {
    own <- curve_rows(fit, groups, group, arm)
    shares <- balance[own] * weights[own, , drop = FALSE]
    shares <- sweep(shares, 2, pmax(colSums(shares), .Machine$double.xmin), `/`)
    ended <- is_event[own] & outer(follow_up$time[own], times, `<=`)
    risk <- colSums(shares * ended)
    influence <- matrix(0, length(rows), length(times))
    influence[match(own, rows), ] <- shares * sweep(ended, 2, risk)
    list(
      risk = risk, variance = diag(design_covariance(study, influence, rows)),
      df = design_freedom(study, rows)
    )
  }, cells$group, cells$arm)
  list(time = times, curves = curves, balance = balance)
}
