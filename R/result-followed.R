#' Who is still followed, and on their arm
#'
#' For a fit to several rows per person, counts the people whom the estimates rest on as time
#' passes. `plot(fit, "followed")` draws the counts. [causalit-visits] has an example.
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

# The last row of `cit_followed()` for each subgroup and arm, for a summary. Returns a data frame,
# or NULL if the fit has no visits.
followed_at_horizon <- function(fit) {
  if (!is.null(fit$study[["visits"]])) {
    table <- cit_followed(fit)
    data.frame(table[table$time == visit_horizon(fit$study), ], row.names = NULL)
  }
}
