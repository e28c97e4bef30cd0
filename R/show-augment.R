#' @rdname tidy.cit
#' @method augment cit
#' @export
augment.cit <- function(x, data = NULL, newdata = NULL, ..., labels = FALSE) {
  fit <- with_labels(check_fit(x, "x"), labels)
  warn_of_slips(...names(), "augment", c("newdata", "labels"))
  env <- parent.frame()
  if (is.null(newdata %||% data)) {
    data <- study_frame(fit$study)
    where <- fit$where
    own <- seq_along(where)
  } else {
    rows <- augmented_rows(fit, data, newdata, env)
    data <- rows$frame
    where <- find_leaves(fit, data, env)[rows$deciding]
    own <- rows$own
  }
  added <- added_columns(fit, where, own)
  for (name in names(added)) data[[name]] <- added[[name]]
  data
}

# Each row's place in a study, if the data are those that it was read from. Returns integer vector,
# with NA for the rows left out; or NULL for other data.
own_rows <- function(study, data, env) {
  data <- as_columns(data, "data")
  kept <- study$rows$kept
  size <- attr(data, "size")
  if (size == length(unique(kept)) + sum(study$rows$dropped)) {
    here <- table_keys(study, data, env, kept)
    if (length(here) > 0 && all(mapply(are_near, here, row_keys(study)[names(here)]))) {
      match(seq_len(size), kept)
    }
  }
}

# What `augment()` adds. `own`: each row's place in the study. NULL for other data.
added_columns <- function(fit, where, own) {
  study <- fit$study
  views <- contrast_views(fit)
  arms <- vapply(views, function(view) view$contrast[["arm"]] + 1, 0)
  named <- function(name, arms, columns) {
    suffix <- if (length(views) > 1) paste0("_", arm_names(study)[arms])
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
  chosen <- if (length(views) > 1) seq_len(arm_count(study)) else arms
  held_out <- seq_along(fit$where) %in% reporting_rows(fit)
  c(columns, lapply(c(
    named(".propensity", chosen, lapply(chosen, function(arm) details[[1]]$chances[, arm])),
    list(.weight = details[[1]]$weight), named(".score", arms, lapply(details, `[[`, "score")),
    if (!all(held_out)) list(.held_out = held_out)
  ), `[`, own))
}

# A study's columns in the user's terms, with the data's row numbers as row names.
study_frame <- function(study) {
  outcome <- outcome_of(study)
  columns <- c(
    outcome$columns(study),
    stats::setNames(
      list(response_values(study$treatment, treatment_values(study))), study$treatment$name
    ),
    instrument_column(study),
    lapply(study$covariates, decode_covariate),
    list(.sampling_weight = study[["weights"]], .cluster = study[["cluster"]]),
    outcome$identifiers(study)
  )
  frame <- list2DF(Filter(length, columns))
  if (!anyDuplicated(study$rows$kept)) rownames(frame) <- study$rows$kept
  frame
}

# The table that `augment()` adds to, as a list: the data `frame`; for each of its rows the one that
# is `deciding`, such as the person's first; and, if these are the fit's `own` data, each row's
# place in the fit.
augmented_rows <- function(fit, data, newdata, env) {
  study <- fit$study
  given <- newdata %||% data
  columns <- as_columns(given, if (is.null(newdata)) "data" else "newdata")
  deciding <- outcome_of(study)$deciding_rows(study, columns, env)
  deciding <- deciding %||% seq_len(attr(columns, "size"))
  if (is_survey_design(given)) given <- survey_table(given)
  list(
    frame = if (is.data.frame(given)) given else as.data.frame(given, optional = TRUE),
    deciding = deciding, own = if (is.null(newdata)) own_rows(study, given, env)
  )
}
