#' @rdname tidy.cit
#' @method augment cit
#' @export
augment.cit <- function(x, data = NULL, newdata = NULL, ..., labels = FALSE) {
  fit <- with_labels(check_fit(x, "x"), labels)
  warn_of_slips(...names(), "augment", c("newdata", "labels"))
  env <- parent.frame()
  if (!is.null(newdata)) data <- newdata
  if (is.null(data)) {
    data <- study_frame(fit$study)
    where <- fit$where
    own <- seq_along(where)
  } else {
    where <- find_leaves(fit, data, env)
    own <- if (is.null(newdata)) own_rows(fit$study, data, env)
  }
  if (!is.data.frame(data)) data <- as.data.frame(data, optional = TRUE)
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

# A study's columns in the user's terms, with the data's row numbers as row names.
study_frame <- function(study) {
  decode <- function(values, levels) {
    is_coded <- is.null(levels) || identical(levels, c("0", "1"))
    if (is_coded) values else factor(levels[values + 1], levels)
  }
  follow_up <- study[["follow_up"]]
  columns <- c(
    if (is.null(follow_up)) {
      stats::setNames(list(decode(study$y, study$outcome$levels)), study$outcome$name)
    } else {
      list(.time = follow_up$time, .status = follow_up$status, .outcome = study$y)
    },
    stats::setNames(list(decode(study$arm, study$treatment$levels)), study$treatment$name),
    lapply(study$covariates, decode_covariate),
    list(.sampling_weight = study[["weights"]], .cluster = study[["cluster"]]),
    if (!is.null(study$visits)) stats::setNames(list(study$visits$id), study$visits$id_name)
  )
  frame <- list2DF(Filter(length, columns))
  if (!anyDuplicated(study$rows$kept)) rownames(frame) <- study$rows$kept
  frame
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
