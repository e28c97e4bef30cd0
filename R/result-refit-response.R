# Another outcome in a fit's subgroups.

# The code of `response` and its environment, or NULL. `value` is forced only if the `code` is not
# about the `columns`.
read_response <- function(code, value, columns, env) {
  if (called_name(code) == "~" || !any(free_symbols(code) %in% names(columns))) {
    value <- with_context(value, "argument", "`response` is not a column of `data`")
    if (is.null(value)) {
      return(NULL)
    }
    if (inherits(value, "formula") && length(value) == 2) {
      return(list(expression = value[[2]], env = environment(value)))
    }
    if (!is_string(value)) {
      refuse(value, "response", "a column of `data`, or code such as Surv(time, status)")
    }
    code <- as.name(value)
    open_table(columns, list(list(columns = value)), "data", "`response` names")
  }
  list(expression = code, env = env)
}

# Refuse an outcome that the models already know.
check_new_response <- function(recipe, study) {
  known <- c(
    unlist(lapply(study$covariates, function(covariate) covariate$recipe$columns)),
    unlist(lapply(study$models, `[[`, "variables"))
  )
  is_treatment <- study$treatment$name %in% recipe$columns
  if (is_treatment || (length(recipe$columns) > 0 && all(recipe$columns %in% known))) {
    abort(
      "argument", "`response` is ", in_ticks(term_name(recipe$expression)), ", which ",
      if (is_treatment) "involves the treatment." else paste(
        "the fit adjusts for, so it could show no effect. Fit without it, to use it as a negative",
        "control."
      )
    )
  }
}

# A fit whose blueprint asks for another outcome. `options`: those given for it, or NULL.
with_response <- function(fit, response, options, columns) {
  study <- fit$study
  blueprint <- study$blueprint
  recipe <- code_recipe(response$expression, columns, response$env)
  check_new_response(recipe, study)
  is_timed <- called_name(recipe$expression) == "Surv" ||
    (is.name(recipe$expression) && inherits(columns[[as.character(recipe$expression)]], "Surv"))
  is_followed <- is_timed || !is.null(study[["visits"]])
  if (is_followed && !is_timed && is.null(blueprint$arguments[["time"]])) {
    abort(
      "unsupported", "The fit's rows are timed by its Surv() outcome, so `response` must be one ",
      "too, such as Surv(start, stop, status)."
    )
  }
  old <- blueprint$options
  if (is_followed) options["horizon"] <- list(options$horizon %||% old$horizon)
  if (is_timed) options["measure"] <- list(options$measure %||% old$measure)
  blueprint$options[names(options)] <- options
  if (is_timed) blueprint$options$missing_outcome <- "drop"
  if (!is_followed && old$missing_outcome != "adjust") blueprint$models$censoring <- NULL
  blueprint$outcome <- recipe
  blueprint$codings[c("outcome", "family", "status")] <- NULL
  fit$study$blueprint <- blueprint
  fit$study$follow_up <- NULL
  fit
}

# Where a fit's rows are in a table, or NULL if it is not the one that the fit was given.
rows_if_own <- function(fit, columns, env) {
  study <- fit$study
  own <- tryCatch(find_own_rows(study, columns, env), causalit_error = function(condition) NULL)
  if (!is.null(own) && !is.null(study[["visits"]]) && study$rows$dropped[["subset"]] > 0) {
    abort(
      "unsupported", "The fit's `subset` chose among people's rows, and cannot be applied again. ",
      "Give `data` with only the rows that it chose."
    )
  }
  own
}

# `has_rows_of()`, for a study with another outcome.
has_covariates_of <- function(fit, study) {
  blind <- function(study) {
    replace(study, c("y", "follow_up", "at_risk"), list(0 * study$arm, NULL, NULL))
  }
  has_rows_of(replace(fit, "study", list(blind(fit$study))), blind(study))
}

# The fit's tree with another outcome. `independent` is NULL if the user did not say.
refit_response <- function(fit, data, response, options, independent, env) {
  columns <- as_columns(data, "data")
  own <- rows_if_own(fit, columns, env)
  others <- if (!is.null(own)) {
    list(rows = setdiff(seq_len(attr(columns, "size")), own), reason = "earlier")
  }
  study <- reread_study(with_response(fit, response, options, columns), data, env, others)
  kind <- if (!is.null(own) && !isFALSE(independent)) interval_kind(fit) else "other"
  is_honest <- startsWith(kind, "honest")
  if (kind != "independent" && isTRUE(independent)) {
    independent <- is.null(own) && !has_covariates_of(fit, study)
    if (!independent && !is_honest) note_dependence()
  }
  refit <- list(
    independent = kind == "independent" || isTRUE(independent),
    grown_for = fit[["refit"]]$grown_for %||% fit$study$outcome$name
  )
  parts <- if (is_honest) lapply(fit$parts, function(rows) which(study$rows$kept %in% own[rows]))
  list(study = study, refit = refit, parts = parts)
}

note_dependence <- function() {
  message("These data have rows that chose the tree, so they are not taken as independent.")
}
