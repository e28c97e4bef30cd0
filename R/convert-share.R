#' Share a model without its data
#'
#' A fit holds every row that it was fitted to, and an ensemble or a rule holds its fit. This makes
#' a copy that can leave your server. It predicts exactly as the original does.
#'
#' `print()`, `plot()`, `tidy()`, `glance()`, `predict()` with `newdata`, and [cit_validate()] work
#' on it, as do a tree's `coef()` and [subgroups()], and `summary()` of the others. An ensemble's
#' tables stay at their default `level` and `groups`. Whatever needs the rows is refused.
#'
#' @section What remains:
#' * The names of the variables and of their levels, their labels, and the formulas with their
#'   constants. A formula with more than 30 constants is refused: make its term a column.
#' * The heading, and each subgroup's cuts, effects, adjusted means, and counts of rows and events.
#'   **Small counts are not hidden**, so read `tidy()` against your own rules for disclosure.
#' * For an ensemble, its tables and models. These have up to 255 cuts in each variable, midway
#'   between neighbouring values, and so describe each variable's distribution.
#' * One total, by which [cit_validate()] knows the original cohort.
#'
#' No row, identifier, cluster's label or call remains, and cautions no longer name a row. Your own
#' [learner()] is left out, and [cit_validate()] uses the default in its place. This is no formal
#' guarantee of privacy: any model says something about those it learnt from.
#'
#' @param x A result of [cit()], [cit_ensemble()] or [cit_policy()].
#' @param labels As in [print.cit()]. The wording is settled here.
#' @return The model, with the further class `"cit_shared"`. Save it with [saveRDS()].
#' @examples
#' set.seed(1)
#' fit <- cit(Y ~ ., cit_simulate(1000)$data, "A", selection = "evidence")
#' predict(cit_share(fit), data.frame(X4 = c(-1, 1)))
#' @export
cit_share <- function(x, labels = FALSE) {
  if (is_shared(x) && isFALSE(labels)) {
    return(x)
  }
  check_verb(model_fit(x), "cit_share")
  without_names_of_rows(shared_model(x, labels))
}

# Each copy is built from a list of what to keep, so whatever a model comes to store stays out of
# it.
shared_model <- function(x, labels) {
  switch(model_kind(x),
    tree = shared_tree(x, labels),
    ensemble = shared_ensemble(x, labels),
    rule = locked("cit_policy", c(list(source = shared_model(x$source, labels)), only(x, c(
      "better", "minimum", "shares", "values", "heading", "budget", "cost", "rationing", "spent",
      "benefits", "arm_costs", "random"
    ))))
  )
}

locked <- function(class, fields) structure(fields, class = c("cit_shared", class))

shared_tree <- function(x, labels) {
  fit <- with_labels(check_fit(x, "x"), labels)
  shared <- shared_fit(fit, unique(selected_tree(fit)$variable))
  shared$words[c("heading", "no_split", "notes", "interval_note")] <- list(
    describe_fit(fit), if (nrow(fit$frame) == 1) describe_no_split(fit),
    c(describe_findings(fit, 0.95, "reference"), describe_borderline(fit), describe_intervals(fit)),
    interval_note(fit)
  )
  shared$glance <- glance.cit(fit)
  shared
}

shared_ensemble <- function(x, labels) {
  ensemble <- check_ensemble(x, "x")
  fit <- with_labels(ensemble$fit, labels)
  kinds <- c("reference", if (has_several_arms(fit$study)) "pairwise")
  by_kind <- function(f, ...) {
    lapply(stats::setNames(nm = kinds), function(k) f(x, ..., contrasts = k))
  }
  locked("cit_ensemble", c(
    only(ensemble, c("format_version", "weights", "models", "loadings")),
    list(
      fit = shared_fit(fit, seq_len(fit$study$n_split)),
      # A code's centre is a value that was seen. Predicting needs only the number of codes.
      coding = lapply(ensemble$coding, function(rule) {
        c(
          only(rule, c("ordered", "cuts", "code")),
          list(centres = as.double(seq_along(rule$centres)))
        )
      }),
      summaries = by_kind(summary.cit_ensemble, labels = labels),
      glances = by_kind(glance.cit_ensemble)
    )
  ))
}

# `needed`: the numbers of the covariates that predictions use.
shared_fit <- function(fit, needed) {
  tree <- selected_tree(fit)
  # A split that was pruned away leaves nothing, and its node is no borderline case.
  tree$left_levels[is.na(tree$variable)] <- list(logical())
  own <- match(tree$node, fit$tree$node)
  is_pruned <- is.na(tree$variable) & !is.na(fit$tree$variable[own])
  tree$p.value <- replace(fit$tree$p.value[own], is_pruned, NA)
  limits <- fit[["search_limits"]]
  outline <- fit_outline(fit)
  locked("cit", c(
    only(fit, c(
      "format_version", "frame", "frames", "candidate", "selected", "first_reported", "contrast",
      "refit", "versions", "shown_names", "variable.importance"
    )),
    list(
      tree = tree, study = shared_study(fit, needed, outline$study), size = outline$size,
      settings = c(
        single_values(fit$settings), list(control = single_values(fit$settings$control))
      ),
      search_limits = if (!is.null(limits)) {
        list2DF(lapply(limits, `[`, limits$node %in% tree$node))
      },
      words = c(outline$words, list(rules = rule_wording(fit, selected_tree(fit)))),
      seed = validation_seed(fit), mark = cohort_mark(fit$study)
    )
  ))
}

single_values <- function(x) {
  Filter(function(x) is.null(x) || (is.atomic(x) && length(x) <= 1), unclass(x))
}

# Cautions name the row, person or cluster that dominates a variance. See `name_unit()`.
without_names_of_rows <- function(x) {
  names <- "(Row \\S+ of the data|The cluster that holds row|Cluster \"|The person with ).*?"
  rapply(x, classes = "character", how = "replace", function(text) {
    at <- which(grepl(" alone gives ", text, fixed = TRUE, useBytes = TRUE))
    pattern <- paste0("(?s)", names, " alone gives ")
    replace(text, at, gsub(pattern, "One row or cluster alone gives ", text[at], perl = TRUE))
  })
}
