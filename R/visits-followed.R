#' Who is still followed, and on their arm
#'
#' For a fit to several rows per person, counts the people whom the estimates rest on as time
#' passes. `plot(fit, "followed")` draws the counts. See [causalit-visits].
#'
#' @param fit A fit from [cit()] with `id`.
#' @return A data frame with a row for each `node` (everyone, then each subgroup), its `rule`, each
#'   `arm` and each `time`: the visits if they are few, and the horizon.
#' \describe{
#'   \item{`followed`}{The people still followed and free of the event, and with
#'     `strategy = "sustained"` still on their first treatment.}
#'   \item{`events`, `dropped_out`, `switched`}{Those who are not, by the reason. The four counts
#'     add up to the arm. `events` includes competing events. With `strategy = "initial"` people
#'     who switch are still followed, so `switched` is 0.}
#'   \item{`ess`}{The effective sample size of those followed: how many people of equal weight they
#'     are worth, once weighted for their first treatment and for staying.}
#' }
#' @examplesIf requireNamespace("survival", quietly = TRUE)
#' set.seed(1)
#' fit <- cit(survival::Surv(futime, status == 2) ~ age + log(bili) + albumin, survival::pbcseq,
#'   treatment = "trt", id = id, time = day, horizon = 2500,
#'   nuisance = "crossfit", selection = "test", repeats = 1
#' )
#' cit_followed(fit)
#' plot(fit, "followed")
#' @export
cit_followed <- function(fit) {
  fit <- check_fit(fit)
  study <- fit$study
  if (is.null(study[["visits"]])) {
    abort("argument", "Counts by visit need a fit to several rows per person, made with `id`.")
  }
  times <- followed_times(study)
  weights <- row_details(fit)$weight * (fit$completed$staying %||% staying_weights(fit, times))
  states <- lapply(times, states_at, study)
  shown <- union(1L, which(is_leaf(fit)))
  cells <- expand.grid(arm = seq_len(arm_count(study)), node = shown)
  rows <- node_rows(fit)
  rules <- node_rules(fit)$rule
  do.call(rbind, Map(function(node, arm) {
    own <- rows[[node]][study$arm[rows[[node]]] == arm - 1L]
    counts <- t(vapply(states, function(state) tabulate(state[own], 4), visit_states))
    data.frame(
      node = node_numbers(fit)[node], rule = rules[node], arm = arm_names(study)[arm],
      time = times, counts, ess = vapply(seq_along(times), function(j) {
        effective_size(weights[own[states[[j]][own] == visit_states[["followed"]]], j])
      }, 0)
    )
  }, cells$node, cells$arm))
}

visit_states <- c(followed = 1L, events = 2L, dropped_out = 3L, switched = 4L)

# Where each person stands at some time, up to the horizon. Returns integer vector of
# `visit_states`.
states_at <- function(time, study) {
  follow_up <- study[["follow_up"]]
  end <- visit_ends(study)
  lost <- is.na(study$y)
  state <- rep(visit_states[["followed"]], length(end))
  if (is.null(follow_up)) {
    state[lost & end < time] <- visit_states[["dropped_out"]]
  } else {
    state[lost & end <= time] <- visit_states[["dropped_out"]]
    state[follow_up$status > 0 & follow_up$time <= time] <- visit_states[["events"]]
  }
  replace(state, lost & study$visits$left & end <= time, visit_states[["switched"]])
}

# A caution where those who stayed are too few to stand for those who did not. `own`: a group's
# people in each arm of the fit's contrast.
few_staying_caution <- function(fit, own, arms) {
  study <- fit$study
  if (is.null(study[["visits"]])) {
    return(NULL)
  }
  staying <- fit$completed$staying
  follow_up <- study[["follow_up"]]
  sizes <- vapply(own, function(rows) {
    known <- rows[!is.na(study$y[rows])]
    reached <- if (is.null(follow_up)) known else known[follow_up$time[known] >= follow_up$horizon]
    weights <- row_weights(study)[reached]
    if (!is.null(staying)) weights <- weights * staying[reached, ncol(staying)]
    c(
      reached = length(reached), effective = effective_size(weights),
      lost = length(rows) - length(known)
    )
  }, numeric(3))
  few <- sizes["effective", ] < pmax(pmin(30, sizes["lost", ]), sizes["lost", ] / 20)
  # Where nearly all had the event, few are left but little is unknown.
  few <- few & sizes["lost", ] > lengths(own) / 20
  if (any(few)) {
    counts <- paste0(
      with_commas(sizes["reached", ]), " of ", with_commas(lengths(own)), " in the ",
      arms, " arm, with an effective sample size of ",
      with_commas(sizes["effective", ])
    )
    paste0(
      "Few of its people are still followed", if (any(study$visits$left)) " and on their arm",
      " at the horizon (", paste(counts[few], collapse = "; "), "), so the effect rests on the ",
      "models. Use an earlier `horizon`, and see cit_followed()."
    )
  }
}
