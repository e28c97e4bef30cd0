# What a user must know before trusting a fit.

# In the order of the core's Doubt, less its first value, none.
doubt_messages <- c(
  too_few_rows = "has more than one coefficient for every two rows",
  not_converged = "did not converge",
  at_boundary = "predicts some rows perfectly (separation)",
  all_clipped = "has every propensity clipped"
)

#' How far the propensities are from both arms being possible
#'
#' @param propensity Numeric vector, not clipped.
#' @param clip Number.
#' @return Counts: the `rows`, those `clipped`, and those `extreme`.
#' @noRd
count_overlap <- function(propensity, clip) {
  margin <- pmin(propensity, 1 - propensity)
  c(rows = length(margin), clipped = sum(margin < clip), extreme = sum(margin < 0.01))
}

#' Give one warning for all that is doubtful about the root's models
#'
#' @param doubts Integer vector: the codes of the propensity and outcome models.
#' @param overlap From `count_overlap()`, or NULL if the estimator uses no propensities.
#' @param clip Number.
#' @noRd
warn_of_doubts <- function(doubts, overlap, clip) {
  share <- overlap / overlap[["rows"]]
  separated <- doubts[1] > match("too_few_rows", names(doubt_messages))
  poor_overlap <- !is.null(overlap) &&
    (separated || share[["extreme"]] > 0.05 || share[["clipped"]] > 0.25)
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
        "Overlap is poor: ", describe_clipping(overlap, clip), ". Restrict the data to patients ",
        "who could have had either treatment, or leave out covariates that affect only the ",
        "treatment", if (clip > 0.01) ", or lower `clip`", "; see cit_diagnostics()."
      )
    }
  )
  if (length(problems) > 0) {
    warn(if (poor_overlap) "overlap" else "model", paste(problems, collapse = " "))
  }
}

#' @param overlap Counts from `count_overlap()`.
#' @param clip Number.
#' @noRd
describe_clipping <- function(overlap, clip) {
  paste0(
    with_commas(overlap[["clipped"]]), " of ", with_commas(overlap[["rows"]]), " propensities (",
    as_percent(overlap[["clipped"]] / overlap[["rows"]]), ") were clipped to [", clip, ", ",
    1 - clip, "]"
  )
}

#' @param search List from `search_tree()`.
#' @param settings List from `check_settings()`.
#' @param parts List from `partition_rows()`.
#' @noRd
warn_of_validation <- function(search, settings, parts) {
  if (search$too_few_to_validate && !"propensity" %in% estimators[[settings$estimator]]$models) {
    warn(
      "validation", "The ", with_commas(length(parts$validation)), " validation rows are too few ",
      "for the outcome model, so the choice of tree is unreliable. Use a smaller model, a larger ",
      "`validation` share, or `estimator = \"dr\"`."
    )
  }
}

#' @param fit A `"cit"` object.
#' @noRd
warn_of_empty_arms <- function(fit) {
  empty <- rownames(fit$frame)[is_leaf(fit) & is.na(fit$frame$yval)]
  if (length(empty) > 0) {
    warn(
      "empty_arm", "The held-out rows lack an arm in ", name_nodes(empty),
      ", so the effect there is NA. Raise `minarm` or `minbucket`, or prune the tree."
    )
  }
}
