# Survival curves by subgroup and arm, adjusted for confounding and censoring.

#' Each leaf's adjusted curves
#'
#' @param fit A `"cit"` object whose study has `follow_up`.
#' @return A data frame with a row for each leaf, arm and time: the `node`, whether `treated`, the
#'   `time`, the `risk` of the event by then, and the `n_risk` rows still followed.
#' @noRd
survival_curves <- function(fit) {
  study <- fit$study
  rows <- reporting_rows(fit)
  leaves <- which(is_leaf(fit))
  leaf <- match(fit$where, leaves)
  curves <- core_incidence(
    core_follow_up(study), rows, curve_scores(fit), weight_limit(rows),
    c(list(group = leaf - 1L, count = length(leaves)), curve_weights(fit, leaf)),
    fit$settings$control
  )
  # Of several steps at one time, the last has them all.
  time <- unique(c(0, curves$time, study$follow_up$horizon))
  incidence <- rbind(0, curves$incidence)[findInterval(time, curves$time) + 1, , drop = FALSE]
  means <- rbind(fit$frame$mean_control, fit$frame$mean_treated)[, leaves]
  cells <- expand.grid(treated = c(FALSE, TRUE), node = node_numbers(fit)[leaves])
  do.call(rbind, lapply(seq_len(nrow(cells)), function(cell) {
    data.frame(
      node = cells$node[cell], treated = cells$treated[cell], time = time,
      risk = meet_reported_mean(incidence[, cell], time, means[cell], study$follow_up),
      n_risk = count_at_risk(fit, cells$node[cell], cells$treated[cell], time)
    )
  }))
}

#' The fit's hazard scores, or new ones if it had no censoring to model
#'
#' @inheritParams survival_curves
#' @noRd
curve_scores <- function(fit) {
  fit$completed$hazard_scores %||% hazard_scores(fit$study, list(
    rows = reporting_rows(fit), control = fit$settings$control,
    # Fixed folds leave the random numbers alone, and give the same plot every time.
    folds = list(rep_len(seq_len(fit$settings$control$folds), length(fit$study$y)))
  ))
}

#' The weights of the estimand's population, and those that balance each arm to it
#'
#' @inheritParams survival_curves
#' @param leaf Integer vector: each row's leaf.
#' @return A list of vectors: `target` sums to 1 in each leaf, and `balance` in each of its arms.
#' @noRd
curve_weights <- function(fit, leaf) {
  study <- fit$study
  rows <- reporting_rows(fit)
  as_shares <- function(weight, ...) {
    totals <- stats::ave(weight[rows], ..., FUN = sum)
    replace(numeric(length(weight)), rows, ifelse(totals > 0, weight[rows] / totals, 0))
  }
  settings <- fit$settings
  # The g-formula has no propensity, so its curves rest on the event model.
  propensity <- rep(0.5, length(leaf))
  if (settings$estimator != "g") propensity <- row_details(fit)$propensity
  tilt <- core_tilt(propensity, study$arm, settings$estimand, settings$control$clip)
  list(
    target = as_shares(row_weights(study) * tilt$population, leaf[rows]),
    balance = as_shares(row_weights(study) * tilt$balancing, leaf[rows], study$arm[rows])
  )
}

#' Make a curve of risk rise, and agree with the mean that the fit reports
#'
#' The two estimate the same thing with different outcome models, so the scale is near 1.
#'
#' @param risk,time Numeric vectors: a step function that ends at the horizon.
#' @param reported Number: the arm's risk or restricted mean, or NA.
#' @param follow_up List: the study's.
#' @noRd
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
  excess <- function(scale) lost(scale) - max(follow_up$horizon - reported, 0)
  most <- 100
  scale <- if (excess(most) > 0) stats::uniroot(excess, c(0, most), tol = 1e-12)$root else 1
  pmin(scale * risk, 1)
}

#' The rows of a leaf's arm that are still followed at some times
#'
#' @inheritParams survival_curves
#' @param node Integer: the leaf's number.
#' @param treated Logical.
#' @param times Numeric vector.
#' @noRd
count_at_risk <- function(fit, node, treated, times) {
  rows <- reporting_rows(fit)
  rows <- rows[fit$where[rows] == match(node, node_numbers(fit)) & fit$study$arm[rows] == treated]
  length(rows) - findInterval(times, sort(fit$study$follow_up$time[rows]), left.open = TRUE)
}
