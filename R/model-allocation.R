# A trial's known chances of its arms, which are the same in every row.

# Thirds may be written as 0.33.
rounding_of_chances <- 0.025

# Check a `propensity` that is one number, or one for each arm. Returns numeric vector: the chance
# of each arm, in their order.
read_allocation <- function(values, study) {
  arms <- arm_count(study)
  levels <- as.character(study$treatment$levels)
  if (arms > 2 && length(values) == 1 && isTRUE(abs(values * arms - 1) < rounding_of_chances)) {
    values <- rep(unname(values), arms)
  }
  if (length(values) != arms && (arms > 2 || length(values) != 1)) {
    abort(
      "model", "`propensity` has ", counted(length(values), "value"), ". Give the chance of each ",
      "arm (", listing(in_quotes(levels), 10), "), or predictions for each row of `data`."
    )
  }
  if (length(values) > 1 && isTRUE(all(values >= 1))) {
    abort(
      "model", "`propensity` must be chances, not a ratio of allocation. Use `c(",
      toString(values), ") / ", sum(values), "`."
    )
  }
  check_predictions(values, "propensity", study$family, "`propensity`")
  if (length(values) > 1 && abs(sum(values) - 1) > rounding_of_chances) {
    abort(
      "model", "`propensity` has a chance for each arm, but they add up to ",
      signif(sum(values), 3), ". Make that 1, or give predictions with one row for each in `data`."
    )
  }
  if (length(values) > 1) {
    values <- values[arm_order(names(values), study, "propensity")]
  } else if (any(names(values) %in% c(levels[1], "control"))) {
    values <- 1 - values
  }
  drop(checked_chances(matrix(as.double(values), 1)))
}

allocation_model <- function(allocation, study) {
  list(
    kind = "ready", label = paste("known to be", describe_chances(allocation, study)),
    allocation = allocation,
    predictions = matrix(allocation, length(study$arm), length(allocation), byrow = TRUE)
  )
}

is_randomised <- function(study) !is.null(study$models$propensity[["allocation"]])

describe_chances <- function(chances, study) {
  chances <- as.character(signif(chances, 3))
  if (has_several_arms(study)) listing(paste(chances, "for", arm_names(study)), 10) else chances[2]
}

# Say so if the arms' sizes could not have come from the propensities that were given.
contradicted_propensity <- function(study) {
  model <- study$models$propensity
  if (model$kind != "ready") {
    return(NULL)
  }
  weights <- proportions(row_weights(study))
  received <- outer(study$arm, seq_len(arm_count(study)) - 1L, "==")
  expected <- colSums(weights * model$predictions)
  seen <- colSums(weights * received)
  variance <- colSums(weights^2 * model$predictions * (1 - model$predictions))
  freedom <- design_freedom(study)
  if (is.finite(freedom)) {
    surprise <- weights * (received - model$predictions) - outer(weights, seen - expected)
    variance <- pmax(variance, diag(design_covariance(study, surprise)))
  }
  # One trial in ten thousand is this uneven by chance.
  limit <- stats::qt(1e-4 / 2 / (arm_count(study) - 1), freedom, lower.tail = FALSE)
  if (all(abs(seen - expected) <= limit * sqrt(variance) + max(weights))) {
    return(NULL)
  }
  several <- has_several_arms(study)
  paste0(
    "The arms' sizes contradict `propensity`, which is ", describe_chances(expected, study),
    if (is.null(model[["allocation"]])) " on average", " where the share ",
    if (several) "of the rows" else "treated", " is ", describe_chances(seen, study), ". Check ",
    if (several) "its order" else "that it is the chance of being treated",
    ", and whether one arm lost more rows; or leave it out, to have it estimated."
  )
}

warn_if_contradicted <- function(study) {
  contradiction <- contradicted_propensity(study)
  if (!is.null(contradiction)) warn("propensity", contradiction)
}

# The chance of an arm below which a row could hardly have had it.
negligible_chance <- function(study) {
  shares <- vapply(seq_len(arm_count(study)) - 1L, function(arm) {
    mean((study$arm == arm) * (study[["weights"]] %||% 1))
  }, 0)
  min(0.01, signif(min(shares) / 10, 10))
}
