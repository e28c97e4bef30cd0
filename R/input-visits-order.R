# Long data: whose each row is, when it starts, and whether the rows make up whole histories.

# Sort the rows by person and time, and check that they follow on from each other. `given`: `id`,
# `time` and `origin`. `options`: the arguments `horizon` and `strategy`, and the `outcome_name`.
# Returns a list. By sorted row: its `position` in the source, its `person`, and its `start` and any
# `stop`, from the person's origin. By person: the `first` and `last` sorted row, the `id`, and the
# `origin` of their time. Also the `kind` and `units` of time, and counts of the rows `unused`.
order_visits <- function(source, given, options) {
  id <- read_id(given$id, source$kept)
  people <- unique(id)
  person <- match(id, people)
  clock <- read_clock(source, given, options$outcome_name)

  # Untidy rows give the same people in the same order, however they were shuffled.
  is_tidy <- !is.unsorted(person) && !any(diff(clock$start) < 0 & diff(person) == 0, na.rm = TRUE)
  if (!is_tidy && length(people) < length(id)) {
    people <- people[order(
      if (is.character(people)) nchar(people, "bytes") else people, people,
      method = "radix"
    )]
    person <- match(id, people)
  }
  position <- order(person, clock$start, clock$stop %||% person)
  layout <- with_bounds(list(
    position = position, person = person[position], start = clock$start[position],
    stop = clock$stop[position], id = people, id_name = given$id$name, units = clock$units,
    kind = clock$kind, has_origin = is_set_origin(given$origin)
  ))
  empty <- empty_visits(source, layout)
  if (any(empty)) layout <- keep_visits(layout, !empty)
  layout$unused <- c(empty = sum(empty), earlier = 0)
  # One row alone needs no place in time, and is dropped later for its missing outcome.
  is_alone <- (layout$first == layout$last)[layout$person] & !is.null(clock$stop)
  unplaced <- which(clock$missing[layout$position] & !is_alone)
  refuse_people(people[layout$person[unplaced]], given$id$name, "has a row ", clock$when_missing)

  layout$origin <- read_origins(given$origin, clock, source$kept, layout)
  layout <- from_origins(layout, options$horizon, clock$day_units)
  if (layout$has_origin) layout <- cut_at_origin(layout, source$y)
  check_sequence(layout, function(row) clock$show(clock$start[layout$position[row]]))
  layout
}

with_bounds <- function(layout) {
  count <- tabulate(layout$person)
  layout$last <- cumsum(count)
  layout$first <- layout$last - count + 1L
  layout
}

# Some of a layout's sorted rows, and the people who have any.
keep_visits <- function(layout, rows) {
  for (name in c("position", "person", "start", "stop")) layout[[name]] <- layout[[name]][rows]
  people <- unique(layout$person)
  layout$person <- match(layout$person, people)
  for (name in c("id", "origin")) layout[[name]] <- layout[[name]][people]
  with_bounds(layout)
}

# Count the times from each person's origin. `units`: those in which a change of clocks would show.
from_origins <- function(layout, horizon, units) {
  rows <- seq_along(layout$person)
  times <- c(layout$start, layout$stop) - layout$origin[layout$person]
  steady <- without_clock_changes(times, units)
  if (identical(diff(steady[rows]) == 0, diff(times[rows]) == 0)) times <- steady
  known <- !is.na(times)
  times[known] <- tied_times(times[known], c(0, if (is_number(horizon)) horizon))
  layout$start <- times[rows]
  if (!is.null(layout$stop)) layout$stop <- times[-rows]
  layout
}

# The sorted rows that say nothing, as wide data leave when they are made long: those with neither
# time nor outcome, those of no length, and those after the end of follow-up.
empty_visits <- function(source, layout) {
  y <- as.matrix(unclass(source$y))[layout$position, , drop = FALSE]
  value <- y[, ncol(y)]
  is_later <- replace(!logical(nrow(y)), layout$first, FALSE)
  empty <- is.na(layout$start) & is.na(value)
  if (!inherits(source$y, "Surv")) {
    return(empty & is_later)
  }
  untreated <- is.na(source$treatment)[layout$position]
  if (is.null(layout$stop)) {
    is_over <- is.na(layout$start) | layout$start > y[, 1] | is.na(value)
    return(is_later & (empty | (untreated & is_over %in% TRUE)))
  }
  is_event <- value != 0 & !is.na(value)
  before <- cumsum(is_event) - is_event
  is_over <- before > before[layout$first][layout$person]
  # If nobody ends with a status of 0, a missing one may be how censoring was written.
  is_silent <- is.na(value) & (untreated | is_over | any(value[layout$last] == 0, na.rm = TRUE))
  says <- !is_later | !(empty | is_silent | (is_over & untreated))
  empty <- seq_along(says) > last_marked(says, layout)[layout$person]
  instant <- (layout$start == layout$stop & value == 0) %in% TRUE
  has_length <- tabulate(layout$person[!empty & !instant], length(layout$first)) > 0
  empty | (instant & (is_later | has_length[layout$person]))
}

