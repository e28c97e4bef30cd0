#' Confidence intervals for the subgroup effects
#'
#' Both methods take the tree as fixed, so their intervals are exploratory unless the fit is honest.
#'
#' `"wald"` gives the limits of [subgroups()], which also has each interval's `caution`.
#'
#' The bootstrap resamples the rows behind the estimates, or their clusters, refits the models in
#' every draw, and gives percentile intervals: for each leaf, and for the difference between each
#' pair of sibling nodes, or on the ratio scale their ratio. A draw fails for a node if it leaves no
#' estimate there. Failed draws are left out, counted and warned of. A node with too little for a
#' Wald interval gets none here either, and in small arms the Wald interval is the safer one.
#'
#' @section Parallel work:
#' If future.apply is installed, the draws run wherever `future::plan()` sends them: to more cores,
#' or to a cluster. [set.seed()] gives the same result under every plan, and without future.apply.
#'
#' @param object A fit from [cit()].
#' @param parm Character or integer vector: the node numbers wanted, or for the bootstrap also
#'   differences such as `"2 - 3"` and ratios such as `"2 / 3"`. By default all.
#' @param level Number: the confidence level.
#' @param method String: `"wald"` or `"bootstrap"`.
#' @param R Integer: the number of bootstrap draws.
#' @param progress Logical: whether the bootstrap shows its progress.
#' @param ... Not used.
#' @return A matrix of lower and upper limits, with rows named by node. The bootstrap's has the
#'   class `"cit_bootstrap"` and three attributes: `draws`, a matrix with a column for each row of
#'   the result; `failed`, their counts of failed draws; and the leaves' `caution`.
#' @examples
#' set.seed(1)
#' fit <- prune(cit(Y ~ ., cit_simulate(1000)$data, treatment = "A"), nsplit = 1)
#' confint(fit)
#' confint(fit, method = "bootstrap", R = 200)
#' @export
confint.cit <- function(object, parm, level = 0.95, method = c("wald", "bootstrap"), R = 1000,
                        progress = interactive(), ..., adjust = TRUE) {
  fit <- with_adjust(check_fit(object, "object"), adjust)
  check_dots(..., .caller = "confint")
  method <- check_choice(method, "method", c("wald", "bootstrap"))
  tails <- (1 + c(-1, 1) * check_level(level)) / 2
  nodes <- rownames(fit$frame)
  available <- c(nodes[is_leaf(fit)], if (method == "bootstrap") sibling_pairs(fit)$name)
  wanted <- if (missing(parm)) available else as.character(parm)
  if (!all(wanted %in% available)) {
    refuse(setdiff(wanted, available)[1], "parm", paste("among", listing(in_quotes(available), 10)))
  }
  names <- list(wanted, paste(format(100 * tails, trim = TRUE, digits = 6), "%"))
  if (method == "wald") {
    limits <- do.call(cbind, wald_limits(fit, fit$frame, level, frame_search_limits(fit)))
    return(structure(limits[match(wanted, nodes), , drop = FALSE], dimnames = names))
  }
  check_resampling(fit$study)
  check_count(R, "R", 2)
  check_flag(progress, "progress")
  draws <- bootstrap_effects(fit, R, progress, parent.frame())[, wanted, drop = FALSE]
  failed <- colSums(is.na(draws))
  if (any(failed > 0)) {
    warn(
      "bootstrap", "Some draws left a node without an arm",
      if (fit$settings$scale == "ratio") " or without events", ", and were left out: ",
      listing(paste(failed[failed > 0], "of", R, "for", wanted[failed > 0])), "."
    )
  }
  limits <- t(apply(draws, 2, stats::quantile, tails, na.rm = TRUE))
  pairs <- sibling_pairs(fit)
  unknown <- is.na(fit$frame$se)
  unknown <- c(nodes[unknown], pairs$name[unknown[pairs$left] | unknown[pairs$right]])
  limits[wanted %in% unknown, ] <- NA
  kind <- interval_kind(with_adjust(fit, FALSE))
  structure(
    limits,
    dimnames = names, draws = draws, failed = failed, honest = kind == "honest", kind = kind,
    caution = stats::setNames(fit$frame$caution, nodes)[intersect(wanted, nodes)],
    class = c("cit_bootstrap", "matrix", "array")
  )
}

#' @param x A `"cit_bootstrap"` object.
#' @param digits Integer.
#' @param ... Not used.
#' @noRd
#' @export
print.cit_bootstrap <- function(x, digits = 3, ...) {
  say(
    "Percentile intervals from ", with_commas(nrow(attr(x, "draws"))), " bootstrap draws with the ",
    "tree fixed (", attr(x, "kind") %||% if (attr(x, "honest")) "honest" else "exploratory", "):"
  )
  print(cbind(unclass(x), "failed draws" = attr(x, "failed")), digits = digits)
  cautions <- Filter(Negate(is.na), attr(x, "caution"))
  for (node in names(cautions)) say("Caution for node ", node, ": ", cautions[[node]])
  invisible(x)
}

#' The two children of every split
#'
#' @param fit A `"cit"` object.
#' @return A list: their rows of the frame, `left` and `right`, and the `name` of their contrast.
#' @noRd
sibling_pairs <- function(fit) {
  nodes <- node_numbers(fit)
  left <- 2L * nodes[!is_leaf(fit)]
  list(
    left = match(left, nodes), right = match(left + 1L, nodes),
    name = sprintf("%d %s %d", left, contrast_operator(fit), left + 1L)
  )
}

#' Bootstrap every node's effect, and the differences between siblings
#'
#' @param fit A `"cit"` object.
#' @param draws Integer.
#' @param progress Logical.
#' @param env Environment in which the fit's call can be evaluated.
#' @return A matrix with a row for each draw.
#' @noRd
bootstrap_effects <- function(fit, draws, progress, env) {
  study <- study_with_learners(fit, env)
  settings <- replicate_settings(fit$settings)
  data <- if (!is_cross_fitted(study, settings)) fit_data(fit)
  effects <- do.call(rbind, replicate_seeded(
    draws, bootstrap_draw, list(study, settings, selected_tree(fit), reporting_rows(fit), data),
    if (progress) "Bootstrap"
  ))
  pairs <- sibling_pairs(fit)
  differences <- match.fun(contrast_operator(fit))(
    effects[, pairs$left, drop = FALSE], effects[, pairs$right, drop = FALSE]
  )
  differences[!is.finite(differences)] <- NA
  structure(cbind(effects, differences), dimnames = list(NULL, c(rownames(fit$frame), pairs$name)))
}

#' @param study List from `read_study()`.
#' @param settings List from `check_settings()`.
#' @param tree List: a tree.
#' @param rows Integer vector.
#' @param data List from `core_study()`, or NULL to cross-fit afresh.
#' @noRd
bootstrap_draw <- function(study, settings, tree, rows, data) {
  rows <- draw_with_replacement(rows, study)
  if (is.null(data)) {
    if (min(count_arm_units(rows, study)) < 2) {
      return(rep(NA_real_, length(tree$node)))
    }
    data <- fit_ahead(study, settings, list(rows))$data
  }
  core_effects(data, tree, rows, FALSE, settings$control)$nodes$yval
}
