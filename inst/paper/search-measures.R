# How the intervals that allow for the search are judged. Coverage is over the leaves without a
# caution, in the trees that split. The folds are drawn once.

#' @param design List from `search_design()`.
fit_design <- function(design) {
  options <- utils::modifyList(list(nuisance = "crossfit", selection = "test"), design$options)
  if (options$nuisance == "crossfit") options$repeats <- 1
  drawn <- list2env(list(data = draw_data(design)))
  fit <- do.call(causalit::cit, c(list(design$formula, quote(data), "A"), options), envir = drawn)
  if (is.null(design$nsplit)) {
    return(fit)
  }
  suppressMessages(causalit::prune(fit, nsplit = design$nsplit))
}

#' The true effects behind the rows of a table
#'
#' @param table Data frame from `subgroups()`.
#' @param fit A `"cit"` object.
#' @param population List from `draw_rows()`.
true_effects <- function(table, fit, population) {
  weight <- if (fit$settings$estimand == "ATT") population$chances[, 2] else 1
  sums <- rowsum(weight * cbind(1, population$means), stats::predict(fit, population$x, "node"))
  mean_under <- function(arm) {
    (sums / sums[, 1])[cbind(match(table$node, rownames(sums)), as.integer(arm) + 2)]
  }
  compare <- if (fit$settings$scale == "ratio") `/` else `-`
  several <- "versus" %in% names(table)
  compare(mean_under(if (several) table$arm else 1), mean_under(if (several) table$versus else 0))
}

#' One row for each interval of a tree that split
#'
#' @inheritParams fit_design
#' @inheritParams true_effects
run_search <- function(design, population) {
  fit <- fit_design(design)
  leaves <- sum(fit$frame$var == "<leaf>")
  if (leaves == 1 || !(is.null(design$leaves) || leaves %in% design$leaves)) {
    return(NULL)
  }
  at <- function(...) causalit::subgroups(fit, ..., contrasts = "pairwise")
  adjusted <- at()
  plain <- at(adjust = FALSE)
  truth <- true_effects(adjusted, fit, population)
  on_scale <- if (fit$settings$scale == "ratio") log else identity
  width <- function(table) on_scale(table$conf.high) - on_scale(table$conf.low)
  data.frame(
    first = seq_along(truth) == 1, leaves = leaves, cautioned = !is.na(adjusted$caution),
    plain = covers(plain, truth), adjusted = covers(adjusted, truth),
    adjusted_80 = covers(at(0.8), truth), adjusted_99 = covers(at(0.99), truth),
    width = width(adjusted) / width(plain), together = all(covers(at(simultaneous = TRUE), truth))
  )
}

#' @param name String: one of the designs.
#' @inheritParams fit_design
measure_design <- function(name, design) {
  set.seed(1)
  found <- run_cell(paste("search", name), design$runs, run_search, design, draw_rows(design, 4e4))
  kept <- found[!found$cautioned, ]
  # The leaves of one tree tend to miss together.
  misses <- rowsum(kept$adjusted - mean(kept$adjusted), cumsum(found$first)[!found$cautioned])
  data.frame(design = name, rows = design$size, runs = design$runs, trees = sum(found$first), t(
    signif(digits = 3, c(
      leaves = mean(found$leaves[found$first]), cautioned = mean(found$cautioned),
      colMeans(kept[c("plain", "adjusted", "adjusted_80", "adjusted_99", "width")]),
      together = mean(found$together[found$first], na.rm = TRUE),
      adjusted_se = sqrt(sum(misses^2)) / nrow(kept)
    ))
  ))
}
