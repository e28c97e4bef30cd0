# The status of a `Surv()` outcome. `Surv()` guesses its coding from the values that it happens to
# see, so the status is evaluated apart from the times, and coded once for every table.

#' An environment that has `Surv()` if some code calls it, whether or not survival is attached
#'
#' @inheritParams evaluate_term
#' @noRd
with_survival <- function(expression, env) {
  if (!is.call(expression) || !"Surv" %in% all.names(expression)) {
    return(env)
  }
  need_package("survival", "A Surv() outcome")
  list2env(list(Surv = get0("Surv", env, "function", ifnotfound = survival::Surv)), parent = env)
}

#' Evaluate the outcome
#'
#' @inheritParams read_study
#' @inheritParams evaluate_term
#' @return A list: `y`, and for a time to an event the coding of its `status`. `y` is then a `Surv`
#'   object whose status counts the coding's levels from 0.
#' @noRd
evaluate_outcome <- function(blueprint, data, rows) {
  expression <- blueprint$outcome$expression
  env <- with_survival(expression, blueprint$outcome$env)
  name <- term_name(expression)
  known <- blueprint$codings$status
  parts <- parts_of_call(expression, data, env, rows)
  if (is.null(parts)) {
    y <- evaluate_term(expression, data, env, rows)
    if (!inherits(y, "Surv")) {
      return(list(y = y))
    }
    parts <- parts_of_object(y, name, known)
  }
  status <- known %||% learn_status(parts, name, blueprint$options$event)
  level <- encode_column(parts$status, status, "outcome") - 1
  if (!is.null(status$event)) level <- factor(level, seq_along(status$levels) - 1, status$levels)
  times <- lapply(parts$times, function(x) if (is.null(time_units(x))) unclass(x) else x)
  y <- with_context(
    if (length(times) == 1) {
      survival::Surv(times[[1]], level)
    } else {
      survival::Surv(times[[1]], times[[2]], level)
    },
    "formula", paste("Could not compute", in_ticks(name))
  )
  list(y = y, status = status)
}

#' The arguments of a plain call of `Surv()`, or NULL for any other code
#'
#' @inheritParams evaluate_term
#' @return A list: the `times` and the `status` in `rows`; the status's `name`; any value `labels`;
#'   and `everywhere`, its values in all rows.
#' @noRd
parts_of_call <- function(expression, data, env, rows) {
  code <- if (called_name(expression) == "Surv") {
    tryCatch(as.list(match.call(survival::Surv, expression))[-1], error = function(condition) NULL)
  }
  type <- code$type %||% "right"
  code$type <- NULL
  is_plain <- is.null(code$origin) && list(type) %in% c("right", "counting", "mstate")
  if (length(code) < 2 || !is_plain) {
    return(NULL)
  }
  status <- code[[length(code)]]
  is_factor <- identical(type, "mstate")
  if (is_explicit_factor(status) && length(status) == 2) {
    status <- status[[2]]
    is_factor <- TRUE
  }
  x <- compute_term(status, data, env, rows)
  labels <- if (is_labelled(x)) attr(x, "labels", exact = TRUE)
  x <- as_codes(x)
  if (is_factor && !is.factor(x)) {
    values <- distinct_text(c(x, labels[says_censored(names(labels))]))
    x <- factor(x, values[fixed_order(values)])
  }
  if (is.factor(x) && !nzchar(trim(levels(x)[1])) && levels(x)[1] %in% take_rows(x, rows)) {
    abort(
      "outcome", "The status ", in_ticks(term_name(status)), " has blanks, which may mean ",
      "censored or missing. Make them a first level \"censored\", or set them to NA."
    )
  }
  x <- read_column(x, term_name(status), rows)
  list(
    times = lapply(lapply(code[-length(code)], evaluate_term, data, env, rows), as_codes),
    status = take_rows(x, rows), name = term_name(status), labels = labels, everywhere = x
  )
}

#' The same parts, from a `Surv` object that has already coded its status
#'
#' @param y A `Surv` object.
#' @param name String.
#' @param known List from `learn_status()`, or NULL.
#' @noRd
parts_of_object <- function(y, name, known) {
  type <- sub("^m", "", attr(y, "type"))
  if (!type %in% c("right", "counting")) {
    abort(
      "unsupported", "The outcome ", in_ticks(name), " has ", type, " censoring, but only right ",
      "censoring is supported, as in Surv(time, status)."
    )
  }
  inputs <- attr(y, "inputAttributes")
  columns <- lapply(seq_len(ncol(y)), function(j) unname(unclass(y)[, j]))
  status <- columns[[ncol(y)]]
  labels <- sort(inputs$event$labels)
  if (!is.null(attr(y, "states"))) {
    first <- c(setdiff(inputs$event$levels[1], attr(y, "states")), known$levels, "censored")[1]
    status <- factor(status, 0:length(attr(y, "states")), c(first, attr(y, "states")))
    labels <- NULL
  }
  units <- inputs$time$units
  in_units <- function(time) if (is.null(units)) time else .difftime(time, units)
  list(
    times = lapply(columns[-ncol(y)], in_units), status = status, name = name, everywhere = status,
    labels = if (length(labels) == 2) stats::setNames(0:1, names(labels))
  )
}

#' Learn which values of the status are censored, the event of interest, and competing events
#'
#' @param parts List from `parts_of_call()`.
#' @param outcome String: the outcome's name.
#' @param event The cause of interest, or NULL.
#' @return A coding whose first level is censoring. Each level has one of the `roles` 0, 1 and 2,
#'   and perhaps one of the `labels`. A factor has its `event` by name.
#' @noRd
learn_status <- function(parts, outcome, event) {
  x <- parts$status
  where <- paste("status in", in_ticks(outcome))
  values <- if (is.factor(x)) levels(x) else if (is.logical(x)) c(FALSE, TRUE) else 0:1
  if (is.numeric(x) && 2 %in% parts$everywhere && !0 %in% parts$everywhere) values <- 1:2
  if (is.character(x) || !all(distinct_text(x) %in% values)) {
    abort(
      "outcome", "The ", where, " must be 0 and 1, 1 and 2, or logical. For competing events, ",
      "make it a factor whose first level is censoring, and name the cause with `event`."
    )
  }
  labels <- as.character(names(parts$labels))[match(values, parts$labels)]
  status <- list(name = parts$name, levels = as.character(values), labels = labels, roles = 0:1)
  if (!is.factor(x) && !is.null(event)) {
    abort(
      "argument", "`event` names one of several causes, but the ", where, " is not a factor. ",
      "Leave `event` out, or write Surv(time, factor(status))."
    )
  }
  check_status_order(status, x, where)
  if (is.factor(x)) {
    causes <- status$levels[-1]
    if (is.null(event) && length(causes) > 1) {
      abort(
        "argument", "The outcome ", in_ticks(outcome), " has competing events: ",
        listing(shown_values(status)[-1]), ". Name the cause of interest with `event`."
      )
    }
    event <- event %||% causes
    position <- if (is.atomic(event) && length(event) == 1) {
      stats::na.omit(c(match_labels(event, causes), match(event, labels[-1])))
    }
    if (length(position) == 0) {
      refuse(event, "event", paste0(
        "one of the causes ", toString(shown_values(status)[-1]), " (the status's first level is ",
        "censoring)"
      ))
    }
    status$roles <- c(0L, 1L + (seq_along(causes) != position[1]))
    status$event <- causes[position[1]]
  }
  warn_of_status(status, level_numbers(x, status), unclass(parts$times[[length(parts$times)]]))
  status
}
