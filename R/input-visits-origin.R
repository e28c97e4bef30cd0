# Where time starts in long data: at `origin`, or else at each person's first row.

# Work out what `origin` refers to. Returns as `find_column()`, but `values` may be a single time,
# or "first".
find_origin <- function(expression, value, data, env, name) {
  if (!is.null(expression) && !(is.name(expression) && term_name(expression) %in% names(data))) {
    held <- evaluate_argument(expression, value, data, env, name)
    if (inherits(held, "POSIXlt")) held <- as.POSIXct(held)
    if (is_string(held) && !held %in% names(data)) held <- as_times(held, name)
    is_first <- identical(held, "first") && !"first" %in% names(data)
    if (is_first || (is.atomic(held) && length(held) == 1 && !is.character(held))) {
      if (is.na(held)) refuse(held, name, "a time, a column of times, or \"first\"")
      return(list(name = format(held), values = held, recipe = list(expression = held)))
    }
  }
  find_column(expression, value, data, env, name)
}

is_set_origin <- function(origin) !is.null(origin) && !identical(origin$values, "first")

# Each person's origin, on the clock of their rows. It is NA for someone who has none.
read_origins <- function(origin, clock, rows, layout) {
  if (!is_set_origin(origin)) {
    return(layout$start[layout$first])
  }
  x <- as_codes(plain_vector(origin$values, origin$name))
  x <- as_times(if (length(x) > 1) take_rows(x, rows) else x, origin$name)
  kind <- covariate_kind(x)
  if (!identical(kind, clock$kind)) {
    kinds <- c(numeric = "numbers", date = "dates", datetime = "date-times")
    abort(
      "time", "`origin` is of class ", class(x)[1], ", but the rows' times are ",
      kinds[[clock$kind]], ". Give it on their scale.", time_advice(x)
    )
  }
  if (inherits(x, "difftime") && !is.null(clock$units)) units(x) <- clock$units
  x <- as_numbers(x, origin$name) / clock$divisor
  if (length(x) == 1) {
    return(rep(x, length(layout$first)))
  }
  x <- x[layout$position]
  known <- which(!is.na(x))
  origins <- x[known[match(seq_along(layout$first), layout$person[known])]]
  refuse_people(
    layout$id[layout$person[which(x != origins[layout$person])]], layout$id_name,
    "has more than one value of ", in_ticks(origin$name), ", but `origin` must be the same in all ",
    "of a person's rows. For the time of their first row, write `origin = \"first\"`."
  )
  origins
}

# Keep each person's rows from the one that is in force at their origin, and start that one there.
# Those who have no origin, or whose follow-up has ended by then, are left out. `y`: the outcome in
# the rows of the source.
cut_at_origin <- function(layout, y) {
  start <- layout$start
  if (is.null(layout$stop)) {
    latest <- last_marked(replace(start <= 0 & !is.na(start), layout$first, TRUE), layout)
    keep <- start >= start[latest][layout$person]
    ended <- is.na(layout$origin)
  } else {
    keep <- layout$stop > 0 | start >= 0
    ended <- is.na(layout$origin)
    ended[layout$person[which(!keep & unclass(y)[layout$position, 3] != 0)]] <- TRUE
  }
  keep <- (keep | is.na(keep)) & !ended[layout$person]
  if (!any(keep)) abort("rows", "Nobody is followed from `origin`. Give it on the rows' scale.")
  cut <- keep_visits(layout, keep)
  cut$start <- pmax(cut$start, 0)
  cut$absent <- length(layout$id) - length(cut$id)
  cut$unused[["earlier"]] <- sum(!keep & layout$id[layout$person] %in% cut$id)
  cut
}

