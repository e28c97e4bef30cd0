# What is doubtful about the models of a treatment with arms.

# How far the propensities are from what the estimand needs. Returns counts: the `rows`, those
# `clipped`, those with an `extreme` propensity, and the `dominant` ones, which got an arm against
# such odds that they outweigh a tenth of it.
count_overlap <- function(chances, rows, study, settings) {
  # The least chance that the estimand divides by.
  target <- target_arm(study, settings$estimand)
  divisors <- lapply(setdiff(seq_len(ncol(chances)), target + 1L), function(column) {
    chances[, column] / if (is.na(target)) 1 else rowSums(chances[, c(column, target + 1L)])
  })
  margin <- if (settings$estimand == "ATO") 0.5 else do.call(pmin, c(divisors, 1, na.rm = TRUE))
  clip <- settings$control$clip
  least <- negligible_chance(study)
  extreme <- margin < least
  dominant <- 0
  if (clip < least && any(extreme)) {
    arm <- study$arm[rows]
    weights <- row_tilt(chances, arm, study, settings)$balancing
    dominant <- sum(weights > 1 / least & weights > stats::ave(weights, arm, FUN = sum) / 10)
  }
  c(rows = length(rows), clipped = sum(margin < clip), extreme = sum(extreme), dominant = dominant)
}

# Give one warning for all that is doubtful about the root's models. `doubts`: the codes of the
# propensity and outcome models. `overlap`: from `count_overlap()`, or NULL if the estimator uses no
# propensities.
warn_of_doubts <- function(doubts, overlap, settings) {
  clip <- settings$control$clip
  share <- overlap / overlap[["rows"]]
  separated <- doubts[1] > match("too_few_rows", names(doubt_messages))
  poor_overlap <- !is.null(overlap) && (
    (separated && settings$estimand == "ATE") || overlap[["dominant"]] > 0 ||
      (clip > 0 && share[["extreme"]] > 0.05) || share[["clipped"]] > 0.25
  )
  doubtful <- doubts > 0
  problems <- c(
    sprintf("The %s model %s.", c("propensity", "outcome")[doubtful], doubt_messages[doubts]),
    if (any(doubtful)) {
      paste(
        "The effects may be unreliable: use fewer covariates, merge rare levels, or use",
        "`nuisance = \"crossfit\"` with its penalised learner."
      )
    },
    if (poor_overlap) {
      paste0(
        "Overlap is poor: ",
        if (overlap[["dominant"]] > 0) {
          paste("the weight is extreme in", counted(overlap[["dominant"]], "row"))
        } else if (clip == 0) {
          "some rows could not have had every treatment"
        } else {
          describe_clipping(overlap, clip)
        },
        ". Restrict the data to patients who could have had each treatment, ",
        if (settings$estimator == "dr") "use `estimand = \"ATO\"`, ",
        "or leave out covariates that affect only the treatment",
        if (clip > 0.01) ", or lower `clip`", "; see cit_diagnostics()."
      )
    }
  )
  if (length(problems) > 0) {
    warn(if (poor_overlap) "overlap" else "model", paste(problems, collapse = " "))
  }
}

describe_clipping <- function(overlap, clip) {
  paste0(
    with_commas(overlap[["clipped"]]), " of ", with_commas(overlap[["rows"]]), " propensities (",
    as_percent(overlap[["clipped"]] / overlap[["rows"]]), ") were clipped to [",
    format(signif(clip, 3), scientific = FALSE), ", ", 1 - signif(clip, 3), "]"
  )
}

warn_of_origin <- function(nodes, settings) {
  if (depends_on_origin(nodes, settings)[1]) {
    warn(
      "origin", "The weights do not sum to the number of rows, so plain weighting depends on ",
      "where the outcome's zero lies, by ", signif(nodes$normalising_shift[1], 2), " standard ",
      "errors here. ", origin_advice
    )
  }
}
