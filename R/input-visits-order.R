# Long data: whose each row is, when it starts, and whether the rows make up whole histories.

# Sort the rows by person and time, and check that they follow on from each other. `given`: `id` and
# `time`, from `find_column()`. `options`: the arguments `horizon` and `strategy`, and the
# `outcome_name`. Returns a list. By sorted row: its `position` in the source, its `person`, and its
# `start` and any `stop`, from the person's first row. By person: the `first` and `last` sorted row,
# the `id`, and the `origin` of their time. Also the `units` of time.
order_visits <- function(source, given, options) {
  id <- read_id(given$id, source$kept)
  people <- unique(id)
  person <- match(id, people)
  clock <- read_clock(source, given, options$outcome_name)
  # One row alone needs no place in time, and is dropped later for its missing outcome.
  unplaced <- which(clock$missing & (tabulate(person)[person] > 1 | is.null(clock$stop)))
  refuse_people(id[unplaced], given$id$name, "has a row ", clock$when_missing)

  # Untidy rows give the same people in the same order, however they were shuffled.
  is_tidy <- !is.unsorted(person) && !any(diff(clock$start) < 0 & diff(person) == 0, na.rm = TRUE)
  if (!is_tidy && length(people) < length(id)) {
    people <- people[order(
      if (is.character(people)) nchar(people, "bytes") else people, people,
      method = "radix"
    )]
    person <- match(id, people)
  }
  position <- order(person, clock$start)
  count <- tabulate(person)
  last <- cumsum(count)
  layout <- list(
    position = position, person = person[position], first = last - count + 1L, last = last,
    id = people, id_name = given$id$name, units = clock$units
  )
  layout$origin <- clock$start[position[layout$first]]
  times <- c(clock$start[position], clock$stop[position]) - layout$origin[layout$person]
  known <- !is.na(times)
  times[known] <- tied_times(times[known], c(0, if (is_number(options$horizon)) options$horizon))
  layout$start <- times[seq_along(position)]
  if (!is.null(clock$stop)) layout$stop <- times[-seq_along(position)]
  check_sequence(layout, function(row) clock$show(clock$start[position[row]]))
  warn_of_cut_histories(given$id, source$kept, id)
  layout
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
# and `units`; which rows are `missing`, and what to say `when_missing`; and a function to `show` a
# time.
read_clock <- function(source, given, name) {
  time <- if (!is.null(given$time)) read_time(given$time, source$kept)
  if (!has_intervals(source$y)) {
    return(time %||% abort(
      "argument", "`id` marks several rows for a person, so cit() needs `time`: the column that ",
      "says when each row starts. For a time to an event, Surv(start, stop, status) says that too."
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
  list(
    start = start, stop = as_numbers(y[, 2], name), missing = !stats::complete.cases(y),
    units = attr(source$y, "inputAttributes")$time$units, show = show_time,
    when_missing = paste0(
      "in which ", in_ticks(name), " is missing, as it also is if the row does not stop after it ",
      "starts. Correct that row, or remove it if it has no length."
    )
  )
}

read_time <- function(time, rows) {
  x <- take_rows(as_codes(plain_vector(time$values, time$name)), rows)
  kind <- covariate_kind(x)
  if (!kind %in% c("numeric", "date", "datetime")) {
    abort(
      "time", "The time ", in_ticks(time$name), " is of class ", class(x)[1], ". It must be ",
      "numbers or dates, such as the week of each visit."
    )
  }
  is_dated <- kind != "numeric"
  start <- as_numbers(x, time$name) / if (kind == "datetime") 86400 else 1
  list(
    start = start, missing = is.na(start), units = if (is_dated) "days" else attr(x, "units"),
    show = if (is_dated) function(day) format(.Date(day)) else show_time,
    when_missing = paste0("without ", in_ticks(time$name), ". Fill it in, or remove that row.")
  )
}

has_intervals <- function(y) inherits(y, "Surv") && attr(y, "type") %in% c("counting", "mcounting")

show_time <- function(time) format(time, digits = 7, scientific = FALSE, decimal.mark = ".")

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
    ". Keep one row for each visit. If the ids repeat between sites, make them distinct."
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

# Warn where `subset` takes some of a person's rows and leaves others.
warn_of_cut_histories <- function(id, rows, kept) {
  cut <- if (!is.null(rows)) intersect(id_values(id)[-rows], kept)
  if (length(cut) > 0) {
    warn(
      "visits", "`subset` keeps only some of the rows of ", counted_people(length(cut)),
      ", such as ", name_person(cut[1], id$name), ". Their time runs from the first row kept, and ",
      "choosing rows by what happened later can bias the effects. To choose whole people, use ",
      "what was known at the start."
    )
  }
}

counted_people <- function(count) paste(with_commas(count), if (count == 1) "person" else "people")