# Give a row at the origin to those whose first comes later. It has what never changes between a
# person's rows. Returns a list: the `source` and the `layout`.
with_origin_rows <- function(source, layout, switches_arm) {
  late <- which(layout$start[layout$first] > 0)
  if (length(late) == 0) {
    return(list(source = source, layout = layout))
  }
  if (inherits(source$y, "Surv")) {
    refuse_people(
      layout$id[late], layout$id_name, "is first seen after `origin`, and would be absent had the ",
      "event come sooner. Such late entry is not supported. Start time at entry with `origin = ",
      "\"first\"`, and put the time of entry, such as the age, in `confounders`."
    )
  }
  later <- later_rows(layout)
  varies <- vapply(source$values, function(x) {
    ever_changes(as.matrix(unclass(x))[layout$position, 1], later)
  }, NA)
  if (any(varies) || switches_arm) {
    warn(
      "visits", "No row is at or before `origin` for ", counted_people(length(late)), ", such as ",
      name_person(layout$id[late[1]], layout$id_name), ". ",
      if (any(varies)) {
        paste0("Their ", listing(in_ticks(names(which(varies)))), " at the start is unknown, and ",
               "is taken as missing. ")
      },
      if (switches_arm) "Their first treatment is taken to be that of their first row. ",
      "Add their baseline rows if you have them."
    )
  }
  size <- length(source$treatment)
  added <- size + seq_along(late)
  source <- cut_source(source, c(seq_len(size), layout$position[layout$first[late]]))
  unknown <- function(x) take_rows(x, replace(seq_len(NROW(x)), added, NA))
  source$values[varies] <- lapply(source$values[varies], unknown)
  source$y <- unknown(source$y)
  rows <- sort(c(seq_along(layout$person), layout$first[late]))
  layout <- keep_visits(layout, rows)
  layout$position[layout$first[late]] <- added
  layout$start[layout$first[late]] <- 0
  layout$added <- late
  list(source = source, layout = layout)
}

# Warn where the times seem to be counted from a start of their own, which is not the first row: a
# row comes before time 0, or the horizon is a time on a clock that people share.
warn_of_first_rows <- function(layout, horizon, is_timed) {
  first <- layout$origin[!is.na(layout$origin)]
  if (layout$kind != "numeric" || all(first == 0) || !is.numeric(unclass(horizon))) {
    return(invisible())
  }
  horizon <- read_horizon(horizon, layout$start, layout$units)
  times <- c(layout$start, layout$stop) + layout$origin[layout$person]
  is_early <- min(first) < 0 && max(times, na.rm = TRUE) >= 0
  is_shared <- max(tabulate(match(first, first))) >= 0.4 * length(first) && horizon >= min(first)
  # Counting days from 1 changes nothing that matters in a long follow-up.
  is_slight <- is_timed && max(abs(first)) <= horizon / 100
  if ((is_early || is_shared) && !is_slight) {
    span <- function(x) paste(unique(vapply(range(x), show_time, "")), collapse = " to ")
    off <- first[first != 0]
    warn(
      "origin", "Time runs from each person's first row, which for ", counted_people(length(off)),
      " is at ", span(off), ", not 0. For them `horizon = ", show_time(horizon), "` means time ",
      span(off + horizon), ", and that row is the baseline. Say where time starts: `origin = 0`, ",
      "another time, or `origin = \"first\"` if this is what you meant."
    )
  }
}

# Dates do not say which rows come before the start, but a column that counts study days or weeks
# does: it keeps pace with them, and passes from below 0 to above. `rows`: those of the source.
warn_of_study_days <- function(layout, data, rows) {
  span <- layout$start[layout$last]
  people <- if (layout$kind != "numeric") which(span > 0)
  first <- rows[layout$position[layout$first[people]]]
  last <- rows[layout$position[layout$last[people]]]
  counts_time <- function(x) {
    early <- if (is.numeric(x) && is.null(dim(x))) which(.subset(x, first) < 0)
    if (length(early) < 5) {
      return(FALSE)
    }
    ends <- .subset(x, last[early])
    pace <- (ends - .subset(x, first[early])) / span[people[early]]
    isTRUE(mean(ends >= 0 & abs(pace / stats::median(pace) - 1) < 0.2) > 0.8)
  }
  for (name in if (length(people) > 0) utils::head(names(Filter(counts_time, data)), 1)) {
    warn(
      "origin", "Time runs from each person's first row, but ", in_ticks(name), " puts some of ",
      "those before time 0. Give the date on which treatment began as `origin`, or `origin = ",
      "\"first\"` if this is what you meant."
    )
  }
}

# Warn where the first row lacks a treatment that a later one has, as a screening row would.
warn_of_untreated_first_rows <- function(treatment, layout, name) {
  absent <- is.na(treatment)[layout$position]
  late <- intersect(which(absent[layout$first]), layout$person[!absent])
  if (length(late) > 0) {
    warn(
      "origin", "The treatment ", in_ticks(name), " is missing in the first row of ",
      counted_people(length(late)), " who have it later, such as ",
      name_person(layout$id[late[1]], layout$id_name), ", so they are dropped. If that row comes ",
      "before treatment, say when it began with `origin`. Otherwise fill it in."
    )
  }
}
