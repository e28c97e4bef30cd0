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
#'   control arm's for the ATC, and the weighted rows' for the ATO. cobalt chooses the same, but for
#'   a continuous covariate it divides the variance by the count less one, not by the count.
#'
#'   `weighting` holds each row's propensity and weight, for the plots.
#' @seealso [cit_profile()]
#' @examples
#' set.seed(1)
#' fit <- cit(Y ~ ., cit_simulate(1000)$data, "A", nuisance = "crossfit", selection = "test")
#' checks <- cit_diagnostics(fit)
#' checks
#' plot(checks)
#' @export
cit_diagnostics <- function(fit, labels = FALSE) {
  fit <- with_labels(check_fit(fit), labels)
  weighting <- leaf_weighting(fit)
  leaves <- unname(split(weighting$rows, factor(weighting$rows$node, weighting$leaves$node)))
  covariates <- checked_covariates(fit$study)
  columns <- unname(Map(balance_columns, covariates, shown_name(fit, names(covariates))))
  columns <- unlist(columns, recursive = FALSE)
  estimand <- fit$settings$estimand
  balance <- Map(function(leaf, node) {
    differences <- vapply(columns, function(column) {
      standardised_differences(column[leaf$row], leaf, estimand)
    }, numeric(2))
    data.frame(
      node = rep(node, length(columns)), covariate = as.character(names(columns)),
      before = differences[1, ], after = differences[2, ], row.names = NULL
    )
  }, leaves, weighting$leaves$node)
  overlap <- do.call(rbind, lapply(leaves, summarise_overlap, weighting$clip))
  largest <- function(column) vapply(balance, function(table) largest_size(table[[column]]), 0)
  subgroups <- data.frame(
    node = weighting$leaves$node, overlap[names(overlap) != "poor_overlap"],
    smd_before = largest("before"), smd_after = largest("after"),
    fit$frame[is_leaf(fit), c("propensity_fallback", "outcome_fallback")],
    poor_overlap = overlap$poor_overlap, caution = weighting$leaves$caution, row.names = NULL
  )
  structure(class = "cit_diagnostics", list(
    subgroups = subgroups, balance = do.call(rbind, balance), weighting = weighting
  ))
}

#' The rows behind the leaves' estimates, and the words that go with them
#'
#' @param fit A `"cit"` object.
#' @return A list. `rows` is a data frame of each `row` of the study, with its `node`, `arm`,
#'   `propensity` before clipping, `sampling` weight and whole `weight`. `leaves` has each `node`,
#'   `rule` and `caution`.
#' @noRd
leaf_weighting <- function(fit) {
  details <- row_details(fit)
  rows <- reporting_rows(fit)
  design <- c(describe_weights(fit), if (length(rows) < length(fit$where)) "held-out rows only")
  list(
    rows = data.frame(
      row = rows, node = node_numbers(fit)[fit$where[rows]], arm = fit$study$arm[rows],
      propensity = details$propensity[rows], sampling = sampling_weights(fit$study)[rows],
      weight = details$weight[rows]
    ),
    leaves = node_table(fit, 0.95)[is_leaf(fit), c("node", "rule", "caution")],
    clip = fit$settings$control$clip, arms = describe_arms(fit),
    note = as_sentences(c(paste("weighted for the", describe_estimand(fit)), design))
  )
}

#' @param study List from `read_study()`.
#' @noRd
sampling_weights <- function(study) {
  if (is.null(study[["weights"]])) rep(1, length(study$arm)) else study[["weights"]]
}

#' @param leaf Data frame: one leaf's `rows` from `leaf_weighting()`.
#' @param clip Number.
#' @noRd
summarise_overlap <- function(leaf, clip) {
  limits <- if (nrow(leaf) > 0) range(leaf$propensity) else c(NA_real_, NA_real_)
  by_arm <- function(weights) vapply(1:0, function(arm) effective_size(weights[leaf$arm == arm]), 0)
  effective <- by_arm(leaf$weight)
  data.frame(
    n_treated = sum(leaf$arm), n_control = sum(1L - leaf$arm),
    propensity_min = limits[1], propensity_max = limits[2],
    clipped = if (anyNA(limits)) NA_real_ else mean(abs(leaf$propensity - 0.5) > 0.5 - clip),
    ess_treated = effective[1], ess_control = effective[2],
    poor_overlap = !isTRUE(all(effective > by_arm(leaf$sampling) / 4))
  )
}

