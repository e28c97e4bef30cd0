#' What an ensemble says of the effect's variation
#'
#' `print()` gives the test of heterogeneity, the sorted groups, the share that the tree explains
#' and the leading variables. `summary()` adds the members' weights, and returns the tables.
#' `plot()` draws the sorted `"groups"`, the variables' `"importance"`, or the spread of the
#' predicted `"effects"` within the tree's subgroups.
#'
#' @section The test and the sorted groups:
#' The rows are dealt into five folds, and the folds put in order. Each fold is predicted by an
#' ensemble that learnt only from the folds before it, and its rows are ranked by those predictions.
#' The results are averaged over five orders, with standard errors that err on the wide side. Above
#' 20,000 rows there is one order, whose first fold is in no group.
#'
#' The test is one-sided: it asks whether the rows with higher predictions had higher effects. With
#' several arms, its p-values are adjusted for the number of contrasts by Holm's method.
#'
#' A sorted group's estimate is the average effect in, say, the quarter of the rows that ranked
#' lowest. These rankings learnt from about 60% of the data, so with a weak signal the groups differ
#' less than the final ensemble's would.
#'
#' Do not make such groups yourself from `predict()`. Each row's outcome shapes the other rows'
#' predictions, so ordinary intervals for them are too narrow.
#'
#' @section Importance, and the tree's share:
#' Both describe the ensemble's predictions, and have no interval. If the test finds no
#' heterogeneity, they may describe only noise.
#'
#' A variable's `importance` is how far the mean squared error would rise, against the ensemble's
#' effects, if that variable's part in them were averaged away. One that predicts the outcome but
#' not the effect scores near 0. Correlated variables may share their importance, or one may take it
#' all.
#'
#' `explained` is the share of the variance of the ensemble's effects that lies between the tree's
#' subgroups. Near 1, the tree is the whole story.
#'
#' @param x,object An ensemble from [cit_ensemble()].
#' @param level,conf.level Number: the confidence level.
#' @param groups Integer from 2 to 10: how many sorted groups to form.
#' @param type String: which table, or which plot.
#' @param conf.int Logical: whether to include the confidence limits.
#' @param data,newdata A data frame to add the predictions to. By default, the fit's own rows, as in
#'   [augment()][tidy.cit].
#' @inheritParams print.cit
#' @return `summary()` returns a list of class `"summary.cit_ensemble"`, with these data frames.
#'   `tidy()` returns one of them.
#' \describe{
#'   \item{`groups`}{Each sorted group's size, means and effect, with the columns of [subgroups()].
#'     `predicted` is its mean predicted effect. A last row compares the highest with the lowest.}
#'   \item{`heterogeneity`}{The test's `statistic` and `p.value`; the `sd` of the ensemble's
#'     effects; and the share of their variance that the tree `explained`.}
#'   \item{`importance`}{Each `variable`, its `importance`, and its `share` of the total.}
#'   \item{`members`}{Each `member` and its `weight`.}
#' }
#'   `glance()` gives one row: `nobs`, the `estimand`, the tree's number of `subgroups`, and the
#'   columns of `heterogeneity`. With several arms they are those of the contrast with the strongest
#'   evidence.
#'
#'   `augment()` adds each row's effect as `.fitted`, and the tree's subgroup as `.node`. With
#'   several arms, each contrast has a column, such as `.fitted_B - A`.
#' @examples
#' set.seed(1)
#' ensemble <- cit_ensemble(cit(Y ~ ., cit_simulate(500)$data, "A", selection = "evidence"))
#' summary(ensemble)
#' plot(ensemble, "importance")
#' @export
summary.cit_ensemble <- function(object, level = 0.95, groups = 4, ..., contrasts = "reference",
                                 labels = FALSE) {
  ensemble <- check_ensemble(object, "object")
  check_dots(..., .caller = "summary")
  fit <- ensemble$fit <- with_labels(ensemble$fit, labels)
  level <- check_level(level)
  structure(class = "summary.cit_ensemble", list(
    groups = groups_table(ensemble, contrasts, groups, level),
    heterogeneity = variation_table(ensemble, contrasts),
    importance = importance_table(ensemble, contrasts), members = members_table(ensemble),
    level = level, heading = describe_design(fit), subgroups = sum(is_leaf(fit)),
    ranked = describe_ranked_rows(ensemble), averaged = describe_averaging(ensemble)
  ))
}

members_table <- function(ensemble) {
  by_contrast(ensemble$fit, "pairwise", function(view) {
    weights <- ensemble$weights[, pair_number(view)]
    data.frame(member = names(weights), weight = unname(weights))
  })
}

#' @rdname summary.cit_ensemble
#' @export
print.cit_ensemble <- function(x, level = 0.95, digits = 3, groups = 4, ...,
                               contrasts = "reference", labels = FALSE) {
  warn_of_slips(...names(), "print", names(formals()))
  summary <- summary.cit_ensemble(x, level, groups, contrasts = contrasts, labels = labels)
  print_ensemble(summary, check_count(digits, "digits", 1, 15), most = 5)
  invisible(x)
}

#' @rdname summary.cit_ensemble
#' @export
print.summary.cit_ensemble <- function(x, digits = 3, ...) {
  print_ensemble(x, check_count(digits, "digits", 1, 15), most = 12)
  weights <- tapply(x$members$weight, factor(x$members$member, unique(x$members$member)), mean)
  writeLines("")
  say(
    toString(paste0(names(weights), " (", whole_percent(weights), ")")), ".",
    label = "Members: "
  )
  invisible(x)
}

