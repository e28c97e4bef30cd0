# Which rows of the data are used.

# Choose the rows, and evaluate the variables in them. Returns a list. `y`, `treatment`, `weights`
# and the named `values` are in the rows `kept`, which is NULL if they are all. `columns` are the
# plain columns, `status` is the coding of any status, and `rows` is the study's record.
read_rows <- function(blueprint, plans, defaults, data, given) {
  variables <- c(blueprint$terms, extra_variables(plans))
  columns <- plain_columns(data, unlist(lapply(c(list(blueprint$outcome), variables), function(x) {
    all.vars(x$expression)
  })))
  size <- attr(data, "size")
  chosen <- if (is.null(given$subset)) seq_len(size) else row_numbers(given$subset, size, "subset")
  if (length(chosen) == 0) abort("rows", "`subset` leaves no rows.")
  outside <- size - length(if (is.null(given$subset)) chosen else unique(chosen))
  weights <- if (!is.null(given$weights)) weight_values(given$weights)
  weightless <- which(weights[chosen] == 0)
  if (length(weightless) == length(chosen)) refuse_weightless(given)
  # Long data lose whole people, not rows.
  is_long <- !is.null(given$id %||% given$time %||% given$origin %||% blueprint$options$strategy)
  if (is_long) weightless <- NULL
  read <- c(list(given$treatment$values, given$id$values), columns)
  empty <- setdiff(empty_rows(read, chosen), weightless)
  skipped <- c(weightless, empty)
  if (length(skipped) == length(chosen)) abort("rows", "No rows are left: all of them are empty.")
  rows <- if (length(given$subset) + length(skipped) > 0) without(chosen, skipped)

  names <- c(term_name(blueprint$outcome$expression), given$treatment$name)
  treatment <- plain_vector(given$treatment$values, names[2])
  check_response_class(treatment, names[2], "treatment")
  source <- c(evaluate_outcome(blueprint, columns, rows), list(
    treatment = take_rows(read_column(treatment, names[2], rows), rows),
    weights = if (!is.null(weights)) take_rows(weights, rows), columns = columns, kept = rows,
    n_terms = length(blueprint$terms)
  ))
  required <- c(blueprint$options$missing_outcome != "adjust", TRUE)
  needed <- without(rows %||% chosen, incomplete_rows(source[c("y", "treatment")][required]))
  if (all(length(columns) > 100, !is_long, is.null(given$na.action))) {
    check_size_early(blueprint, plans, defaults, source, needed)
  }
  source$values <- lapply(variables, function(variable) {
    evaluate_term(variable$expression, columns, variable$env, rows, needed)
  })
  if (is_long || has_intervals(source$y)) {
    source <- first_visits(
      source, given, c(blueprint$options, outcome_name = names[1]),
      list(data = data, outcome = blueprint$outcome)
    )
    chosen <- source$kept %||% chosen
    weightless <- which(source$weights == 0)
    if (length(weightless) > 0) source <- cut_source(source, seq_along(chosen)[-weightless])
    if (!is.null(source$visits) && !inherits(source$y, "Surv")) required[1] <- FALSE
  }
  # Rows that were trimmed, or that an earlier fit did not use.
  excluded <- (source$kept %||% chosen) %in% given$excluded$rows
  if (any(excluded)) source <- cut_source(source, which(!excluded))
  warn_of_selective_loss(source, names[1])
  source <- drop_incomplete(source, stats::setNames(required, names), given$na.action)

  dropped <- c(
    subset = outside, source$rows$dropped, weights = if (!is.null(weights)) length(weightless),
    source$visits$dropped
  )
  dropped[given$excluded$reason] <- sum(excluded)
  dropped[["response"]] <- dropped[["response"]] + length(empty)
  kept <- source$kept %||% chosen
  # Positions are among the rows of `subset`, which is where na.exclude() pads.
  left_out <- if (length(kept) < length(chosen)) which(!chosen %in% kept)
  source$rows <- list(
    kept = kept, dropped = dropped,
    na.action = if (length(left_out) > 0) structure(left_out, class = source$rows$style),
    missing_outcomes = source$rows$missing_outcomes, names = attr(data, "row_names")[kept],
    left_out = if (identical(source$rows$style, "exclude")) chosen[left_out]
  )
  source
}

