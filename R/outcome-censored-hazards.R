# The models of censored times: one hazard for each way in which follow-up ends before the horizon.

# As the core numbers them.
endings <- c(event = 0L, competing = 1L, censored = 2L, reached_horizon = 3L)

# How each row's follow-up ends, once it is cut at the horizon.
follow_up_endings <- function(study) {
  follow_up <- study$follow_up
  ending <- unname(endings[c("censored", "event", "competing")])[follow_up$status + 1L]
  reached <- follow_up$time > follow_up$horizon |
    (follow_up$time == follow_up$horizon & follow_up$status == 0)
  replace(ending, reached, endings[["reached_horizon"]])
}

# The follow-up as the core reads it.
core_follow_up <- function(study) {
  horizon <- study$follow_up$horizon
  list(
    time = pmin(study$follow_up$time, horizon), ending = follow_up_endings(study),
    arm = study$arm, weight = row_weights(study), horizon = horizon, arms = arm_count(study),
    censoring_by_arm = learning_terms(study, study[["censoring"]])$by_arm
  )
}

# Cross-fit each row's log hazard ratios. Given a baseline hazard, the ratios are a Poisson
# regression. A linear one on some of the rows comes first, on one draw of the folds, since it is
# quick and brings the baseline close. Returns a list for the first three `endings`, of matrices
# with a column for each arm and a row for each row of the study; 0 outside the part.
hazard_scores <- function(study, part) {
  follow_up <- core_follow_up(study)
  in_pilot <- seq_along(study$arm) %in% part$rows[spread_rows(length(part$rows), 10000)]
  lapply(endings[c("event", "competing", "censored")], function(ending) {
    terms <- learning_terms(study, if (ending == endings[["censored"]]) study[["censoring"]])
    ended <- follow_up$ending == ending
    scores <- matrix(0, length(ended), arm_count(study))
    if (!terms$varies || !any(ended[part$rows])) {
      return(scores)
    }
    is_learnt <- enough_rows(study, part$rows, ended)
    for (is_pilot in c(TRUE, FALSE)) {
      exposure <- core_exposure(follow_up, part$rows, ending, scores, terms$by_arm, part$control)
      # The learners count weights as rows.
      exposure <- exposure / mean(exposure[exposure > 0])
      response <- replace(ended / exposure, exposure == 0, 0)
      rates <- if (is_pilot) {
        crossfit_regression(
          study, replace(part, "folds", list(part$folds[1])), replace(terms, "linear", TRUE),
          "poisson", response, exposure * in_pilot
        )
      } else {
        crossfit_regression(study, part, terms, "poisson", response, exposure * is_learnt)
      }
      scores <- replace(log(rates / mean(ended[part$rows])), rates == 0, 0)
    }
    scores
  })
}

# The rows from which a hazard is learnt. In each arm, those that hold about 5,000 endings. They are
# at least a third, so that the model's error still vanishes as the study grows. Returns logical
# vector, by row of the study.
enough_rows <- function(study, rows, ended) {
  counts <- tabulate(study$arm[rows][ended[rows]] + 1L, arm_count(study))
  # Steps of the golden ratio follow no rhythm that the rows could have.
  (seq_along(ended) * (sqrt(5) - 1) / 2) %% 1 < pmax(5000 / counts, 1 / 3)[study$arm + 1L]
}

# The pseudo-outcome for censored times. The survival curves are drawn from the hazards' scores.
complete_censored <- function(study, part) {
  measure <- study$follow_up$measure
  scores <- hazard_scores(study, part)
  completed <- core_complete(
    core_follow_up(study), part$rows, scores, weight_limit(part$rows), measure != "risk",
    part$control
  )
  if (measure == "rmst") completed$y <- study$follow_up$horizon - completed$y
  c(completed, list(kept = list(hazard_scores = scores)))
}