#' A covariate's terms, with NA where it was not seen
#'
#' @param covariate List: a covariate.
#' @param name String.
#' @return Named list of numeric vectors.
#' @noRd
balance_columns <- function(covariate, name) {
  values <- covariate$values
  columns <- stats::setNames(list(values), name)
  if (is_categorical(covariate)) {
    levels <- seq_along(covariate$levels)
    if (length(levels) <= 2) levels <- levels[-1]
    columns <- lapply(levels, function(level) as.double(values == level))
    names(columns) <- sprintf("%s = %s", name, covariate$levels[levels])
  }
  if (anyNA(values)) columns[[paste(name, "missing")]] <- as.double(is.na(values))
  columns
}

#' A covariate's standardised difference between the arms, before and after weighting
#'
#' @param x Numeric vector.
#' @inheritParams summarise_overlap
#' @param estimand String.
#' @noRd
standardised_differences <- function(x, leaf, estimand) {
  seen <- which(!is.na(x))
  treated <- seen[leaf$arm[seen] == 1]
  control <- seen[leaf$arm[seen] == 0]
  if (length(treated) == 0 || length(control) == 0) {
    return(c(NA_real_, NA_real_))
  }
  x <- x - x[seen[1]]
  if (all(x[seen] == 0)) {
    return(c(0, 0))
  }
  mean_of <- function(rows, weights) stats::weighted.mean(x[rows], weights[rows])
  variance <- function(rows, weights = leaf$sampling) weighted_variance(x[rows], weights[rows])
  spread <- switch(estimand,
    ATE = (variance(treated) + variance(control)) / 2,
    ATT = variance(treated),
    ATC = variance(control),
    ATO = variance(seen, leaf$weight)
  )
  # An arm in which a covariate is constant gives no unit.
  if (!isTRUE(spread > 1e-20 * variance(seen))) spread <- variance(seen)
  difference <- function(weights) mean_of(treated, weights) - mean_of(control, weights)
  c(difference(leaf$sampling), difference(leaf$weight)) / sqrt(spread)
}

#' @param x,weights Numeric vectors.
#' @noRd
weighted_variance <- function(x, weights) {
  stats::weighted.mean((x - stats::weighted.mean(x, weights))^2, weights)
}

#' @param weights Numeric vector.
#' @noRd
effective_size <- function(weights) if (length(weights) > 0) sum(weights)^2 / sum(weights^2) else 0

#' @param values Numeric vector.
#' @noRd
largest_size <- function(values) {
  if (all(is.na(values))) NA_real_ else max(abs(values), na.rm = TRUE)
}

#' @param x A `"cit_diagnostics"` object.
#' @param ... Not used.
#' @noRd
#' @export
print.cit_diagnostics <- function(x, ...) {
  table <- x$subgroups
  pair <- function(a, b, digits) {
    paste0(sprintf("%.*f", digits, a), ", ", sprintf("%.*f", digits, b))
  }
  fallback <- 1 + table$propensity_fallback + 2 * table$outcome_fallback
  say("Overlap and balance in each subgroup:")
  print(row.names = FALSE, print.gap = 2, data.frame(
    node = table$node, n = pair(table$n_treated, table$n_control, 0L),
    effective = pair(whole_rows(table$ess_treated), whole_rows(table$ess_control), 0L),
    propensity = sprintf("%.3f-%.3f", table$propensity_min, table$propensity_max),
    clipped = as_percent(table$clipped), imbalance = pair(table$smd_before, table$smd_after, 2L),
    "fell back" = c("no", "propensity", "outcome", "both")[fallback], check.names = FALSE
  ))
  say(
    "Sizes are treated, control. Imbalance is the largest standardised difference before, after ",
    "weighting; $balance has them all. ", x$weighting$note
  )
  if (any(table$poor_overlap)) {
    say(
      label = "! ", "Overlap is poor in ", name_nodes(table$node[table$poor_overlap]),
      ": weighting leaves an arm under a quarter of its effective size."
    )
  }
  print_cautions(table$node, table$caution)
  invisible(x)
}
