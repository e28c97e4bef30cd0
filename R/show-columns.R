# The columns that predict() and augment() give each row, for any number of arms.

# A column of the frame, for the rows' leaves. Returns a vector; or with several arms, a matrix with
# a column for each contrast.
leaf_values <- function(fit, column, where, contrasts = "reference") {
  values <- lapply(contrast_views(fit, contrasts), function(view) view$frame[[column]][where])
  if (!has_several_arms(fit$study)) {
    return(values[[1]])
  }
  do.call(cbind, stats::setNames(values, contrast_names(fit, contrasts)))
}

# What `augment()` adds. `own`: each row's place in the study. NULL for other data.
added_columns <- function(fit, where, own) {
  study <- fit$study
  views <- contrast_views(fit)
  arms <- vapply(views, function(view) view$contrast[["arm"]] + 1, 0)
  named <- function(name, arms, columns) {
    suffix <- if (has_several_arms(study)) paste0("_", arm_names(study)[arms])
    stats::setNames(columns, paste0(name, suffix))
  }
  effects <- function(name, column) {
    named(name, arms, lapply(views, function(view) view$frame[[column]][where]))
  }
  columns <- c(
    list(.node = node_numbers(fit)[where], .rule = node_rules(fit)$rule[where]),
    effects(".fitted", "yval"), effects(".se.fit", "se"), effects(".caution", "caution")
  )
  if (is.null(own)) {
    return(columns)
  }
  details <- lapply(views, row_details)
  chosen <- if (has_several_arms(study)) seq_len(arm_count(study)) else arms
  held_out <- seq_along(fit$where) %in% reporting_rows(fit)
  c(columns, lapply(c(
    named(".propensity", chosen, lapply(chosen, function(arm) details[[1]]$chances[, arm])),
    list(.weight = details[[1]]$weight), named(".score", arms, lapply(details, `[[`, "score")),
    if (!all(held_out)) list(.held_out = held_out)
  ), `[`, own))
}
