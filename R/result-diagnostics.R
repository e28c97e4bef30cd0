#' Check overlap and balance in each subgroup
#'
#' An effect deserves trust only where both arms are well represented and weighting makes them
#' alike. The checks use the rows and the propensities behind each subgroup's estimate, with the
#' weights of [weights.cit()]: those for the fit's estimand, times any sampling weights. The
#' g-formula uses no propensities, so for it they come from the fit's `propensity` model, as a guide
#' to how far the outcome model must extrapolate.
#'
#' @param fit A fit from [cit()].
#' @inheritParams print.cit
#' @return A list of class `"cit_diagnostics"`, which has a [plot()][plot.cit] method.
#'
#'   `subgroups` is a data frame with one row per leaf: its `node`; the arm sizes `n_treated` and
#'   `n_control`; `propensity_min` and `propensity_max`, before clipping; the share `clipped`; the
#'   effective sample sizes after weighting, `ess_treated` and `ess_control`; the largest absolute
#'   standardised differences, `smd_before` and `smd_after` weighting; whether the root's model
#'   stood in for the subgroup's own, `propensity_fallback` and `outcome_fallback`; `poor_overlap`,
#'   true where weighting leaves an arm under a quarter of its effective size, or none; and the
#'   `caution` from [subgroups()].
#'
#'   `balance` is a data frame with one row per leaf and `covariate` (each level, for a factor), and
#'   the standardised differences `before` and `after`, treated less control. Beyond 0.1 is commonly
#'   taken as imbalance. A covariate is compared on the rows that have it, and its being missing is
#'   a term of its own. `before` uses the sampling weights alone. Both are in units of a standard
#'   deviation in that leaf: the two arms' pooled for the ATE, the treated arm's for the ATT, the
#'   control arm's for the ATC, and the weighted rows' for the ATO.
#'
#'   With several arms, both have a row for each of the `contrasts` too, named by `arm` and
#'   `versus`, which are that row's treated and control. The propensities are those of `arm`, and
#'   the ATE's standard deviation is pooled over all the arms. A further data frame, `arms`, has
#'   each leaf's and arm's `n`, `ess`, range of propensities and share `clipped`.
#'
#'   With several rows per person, `followed` is the table of [cit_followed()].
#'
#'   For a dose or an instrument, `before` and `after` are its correlations with the covariates.
#'
#'   `weighting` holds each row's arm, propensity and weight, for the plots.
#' @examples
#' set.seed(1)
#' fit <- cit(Y ~ ., cit_simulate(1000)$data, "A", selection = "evidence")
#' plot(cit_diagnostics(fit))
#' @export
cit_diagnostics <- function(fit, labels = FALSE, contrasts = c("reference", "pairwise")) {
  fit <- with_labels(check_verb(check_fit(fit), "cit_diagnostics"), labels)
  lever <- treatment_of(fit$study)$lever
  if (!is.null(lever)) {
    check_contrasts(contrasts)
    return(lever_diagnostics(fit, lever(fit)))
  }
  weighting <- leaf_weighting(fit)
  nodes <- weighting$leaves$node
  leaves <- unname(split(weighting$rows, factor(weighting$rows$node, nodes)))
  arms <- lapply(leaves, summarise_arms, weighting)
  moments <- lapply(leaves, balance_moments, fit, balance_terms(fit))
  differences <- function(view) lapply(moments, standardised_differences, view$contrast)
  balance <- by_contrast(fit, contrasts, function(view) {
    data.frame(node = rep(nodes, each = length(moments[[1]])), do.call(rbind, differences(view)))
  })
  subgroups <- by_contrast(fit, contrasts, function(view) {
    overlap <- do.call(rbind, Map(summarise_overlap, arms, leaves, list(weighting), list(view)))
    largest <- function(column) vapply(differences(view), function(x) largest_size(x[[column]]), 0)
    frame <- view$frame[is_leaf(fit), ]
    data.frame(
      node = nodes, overlap[names(overlap) != "poor_overlap"],
      smd_before = largest("before"), smd_after = largest("after"),
      frame[c("propensity_fallback", "outcome_fallback")],
      poor_overlap = overlap$poor_overlap, caution = frame$caution, row.names = NULL
    )
  })
  result <- list(subgroups = subgroups, balance = balance, weighting = weighting)
  if (has_several_arms(fit$study)) {
    names <- arm_names(fit$study)
    result$arms <- data.frame(
      node = rep(nodes, each = length(names)), arm = names, do.call(rbind, arms)
    )
  }
  if (!is.null(fit$study[["visits"]])) result$followed <- cit_followed(fit)
  structure(result, class = "cit_diagnostics")
}

# The rows behind the leaves' estimates, and the words that go with them. Returns a list. `rows` is
# a data frame of each `row` of the study, with its `node`, `arm`, `propensity` before clipping,
# `sampling` weight and whole `weight`. `chances` has their propensities for every arm. `leaves` has
# each `node`, `rule` and its first `caution`.
leaf_weighting <- function(fit) {
  details <- row_details(fit)
  rows <- reporting_rows(fit)
  design <- c(describe_weights(fit), if (length(rows) < length(fit$where)) "held-out rows only")
  leaves <- leaf_table(fit, 0.95)[c("node", "rule", "caution")]
  leaves <- leaves[order(match(leaves$node, leaves$node), is.na(leaves$caution)), ]
  list(
    rows = data.frame(
      row = rows, node = node_numbers(fit)[fit$where[rows]], arm = fit$study$arm[rows],
      propensity = details$propensity[rows], sampling = score_weights(fit$study)[rows],
      weight = details$weight[rows]
    ),
    leaves = leaves[!duplicated(leaves$node), ],
    clip = fit$settings$control$clip, arms = describe_arms(fit),
    note = as_sentences(c(paste("weighted for the", describe_estimand(fit)), design)),
    chances = `colnames<-`(details$chances[rows, , drop = FALSE], arm_names(fit$study))
  )
}

# Each arm's size and propensities in one leaf. `leaf`: one leaf's `rows` from `leaf_weighting()`.
summarise_arms <- function(leaf, weighting) {
  chances <- leaf_chances(leaf, weighting)
  do.call(rbind, lapply(seq_len(ncol(chances)), function(a) {
    own <- leaf$arm == a - 1L
    chance <- if (nrow(leaf) > 0) chances[, a] else NA_real_
    effective <- effective_size(leaf$weight[own])
    data.frame(
      n = sum(own), ess = effective, propensity_min = min(chance), propensity_max = max(chance),
      clipped = mean(chance < weighting$clip),
      poor_overlap = !isTRUE(effective > effective_size(leaf$sampling[own]) / 4)
    )
  }))
}

leaf_chances <- function(leaf, weighting) {
  weighting$chances[match(leaf$row, weighting$rows$row), , drop = FALSE]
}

# One leaf's overlap for one contrast.
summarise_overlap <- function(arms, leaf, weighting, fit) {
  pair <- arms[fit$contrast + 1L, ]
  clipped <- leaf_chances(leaf, weighting)[, fit$contrast + 1L, drop = FALSE] < weighting$clip
  data.frame(
    n_treated = pair$n[1], n_control = pair$n[2], pair[1, c("propensity_min", "propensity_max")],
    clipped = if (nrow(leaf) > 0) mean(rowSums(clipped) > 0) else NA_real_,
    ess_treated = pair$ess[1], ess_control = pair$ess[2], poor_overlap = any(pair$poor_overlap)
  )
}

largest_size <- function(values) {
  if (all(is.na(values))) NA_real_ else max(abs(values), na.rm = TRUE)
}
