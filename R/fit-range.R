# What may be hiding: the limits that hold the effect of every large subgroup that one variable
# defines. The truly smallest effect is one fixed subgroup's, whose own lower limit is no lower than
# the lowest of all. So the plain intervals need no allowance for their number.

least_share_in_range <- 0.2

has_range <- function(fit) {
  is_searched <- is_tested(fit$settings) && is.null(fit[["refit"]]) && fit$study$n_split > 0
  is_searched && treatment_of(fit$study)$has_range
}

# A data frame with a row for each contrast: `range.low`, `range.high`, and any `caution` of the two
# subgroups that give them. A limit is NA if some subgroup has no interval.
effect_range <- function(fit, level, contrasts = "reference") {
  data <- fit_data(fit)
  scores <- fit_scores(fit, data)
  by_contrast(fit, contrasts, function(view) {
    data$contrast <- view$contrast
    ends <- lapply(extreme_subgroups(view, scores, data, level), function(members) {
      if (length(members) == 0) {
        return(list(conf.low = NA_real_, conf.high = NA_real_, caution = NA_character_))
      }
      cell <- replace(rep(2L, length(fit$study$y)), members, 1L)
      effect <- lapply(group_effects(view, as_groups(cell), data = data)$columns, `[`, 1)
      c(wald_limits(view, effect, level), effect["caution"])
    })
    # The whole sample is one of the subgroups.
    overall <- wald_limits(view, view$frame[1, ], level)
    data.frame(
      range.low = min(ends[[1]]$conf.low, ends[[2]]$conf.low, overall$conf.low),
      range.high = max(ends[[1]]$conf.high, ends[[2]]$conf.high, overall$conf.high),
      caution = if (is.na(ends[[1]]$caution)) ends[[2]]$caution else ends[[1]]$caution
    )
  })
}

# The rows of the subgroup whose interval reaches lowest, and of the one that reaches highest.
extreme_subgroups <- function(fit, scores, data, level) {
  rows <- seq_along(fit$study$y)
  means <- scores$arms[, fit$contrast[c("versus", "arm")] + 1L, drop = FALSE]
  terms <- list(
    numerator = if (is_ratio(fit)) means[, 2] else means[, 2] - means[, 1],
    denominator = if (is_ratio(fit)) means[, 1] else scores$population,
    side = match(fit$study$arm, fit$contrast[c("versus", "arm")], nomatch = 0L) - 1L
  )
  rules <- list(
    is_ratio = is_ratio(fit), least_rows = least_share_in_range * length(rows) - 1e-6,
    least_of_side = fit$settings$control$minarm,
    quantile = stats::qnorm((1 + check_level(level)) / 2)
  )
  found <- core_extreme_subgroups(data, rows, terms, rules, fit$settings$control)
  lapply(found, `[[`, "positions")
}

# The range that print() and the plots add to a tree without a split, or NULL.
shown_range <- function(fit, level, contrasts) {
  is_searched <- is.null(fit[["searched_scale"]]) && !is.na(heterogeneity_p(fit))
  if (nrow(fit$frame) == 1 && has_range(fit) && is_searched) {
    multiple <- effect_multiple(fit)
    fit$settings$per <- NULL
    range <- effect_range(fit, level, contrasts)
    ends <- c("range.low", "range.high")
    replace(range, ends, range[ends] * multiple)
  }
}

# The p-value for any heterogeneity, or NA.
heterogeneity_p <- function(fit) fit[["heterogeneity"]]$p.value %||% NA_real_
