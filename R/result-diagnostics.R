#' Check overlap and balance in each subgroup
#'
#' An effect deserves trust only where both arms are well represented and weighting makes them
#' alike. The checks use the rows and the propensities behind each subgroup's estimate. The
#' g-formula uses no propensities, so for it they come from the fit's `propensity` model, as a guide
#' to how far the outcome model must extrapolate.
#'
#' @param fit A fit from [cit()].
#' @return A list of class `"cit_diagnostics"`, with two data frames.
#'
#'   `subgroups` has one row per leaf: its `node`; the arm sizes `n_treated` and `n_control`;
#'   `propensity_min` and `propensity_max`, before clipping; the share `clipped`; the effective
#'   sample sizes after weighting, `ess_treated` and `ess_control`; the largest absolute
#'   standardised differences, `smd_before` and `smd_after` weighting; and whether the root's model
#'   stood in for the subgroup's own, `propensity_fallback` and `outcome_fallback`.
#'
#'   `balance` has one row per leaf and `covariate` (each level, for a factor), with the
#'   standardised differences `before` and `after`: treated less control, over the two arms' pooled
#'   unweighted standard deviation in that leaf. Beyond 0.1 is commonly taken as imbalance.
#' @seealso [plot.cit()], with `type = "overlap"` or `"balance"`.
#' @examples
#' set.seed(1)
#' fit <- cit(Y ~ ., cit_simulate(1000)$data, "A", nuisance = "crossfit", selection = "test")
#' cit_diagnostics(fit)
#' @export
cit_diagnostics <- function(fit) {
  fit <- check_fit(fit)
  study <- fit$study
  clip <- fit$settings$control$clip
  leaves <- leaf_weighting(fit)
  modelled <- unlist(lapply(unname(study$models), `[[`, "covariates"), recursive = FALSE)
  covariates <- c(study$covariates, modelled[!duplicated(names(modelled))])
  columns <- default_columns(covariates, all_levels = TRUE)

  balance <- lapply(leaves, function(leaf) {
    differences <- vapply(columns, function(column) {
      standardised_differences(column[leaf$rows], leaf$arm, leaf$weights)
    }, numeric(2))
    data.frame(
      node = rep(leaf$node, length(columns)), covariate = as.character(names(columns)),
      before = differences[1, ], after = differences[2, ], row.names = NULL
    )
  })
  subgroups <- Map(function(leaf, differences) {
    limits <- if (length(leaf$rows) > 0) range(leaf$propensity) else c(NA_real_, NA_real_)
    data.frame(
      node = leaf$node, n_treated = sum(leaf$arm), n_control = sum(1L - leaf$arm),
      propensity_min = limits[1], propensity_max = limits[2],
      clipped = if (anyNA(limits)) NA_real_ else mean(abs(leaf$propensity - 0.5) > 0.5 - clip),
      ess_treated = effective_size(leaf$weights[leaf$arm == 1]),
      ess_control = effective_size(leaf$weights[leaf$arm == 0]),
      smd_before = largest_size(differences$before), smd_after = largest_size(differences$after)
    )
  }, leaves, balance)
  fallbacks <- fit$frame[is_leaf(fit), c("propensity_fallback", "outcome_fallback")]
  structure(class = "cit_diagnostics", list(
    subgroups = data.frame(do.call(rbind, subgroups), fallbacks, row.names = NULL),
    balance = do.call(rbind, balance)
  ))
}

#' The rows behind each leaf's estimate
#'
#' @param fit A `"cit"` object.
#' @return For each leaf, a list: its `node`, and its `rows` with their `arm`, `propensity` before
#'   clipping, and `weights`. The last two are NA in a leaf that lacks an arm.
#' @noRd
leaf_weighting <- function(fit) {
  data <- weighting_data(fit$study, fit_data(fit))
  propensity <- fit_effects(fit, data, details = TRUE)$leaf_propensity
  rows <- fit$parts$estimation
  leaves <- which(is_leaf(fit))
  Map(function(node, rows) {
    leaf <- list(node = node, rows = rows, arm = fit$study$arm[rows], propensity = propensity[rows])
    leaf$weights <- inverse_weights(leaf$propensity, leaf$arm, fit$settings$control$clip)
    leaf
  }, node_numbers(fit)[leaves], unname(split(rows, factor(fit$where[rows], leaves))))
}

#' A covariate's standardised difference between the arms, before and after weighting
#'
#' @param x,weights Numeric vectors.
#' @param arm Integer vector.
#' @noRd
standardised_differences <- function(x, arm, weights) {
  treated <- arm == 1
  if (all(treated) || !any(treated)) {
    return(c(NA_real_, NA_real_))
  }
  if (all(x == x[1])) {
    return(c(0, 0))
  }
  variance <- function(values) mean((values - mean(values))^2)
  difference <- function(w) {
    stats::weighted.mean(x[treated], w[treated]) - stats::weighted.mean(x[!treated], w[!treated])
  }
  spread <- sqrt((variance(x[treated]) + variance(x[!treated])) / 2)
  c(difference(rep(1, length(x))), difference(weights)) / spread
}

#' @param weights Numeric vector.
#' @noRd
effective_size <- function(weights) if (length(weights) > 0) sum(weights)^2 / sum(weights^2) else 0

#' @param values Numeric vector.
#' @noRd
largest_size <- function(values) if (length(values) > 0) max(abs(values)) else NA_real_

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
    effective = pair(table$ess_treated, table$ess_control, 0L),
    propensity = sprintf("%.3f-%.3f", table$propensity_min, table$propensity_max),
    clipped = as_percent(table$clipped), imbalance = pair(table$smd_before, table$smd_after, 2L),
    "fell back" = c("no", "propensity", "outcome", "both")[fallback], check.names = FALSE
  ))
  say(
    "Sizes are treated, control. Imbalance is the largest standardised difference before, after ",
    "weighting; $balance has them all."
  )
  invisible(x)
}
