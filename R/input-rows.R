# Which rows of the data are used.

#' Row numbers from a logical or numeric index
#'
#' @param index A logical vector, in which NA counts as FALSE, or row numbers, or negative ones.
#' @param size Integer: the rows of the data.
#' @param name String: the argument's name.
#' @noRd
row_numbers <- function(index, size, name) {
  if (is.logical(index) && length(index) == size) {
    return(which(unname(index)))
  }
  valid <- is.numeric(index) && !anyNA(index) && all(index == round(index) & abs(index) <= size) &&
    (all(index > 0) || all(index < 0))
  if (!valid) {
    refuse(index, name, paste0(
      "row numbers from 1 to ", with_commas(size), ", or a logical vector of that length"
    ))
  }
  seq_len(size)[index]
}

#' Choose the rows, and evaluate the variables in them
#'
#' @param terms List from `study_terms()`.
#' @param extra List of the models' other variables, each a list of an `expression` and its `env`.
#' @param data List from `as_columns()`.
#' @param given List: `treatment`, `weights` and `cluster`, from `find_column()`; `subset`; and
#'   `na.action`.
#' @param keep_unknown Logical: whether rows without the outcome stay.
#' @return A list. `y`, `treatment`, `weights` and the named `values` are in the rows `kept`, which
#'   is NULL if they are all. `columns` are the plain columns, and `rows` is the study's record.
#' @noRd
read_rows <- function(terms, extra, data, given, keep_unknown) {
  expressions <- c(terms$covariates, lapply(extra, `[[`, "expression"))
  environments <- c(terms$environments, lapply(extra, `[[`, "env"))
  columns <- plain_columns(data, unlist(lapply(c(terms$outcome, expressions), all.vars)))
  size <- attr(data, "size")
  chosen <- if (is.null(given$subset)) seq_len(size) else row_numbers(given$subset, size, "subset")
  if (length(chosen) == 0) abort("rows", "`subset` leaves no rows.")
  weights <- if (!is.null(given$weights)) weight_values(given$weights)
  weightless <- if (!is.null(weights)) which(weights[chosen] == 0)
  if (length(weightless) == length(chosen)) abort("weights", "`weights` are 0 in every row used.")
  candidates <- without(chosen, weightless)
  rows <- if (!is.null(given$subset) || length(weightless) > 0) candidates

  name <- given$treatment$name
  treatment <- read_column(check_treatment_class(given$treatment), name, rows)
  responses <- list(evaluate_outcome(terms$outcome, columns, terms$env, rows))
  responses[[2]] <- take_rows(treatment, rows)
  names(responses) <- c(term_name(terms$outcome), name)
  required <- c(!keep_unknown, TRUE)
  lacking <- incomplete_rows(responses[required])
  needed <- without(candidates, lacking)
  values <- Map(evaluate_term, expressions, list(columns), environments, list(rows), list(needed))

  frame <- c(responses, values)
  action <- apply_na_action(frame, c(required, rep(TRUE, length(values))), given$na.action)
  unusable <- incomplete_rows(action$frame[1:2][required])
  if (length(action$omitted) > 0) {
    # Values that `na.action` filled in or blanked count only in the rows that it kept.
    unusable <- union(setdiff(unusable, action$omitted), intersect(lacking, action$omitted))
  }
  omitted <- merged(unusable, action$omitted)
  if (length(omitted) == length(candidates)) {
    cause <- paste(in_ticks(names(responses)[required]), collapse = " or ")
    if (length(unusable) < length(candidates)) cause <- "some variable"
    abort("rows", "No rows are left: each lacks a value of ", cause, ".")
  }
  frame <- action$frame
  if (length(omitted) > 0) frame <- lapply(frame, take_rows, seq_along(candidates)[-omitted])
  # Positions are among the rows of `subset`, which is where na.exclude() pads.
  positions <- merged(weightless, without(seq_along(chosen), weightless)[omitted])
  record <- list(
    kept = without(candidates, omitted),
    dropped = c(
      subset = size - length(if (is.null(given$subset)) chosen else unique(chosen)),
      response = length(unusable), covariates = length(omitted) - length(unusable),
      weights = if (!is.null(weights)) length(weightless)
    ),
    na.action = if (length(positions) > 0) structure(positions, class = action$style),
    missing_outcomes = sum(!is.na(take_rows(responses[[2]], unusable)))
  )
  kept <- if (!is.null(rows) || length(omitted) > 0) record$kept
  list(
    y = frame[[1]], treatment = frame[[2]], values = frame[-(1:2)],
    weights = if (!is.null(weights)) take_rows(weights, kept),
    columns = columns, kept = kept, rows = record
  )
}

#' @param x A vector.
#' @param positions Integer vector, perhaps empty.
#' @noRd
without <- function(x, positions) if (length(positions) > 0) x[-positions] else x

#' @param a,b Integer vectors, of which `b` is sorted.
#' @noRd
merged <- function(a, b) if (length(a) == 0) as.integer(b) else sort(union(a, b))

#' @param columns List of plain columns.
#' @noRd
incomplete_rows <- function(columns) {
  columns <- Filter(function(x) anyNA(unclass(x)), columns)
  if (length(columns) == 0) integer() else which(has_missing(columns))
}
