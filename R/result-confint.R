#' Confidence intervals for the subgroup effects
#'
#' `"wald"` gives the limits of [subgroups()]. For a tested tree they allow for the search.
#'
#' The bootstrap cannot allow for that. It takes the tree as fixed, so its intervals for subgroups
#' are exploratory unless other rows chose the tree, as with `honest`. It resamples the rows behind
#' the estimates, or their people or clusters, within any strata. It refits the models in every
#' draw, and gives percentile intervals: for each leaf, and for the difference between each pair of
#' sibling nodes, or on the ratio scale their ratio. A draw fails for a node if it leaves no
#' estimate there. Failed draws are left out, counted and warned of. A node with too little for a
#' Wald interval gets none here either, and in small arms the Wald interval is the safer one.
#'
#' @section Parallel work:
#' If future.apply is installed, the draws run wherever `future::plan()` sends them: to more cores,
#' or to a cluster. [set.seed()] gives the same result under every plan, and without future.apply.
#'
#' @param object A fit from [cit()].
#' @param parm Character or integer vector: the node numbers wanted, or for the bootstrap also
#'   differences such as `"2 - 3"` and ratios such as `"2 / 3"`. By default all. With several arms a
#'   node stands for all its contrasts, and a name such as `"2: B - A"` for one.
#' @param level Number: the confidence level.
#' @param method String: `"wald"` or `"bootstrap"`.
#' @param R Integer: the number of bootstrap draws.
#' @param progress Logical: whether the bootstrap shows its progress.
#' @param ... Not used.
#' @inheritParams subgroups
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
                        progress = interactive(), ..., adjust = TRUE,
                        contrasts = c("reference", "pairwise"), simultaneous = FALSE) {
  fit <- with_adjust(check_fit(object, "object"), adjust)
  check_dots(..., .caller = "confint")
  resamples <- check_choice(method, "method", c("wald", "bootstrap")) == "bootstrap"
  if (resamples && !missing(adjust) && adjust) {
    abort(
      "unsupported", "The bootstrap keeps the tree fixed, so it cannot allow for the search. ",
      "Leave out `adjust = TRUE`, or use `method = \"wald\"`."
    )
  }
  if (!resamples && !missing(R)) {
    warn("argument", "confint() ignores `R` without `method = \"bootstrap\"`.")
  }
  terms <- by_contrast(fit, contrasts, interval_terms)
  terms$name <- term_names(fit, terms)
  at <- which(terms$is_leaf | (resamples & terms$is_pair))
  if (!missing(parm)) at <- at[wanted_terms(terms[at, ], as.character(parm))]
  together <- check_flag(simultaneous, "simultaneous")
  each <- if (together) simultaneous_level(level, max(1, length(at))) else level
  tails <- (1 + c(-1, 1) * check_level(each)) / 2
  names <- list(terms$name[at], paste(format(100 * tails, trim = TRUE, digits = 6), "%"))
  if (!resamples) {
    table <- contrast_table(fit, each, contrasts, rules = "")[at, ]
    return(structure(cbind(table$conf.low, table$conf.high), dimnames = names))
  }
  check_verb(fit, "bootstrap")
  draws <- bootstrap_effects(
    fit, contrasts, check_count(R, "R", 2), check_flag(progress, "progress"), parent.frame()
  )
  structure(bootstrap_limits(fit, draws[, at, drop = FALSE], terms[at, ], tails), dimnames = names)
}

# What one contrast has intervals for: each node, and then each pair of siblings.
interval_terms <- function(fit) {
  pairs <- sibling_pairs(fit)
  known <- !is.na(fit$frame$se)
  padded <- function(x, value) c(x, rep(value, length(pairs$name)))
  data.frame(
    node = c(rownames(fit$frame), pairs$name), is_leaf = padded(is_leaf(fit), FALSE),
    is_pair = padded(logical(length(known)), TRUE), caution = padded(fit$frame$caution, NA),
    known = c(known, known[pairs$left] & known[pairs$right])
  )
}

# The rows of some terms that `parm` asks for. A node's number stands for all its contrasts.
wanted_terms <- function(terms, parm) {
  unknown <- setdiff(parm, c(terms$node, terms$name))
  if (length(unknown) > 0) {
    refuse(unknown[1], "parm", paste("among", listing(in_quotes(terms$name), 10)))
  }
  unlist(lapply(parm, function(one) which(terms$node == one | terms$name == one)))
}

bootstrap_limits <- function(fit, draws, terms, tails) {
  colnames(draws) <- terms$name
  failed <- colSums(is.na(draws))
  if (any(failed > 0)) {
    warn(
      "bootstrap", "Some draws left a node without an arm",
      if (fit$settings$scale == "ratio") " or without events", ", and were left out: ",
      listing(paste(failed[failed > 0], "of", nrow(draws), "for", terms$name[failed > 0])), "."
    )
  }
  limits <- t(apply(draws, 2, stats::quantile, tails, na.rm = TRUE))
  limits[!terms$known, ] <- NA
  kind <- interval_kind(with_adjust(fit, FALSE))
  structure(
    limits,
    draws = draws, failed = failed, honest = kind == "honest", kind = kind,
    caution = stats::setNames(terms$caution, terms$name)[terms$is_leaf & !duplicated(terms$name)],
    class = c("cit_bootstrap", "matrix", "array")
  )
}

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

# The two children of every split. Returns a list: their rows of the frame, `left` and `right`, and
# the `name` of their contrast.
sibling_pairs <- function(fit) {
  nodes <- node_numbers(fit)
  left <- 2L * nodes[!is_leaf(fit)]
  list(
    left = match(left, nodes), right = match(left + 1L, nodes),
    name = sprintf("%d %s %d", left, contrast_operator(fit), left + 1L)
  )
}

# Bootstrap every node's effect, and the differences between siblings. Returns a matrix with a row
# for each draw. Its columns are those of `interval_terms()`, each with its contrasts together.
bootstrap_effects <- function(fit, contrasts, draws, progress, env) {
  study <- study_with_learners(fit, env)
  settings <- replicate_settings(fit$settings)
  data <- if (!is_cross_fitted(study, settings)) fit_data(fit)
  arguments <- list(
    study, settings, selected_tree(fit), fit$where, reporting_rows(fit), data,
    arm_pairs(study, contrasts)
  )
  found <- replicate_seeded(draws, bootstrap_draw, arguments, if (progress) "Bootstrap")
  pairs <- sibling_pairs(fit)
  compare <- match.fun(contrast_operator(fit))
  do.call(rbind, lapply(found, function(effects) {
    differences <- compare(effects[, pairs$left], effects[, pairs$right])
    c(effects, replace(differences, !is.finite(differences), NA))
  }))
}

# Returns a matrix with a row for each contrast and a column for each node.
bootstrap_draw <- function(study, settings, tree, where, rows, data, contrasts) {
  rows <- draw_with_replacement(rows, study)
  if (is.null(data)) {
    if (min(count_arm_units(rows, study)) < 2) {
      return(matrix(NA_real_, length(contrasts), length(tree$node)))
    }
    data <- fit_ahead(study, settings, list(rows))$data
  }
  groups <- tree_groups(tree, where, rows)
  do.call(rbind, lapply(contrasts, function(contrast) {
    data$contrast <- contrast
    treatment_of(study)$effects(data, groups, FALSE, settings$control)$nodes$yval
  }))
}