print_ensemble <- function(summary, digits, most) {
  print_heading("Ensemble of individual treatment effects", summary$heading)
  contrasts <- row_contrasts(summary$heterogeneity)
  for (i in seq_along(contrasts)) {
    own <- function(table) table[row_contrasts(table) == contrasts[i], ]
    if (nzchar(contrasts[i])) writeLines(c(if (i > 1) "", contrasts[i], ""))
    groups <- own(summary$groups)
    print_effects(
      groups, c("sorted group", groups$term), summary$level, digits, "effect",
      c(arm_size_columns(groups), predicted_column(groups, digits))
    )
    print_cautions(paste("group", seq_len(nrow(groups) - 1)), utils::head(groups$caution, -1))
    writeLines("")
    lines <- describe_variation(
      own(summary$heterogeneity), own(summary$importance), summary$subgroups, digits, most
    )
    if (length(contrasts) > 1) lines[1] <- sub("[.]$", ", adjusted for the contrasts.", lines[1])
    labels <- format(paste0(names(lines), ": "))
    for (k in seq_along(lines)) say(lines[[k]], label = labels[k])
  }
  for (note in c(summary[["averaged"]], summary[["ranked"]])) say(note)
}

# The groups' mean predictions, with the decimals of their effects. A summary that an earlier
# release saved has none.
predicted_column <- function(groups, digits, heading = "predicted") {
  if (!is.null(groups[["predicted"]])) {
    shown <- format_effects(groups$predicted, groups$conf.low, groups$conf.high, digits)
    list(c(heading, shown$estimate))
  }
}

# `variation`, `importance`: one contrast's rows of the summary.
describe_variation <- function(variation, importance, subgroups, digits, most) {
  importance <- importance[order(-importance$share), ]
  leading <- utils::head(importance[importance$share >= 0.005, ], most)
  varies <- variation$sd > 0
  c(
    Heterogeneity = paste0(p_equals(variation$p.value), "."),
    Predictions = if (varies) {
      paste0(
        "their standard deviation is ", format(signif(variation$sd, digits)), ".",
        if (variation$p.value > 0.05) " That, and what follows, may be only noise."
      )
    } else {
      "they are the same for every row."
    },
    "The tree" = if (varies && subgroups > 1) {
      paste0(
        "its ", subgroups, " subgroups explain ", whole_percent(variation$explained),
        " of the predictions' variance."
      )
    } else if (varies) {
      "it has no subgroups, and so explains none of the predictions' variance."
    },
    Importance = if (varies && nrow(leading) > 0) {
      paste0(toString(paste0(leading$variable, " (", whole_percent(leading$share), ")")), ".")
    }
  )
}

#' @rdname summary.cit_ensemble
#' @method tidy cit_ensemble
#' @export
tidy.cit_ensemble <- function(x, conf.int = TRUE, conf.level = 0.95, ...,
                              type = c("groups", "heterogeneity", "importance", "members"),
                              groups = 4, contrasts = "reference", labels = FALSE) {
  ensemble <- check_ensemble(x, "x")
  warn_of_slips(...names(), "tidy", setdiff(names(formals()), c("x", "...")))
  ensemble$fit <- with_labels(ensemble$fit, labels)
  level <- check_level(conf.level, "conf.level")
  table <- switch(check_choice(type, "type", c("groups", "heterogeneity", "importance", "members")),
    groups = groups_table(ensemble, contrasts, groups, level),
    heterogeneity = variation_table(ensemble, contrasts),
    importance = importance_table(ensemble, contrasts),
    members = members_table(ensemble)
  )
  with_limits_if(table, conf.int)
}

with_limits_if <- function(table, conf.int) {
  if (check_flag(conf.int, "conf.int")) table else table[!grepl("[.](low|high)$", names(table))]
}

#' @rdname summary.cit_ensemble
#' @method glance cit_ensemble
#' @export
glance.cit_ensemble <- function(x, ..., contrasts = "reference") {
  ensemble <- check_ensemble(x, "x")
  warn_of_slips(...names(), "glance", "contrasts")
  fit <- ensemble$fit
  table <- variation_table(ensemble, contrasts)
  data.frame(
    nobs = length(fit$where), estimand = fit$settings$estimand, subgroups = sum(is_leaf(fit)),
    table[which.max(table$statistic), ], row.names = NULL
  )
}

#' @rdname summary.cit_ensemble
#' @method augment cit_ensemble
#' @export
augment.cit_ensemble <- function(x, data = NULL, newdata = NULL, ..., contrasts = "reference") {
  ensemble <- check_ensemble(x, "x")
  warn_of_slips(...names(), "augment", c("newdata", "contrasts"))
  fit <- ensemble$fit
  env <- parent.frame()
  effects <- within_widest(ensemble$out_of_fold, fit)
  where <- fit$where
  if (is.null(data) && is.null(newdata)) {
    data <- study_frame(fit$study)
  } else {
    rows <- augmented_rows(fit, data, newdata, env)
    data <- rows$frame
    out_of_fold <- effects[stats::na.omit(rows$own), , drop = FALSE]
    effects <- arm_effects(ensemble, data, env)
    effects[which(!is.na(rows$own)), ] <- out_of_fold
    effects <- effects[rows$deciding, , drop = FALSE]
    where <- suppressWarnings(find_leaves(fit, data, env), classes = "causalit_warning")
    where <- where[rows$deciding]
  }
  fitted <- as.matrix(contrast_columns(effects, fit, contrasts))
  names <- if (ncol(fitted) > 1) paste0(".fitted_", colnames(fitted)) else ".fitted"
  for (j in seq_along(names)) data[[names[j]]] <- unname(fitted[, j])
  data$.node <- node_numbers(fit)[where]
  data
}