# Each row's identifier, as plain numbers, text or a factor.
id_values <- function(id, rows = NULL) {
  x <- id$values
  # As doubles, long identifiers would merge.
  if (inherits(x, "integer64") && requireNamespace("bit64", quietly = TRUE)) x <- as.character(x)
  x <- take_rows(as_codes(plain_vector(x, id$name)), rows)
  if (!is.atomic(x) || !is.null(dim(x))) {
    abort("id", "The id ", in_ticks(id$name), " is of class ", class(x)[1], ", not one column.")
  }
  if (is.character(x) || is.factor(x)) suppressWarnings(plain_text(x, id$name)) else as.vector(x)
}

read_id <- function(id, rows) {
  x <- id_values(id, rows)
  subject <- paste("The id", in_ticks(id$name))
  if (anyNA(x)) {
    row <- which(is.na(x))[1]
    neighbour <- if (row > 1) x[row - 1] else x[!is.na(x)][1]
    abort(
      "id", subject, " is missing or blank in ", counted(sum(is.na(x)), "row"), ", first in row ",
      with_commas(c(rows[row], row)[1]), " of `data`",
      if (!is.na(neighbour)) paste(", next to", name_person(neighbour, id$name)),
      ". Fill it in, or leave those rows out."
    )
  }
  if (is.character(x) || is.factor(x)) {
    labels <- distinct_text(x)
    key <- spelling_key(labels)
    if (anyDuplicated(key)) {
      warn(
        "text", subject, " has values that differ only in case or spaces, and are taken as ",
        "different people: ", listing(in_quotes(labels[key == key[anyDuplicated(key)]])), "."
      )
    }
  }
  x
}

# When each row starts and, for `Surv(start, stop, status)`, stops. Returns a list: `start`, `stop`
# and `units`; their `kind`, and the `divisor` of its numbers; the `day_units` of those; which rows
# are `missing`, and what to say `when_missing`; and a function to `show` a time.
read_clock <- function(source, given, name) {
  time <- if (!is.null(given$time)) read_time(given$time, source$kept)
  if (!has_intervals(source$y)) {
    return(time %||% abort(
      "argument", "`id` marks several rows for a person, so cit() needs `time`: the column that ",
      "says when each row starts. For a time to an event, Surv(start, stop, status) says that ",
      "too. If the rows are different endpoints, choose one with `subset` instead."
    ))
  }
  y <- unclass(source$y)
  start <- as_numbers(y[, 1], name)
  if (!is.null(time) && !isTRUE(all(time$start == start, na.rm = TRUE))) {
    abort(
      "argument", "`time` differs from the start in ", in_ticks(name), ", which already says when ",
      "each row starts. Leave `time` out."
    )
  }
  kind <- attr(source$y, "clock") %||% "numeric"
  units <- attr(source$y, "inputAttributes")$time$units
  list(
    start = start, stop = as_numbers(y[, 2], name), missing = !stats::complete.cases(y),
    kind = kind, divisor = 1, units = units, day_units = if (kind == "datetime") "secs" else units,
    show = if (kind == "date") show_day else show_time,
    when_missing = paste0(
      "in which ", in_ticks(name), " is missing, as it also is if the row stops before it ",
      "starts. Correct that row: removing it would lose its event, or the time without one."
    )
  )
}

has_intervals <- function(y) inherits(y, "Surv") && attr(y, "type") %in% c("counting", "mcounting")

# Refuse repeated visits, overlaps and gaps.
check_sequence <- function(layout, when) {
  later <- later_rows(layout)
  start <- layout$start[later]
  refuse_rows <- function(faulty, before, after) {
    rows <- later[faulty]
    refuse_people(layout$id[layout$person[rows]], layout$id_name, before, when(rows[1]), after)
  }
  refuse_rows(
    start == layout$start[later - 1L], "has more than one row that starts at ",
    paste0(
      ". Keep one row for each visit: if there are several endpoints or tests, choose one with ",
      "`subset`. If the ids repeat between sites, make them distinct."
    )
  )
  if (is.null(layout$stop)) {
    return(invisible())
  }
  refuse_rows(
    start < layout$stop[later - 1L], "has rows that overlap: the one that starts at ",
    " does so before the last one stops. Each must start where the last one stopped."
  )
  refuse_rows(
    start > layout$stop[later - 1L], "has a gap before the row that starts at ",
    paste0(
      ". An event in a gap would be missed. Extend the earlier row if the person was still ",
      "followed, or else leave out the later rows."
    )
  )
}

# The sorted rows that are not a person's first.
later_rows <- function(layout) seq_along(layout$person)[-layout$first]

# Stop if any people have a fault, and name the first. `ids`: their identifiers, perhaps repeated.
# `...`: what the first has, and what to do. They are evaluated only if there is one.
refuse_people <- function(ids, id_name, ...) {
  if (length(ids) > 0) {
    others <- length(unique(ids)) - 1
    abort(
      "visits", sub("^t", "T", name_person(ids[1], id_name)), " ", ...,
      if (others > 0) paste0(" The same goes for ", counted(others, "other"), ".")
    )
  }
}

name_person <- function(id, id_name) {
  shown <- if (is.numeric(id)) format(id, digits = 15, scientific = FALSE) else in_quotes(id)
  paste("the person with", in_ticks(id_name), "=", shown)
}

counted_people <- function(count) paste(with_commas(count), if (count == 1) "person" else "people")
