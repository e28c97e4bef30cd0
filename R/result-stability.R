#' How often does each split recur?
#'
#' A tree can change with a few rows. This repeats the fit's whole search, with its settings, on
#' subsamples drawn within the arms. Each repeat selects its own tree, whatever [prune()] has since
#' done to the fit. The held-out rows of an honest fit take no part.
#'
#' The shares say how far the tree rests on particular rows. They are not the chance that a split is
#' real, or that a new study would find it: the subsamples share most of their rows, so a split that
#' arose by luck tends to recur in them. A low share is a warning, and a high one is no proof. To
#' confirm a split in other data, use [cit_refit()].
#'
#' It runs in parallel as [confint.cit()] does.
#'
#' @param fit A fit from [cit()].
#' @param R Integer: the number of subsamples.
#' @param fraction Number between 0 and 1: the share of the rows in each.
#' @param progress Logical: whether to show progress.
#' @return A list of class `"cit_stability"`:
#' \describe{
#'   \item{`root_only`}{The share of the final trees that have no split.}
#'   \item{`variables`}{A data frame with a row for each `variable`: the share of the final trees
#'     that `split` on it; the share of the subsamples in which it gave the best `first` split,
#'     whether or not that was kept; and `cut_low`, `cut_median` and `cut_high`, the 10th, 50th and
#'     90th percentiles of its highest cut in those subsamples.
#'     `usual` gives these as text or, for a factor, the commonest group of levels.}
#'   \item{`splits`}{A data frame of the splits behind these: the `subsample`, `node`, `variable`,
#'     `cut` or `levels` that go left, and whether the split is in the `final` tree. With several
#'     arms, `arm` and `versus` name the comparison that chose it.}
#'   \item{`R`, `fraction`}{As given.}
#' }
#' @examples
#' set.seed(1)
#' fit <- cit(Y ~ ., cit_simulate(1000)$data, treatment = "A")
#' cit_stability(fit, R = 50)
#' @export
cit_stability <- function(fit, R = 200, fraction = 0.8, progress = interactive()) {
  fit <- check_verb(check_fit(fit), "cit_stability")
  times <- check_count(R, "R")
  settings <- replicate_settings(fit$settings)
  settings$honest <- 0
  arguments <- list(
    study_with_learners(fit, parent.frame()), settings,
    sort(c(fit$parts$building, fit$parts$validation)), check_level(fraction, "fraction"),
    if (!is_cross_fitted(fit$study, settings)) fit_data(fit)
  )
  label <- if (check_flag(progress, "progress")) "Subsamples"
  found <- replicate_seeded(times, subsample_splits, arguments, label)
  splits <- data.frame(
    subsample = rep(seq_len(times), vapply(found, nrow, 0L)), do.call(rbind, found)
  )
  structure(class = "cit_stability", list(
    root_only = 1 - length(unique(splits$subsample[splits$final])) / times,
    variables = summarise_splits(splits, split_covariates(fit$study), times),
    splits = splits, R = times, fraction = fraction
  ))
}

# The final tree's splits on one subsample, and the root's best split even if it was not kept.
# Returns a data frame, highest split first.
subsample_splits <- function(study, settings, rows, fraction, data) {
  rows <- draw_share(rows, study, fraction)$drawn
  parts <- partition_rows(rows, study, settings, list(share = settings$validation))
  models <- if (is.null(data)) fit_ahead(study, settings, list(rows))
  search <- search_tree(models$study %||% study, settings, parts, models$data %||% data)
  tree <- search$tree
  final <- tree$candidate <= search$candidate
  # A test grows no split that is not significant, so the best of those comes from its rivals.
  if (length(tree$node) == 1 && length(search$rivals$node) > 0) {
    tree <- lapply(search$rivals, `[`, 1)
    final <- FALSE
  }
  at <- which(!is.na(tree$variable) & (final | tree$node == 1))
  at <- at[order(tree$node[at])]
  covariates <- study$covariates[tree$variable[at]]
  categorical <- vapply(covariates, is_categorical, NA)
  levels <- rep(NA_character_, length(at))
  for (i in which(categorical)) {
    left <- covariates[[i]]$levels[levels_going_left(tree, at[i], covariates[[i]])]
    levels[i] <- toString(quote_if_needed(left))
  }
  list2DF(c(
    list(
      node = tree$node[at], variable = as.character(names(covariates)),
      cut = replace(tree$cut[at], categorical, NA), levels = levels, final = final[at]
    ),
    lapply(split_arms(list(study = study), tree), `[`, at)
  ))
}

# One row for each variable, the most used first.
summarise_splits <- function(splits, covariates, times) {
  highest <- splits[!duplicated(splits[c("subsample", "variable")]), ]
  own <- unname(split(highest, factor(highest$variable, names(covariates))))
  cuts <- vapply(own, function(x) {
    stats::quantile(x$cut[is.finite(x$cut)], c(0.1, 0.5, 0.9), names = FALSE, type = 1)
  }, numeric(3))
  usual <- vapply(seq_along(own), function(j) {
    describe_usual_split(covariates[[j]], cuts[, j], own[[j]]$levels)
  }, "")
  table <- data.frame(
    variable = as.character(names(covariates)),
    split = vapply(own, function(x) sum(x$final), 0) / times,
    first = vapply(own, function(x) sum(x$node == 1), 0) / times,
    cut_low = cuts[1, ], cut_median = cuts[2, ], cut_high = cuts[3, ], usual = usual
  )
  data.frame(table[order(-table$split, -table$first), ], row.names = NULL)
}

# Where a variable is usually split, in words. `levels`: the levels that went left, each time that
# it was split.
describe_usual_split <- function(covariate, cuts, levels) {
  if (length(levels) == 0) {
    NA_character_
  } else if (is_categorical(covariate)) {
    counts <- table(factor(levels, unique(levels)))
    paste0("{", names(which.max(counts)), "} in ", as_percent(max(counts) / length(levels)))
  } else if (anyNA(cuts)) {
    "missing or not"
  } else if (is_two_valued(covariate)) {
    "one value or the other"
  } else {
    texts <- texts_of_cuts(cuts, covariate, exact = FALSE)
    paste0(texts[2], " (", texts[1], " to ", texts[3], ")")
  }
}

#' @export
print.cit_stability <- function(x, ...) {
  say(
    "In ", counted(x$R, "subsample"), " of ", as_percent(x$fraction), " of the rows, the final ",
    "tree was the root alone in ", as_percent(x$root_only), "."
  )
  used <- x$variables[x$variables$split + x$variables$first > 0, ]
  if (nrow(used) > 0) {
    writeLines("")
    lead <- paste(
      format(c("variable", used$variable)),
      format(c("in final tree", as_percent(used$split)), justify = "right"),
      format(c("first split", as_percent(used$first)), justify = "right"), "",
      sep = "  "
    )
    usual <- c("median cut (10% to 90%), or usual levels", used$usual)
    for (i in seq_along(lead)) say(usual[i], label = lead[i])
  }
  invisible(x)
}
