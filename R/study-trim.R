# Trimming on the propensity. The table is read twice: once to find the rows, and then without them,
# so that everything later sees a study that never had them.

is_trimmed <- function(settings) isTRUE(settings$control[["trim"]] > 0)

# As `read_study()`. The blueprint keeps the seed of the folds, so the same data lose the same rows.
read_trimmed_study <- function(blueprint, data, given, models, settings) {
  read_without <- function(rows) {
    given$excluded <- list(rows = rows, reason = "trim")
    read_study(blueprint, data, given, models, settings)
  }
  whole <- suppressMessages(suppressWarnings(read_without(integer())))
  check_support(whole, settings)
  if (is_randomised(whole)) {
    refuse_together("`trim`", "a randomised trial", list(why = "every row has the same propensity"))
  }
  seed <- blueprint[["trim_seed"]] %||% sample.int(.Machine$integer.max, 1)
  chances <- with_stream(seed, untrimmed_chances(whole, settings))
  outside <- rowSums(chances < settings$control$trim - 1e-12) > 0
  for (arm in setdiff(whole$arm, whole$arm[!outside])) {
    abort(
      "rows", "`trim = ", settings$control$trim, "` leaves no ", arm_words(whole)[arm + 1L],
      " rows: it drops ", with_commas(sum(outside)), " of all ", with_commas(length(outside)),
      ". Lower it, or use `estimand = \"ATO\"`."
    )
  }
  study <- read_without(whole$rows$kept[outside])
  study$blueprint$trim_seed <- seed
  study
}

# Every row's chance of each arm, from the propensity model alone. No outcome has a say.
untrimmed_chances <- function(study, settings) {
  rows <- seq_along(study$arm)
  study[c("y", "family")] <- list(as.double(study$arm), "gaussian")
  study$models$outcome <- list(
    kind = "ready", predictions = matrix(0, length(rows), arm_count(study))
  )
  settings[c("estimator", "scale", "safeguards")] <- list("dr", "difference", TRUE)
  treatment <- treatment_of(study)
  if (settings$nuisance == "crossfit") {
    settings <- with_repeats(settings, study)
    settings$control$clip <- 0
    return(treatment$crossfit(study, settings, list(rows))$predictions$propensity)
  }
  settings$nuisance <- "root"
  settings$control[c("clip", "repeats")] <- list(negligible_chance(study), 1L)
  data <- treatment$core(study, settings, NULL)
  treatment$effects(data, all_together(rows), FALSE, settings$control)$root_chances
}

# Who is left, such as "those with a propensity from 0.1 to 0.9".
describe_trimmed <- function(study, trim) {
  shown <- function(x) format(x, scientific = FALSE, decimal.mark = ".")
  if (has_several_arms(study)) {
    paste("those with a chance of at least", shown(trim), "of every arm")
  } else {
    paste("those with a propensity from", shown(trim), "to", shown(1 - trim))
  }
}