refuse_weightless <- function(given) {
  abort("weights", if (is.null(given[["survey"]])) {
    "`weights` are 0 in every row used."
  } else {
    "`subset` leaves no rows of the design's domain."
  })
}

# The positions among some `rows` of those that are missing or blank in every column.
empty_rows <- function(columns, rows) {
  positions <- seq_along(rows)
  for (x in columns) {
    if (!is.atomic(x) || is.null(x)) next
    is_text <- is.character(x) || is.factor(x)
    if (!is_text && !anyNA(unclass(x))) {
      return(integer())
    }
    x <- take_rows(x, rows[positions])
    values <- if (is_text) Filter(validEnc, distinct_text(x))
    absent <- rowSums(!is.na(as.matrix(unclass(x)))) == 0
    if (is_text) absent <- absent | x %in% values[is_blank(as.character(values))]
    positions <- positions[absent]
    if (length(positions) == 0) break
  }
  positions
}

# Warn where the rows that will be dropped for want of a time are mostly events, or mostly not.
warn_of_selective_loss <- function(source, name) {
  y <- if (inherits(source$y, "Surv")) unclass(source$y)
  if (!anyNA(y)) {
    return(invisible())
  }
  y <- y[!is.na(y[, 2]) & !is.na(source$treatment), , drop = FALSE]
  lost <- is.na(y[, 1])
  groups <- list("with an event" = y[, 2] != 0, "that are censored" = y[, 2] == 0)
  for (kind in names(groups)) {
    has <- groups[[kind]]
    # Surv() gives no start to a row that stops when it starts, so such an event is no accident.
    is_entry <- !is.null(source$visits) && kind == "with an event"
    if (any(lost & has) && (is_entry || all(lost[has]) || excess_chance(has, lost) < 0.001)) {
      return(warn(
        "rows", "The time in ", in_ticks(name), " is missing in ", with_commas(sum(lost & has)),
        " of the ", counted(sum(has), "row"), " ", kind, ", and in ", with_commas(sum(lost & !has)),
        " of the other ", with_commas(sum(!has)), ". They are dropped, which biases the risks. ",
        "Give each the time of the event, or else the time last seen.",
        if (is_entry) {
          " If rows stop when they start, Surv(start, stop, status) in `formula` keeps them."
        }
      ))
    }
  }
}

# Drop the rows that lack the treatment or the outcome, and those that `na.action` drops.
# `required`: whether a row needs the outcome, and the treatment, by name. Returns `source`, whose
# `rows` count what was `dropped` and the `missing_outcomes` among that.
drop_incomplete <- function(source, required, na_action) {
  frame <- c(stats::setNames(source[c("y", "treatment")], names(required)), source$values)
  action <- apply_na_action(frame, c(required, rep(TRUE, length(source$values))), na_action)
  lacking <- function(frame) incomplete_rows(frame[1:2][required])
  # Values that `na.action` filled in or blanked count only in the rows that it kept.
  unusable <- c(
    setdiff(lacking(action$frame), action$omitted), intersect(lacking(frame), action$omitted)
  )
  omitted <- union(unusable, action$omitted)
  size <- length(source$treatment)
  if (length(omitted) == size) {
    cause <- paste(in_ticks(names(which(required))), collapse = " or ")
    if (length(unusable) < size) cause <- "some variable"
    abort("rows", "No rows are left: each lacks a value of ", cause, ".")
  }
  source$rows <- list(
    dropped = c(response = length(unusable), covariates = length(omitted) - length(unusable)),
    missing_outcomes = sum(!is.na(source$treatment[unusable])), style = action$style
  )
  source[c("y", "treatment", "values")] <- c(action$frame[1:2], list(action$frame[-(1:2)]))
  if (length(omitted) > 0) cut_source(source, seq_len(size)[-omitted]) else source
}
