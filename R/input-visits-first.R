# From long data to one row for each person: the first, with the outcome of the whole history.

# Cut a source to each person's first row. Returns the source. Its `y` is a right-censored time, or
# the value at the horizon, and is unknown once the person has left a sustained treatment. `visits`
# has what `read_visits()` needs.
first_visits <- function(source, given, options) {
  if (!is_long(source, given, options)) {
    return(source)
  }
  layout <- order_visits(source, given, options)
  for (name in intersect(c("weights", "cluster", "second_cluster", "strata"), names(given))) {
    check_fixed(given[[name]], sub("second_", "", name), source$kept, layout)
  }
  switches <- find_switches(source$treatment, layout, given$treatment$name, options$strategy)
  reduce <- if (inherits(source$y, "Surv")) time_to_event else value_at_horizon
  course <- reduce(source, layout, switches, options)

  first <- cut_source(source, layout$position[layout$first])
  first$y <- course$y
  first$visits <- c(course[names(course) != "y"], list(
    long = source, layout = layout, first_rows = first$kept, strategy = switches$strategy,
    later = length(layout$person) - length(layout$first), treatment_name = given$treatment$name,
    has_na_action = !identical(standard_na_action(given$na.action %||% "na.pass"), "na.pass")
  ))
  first
}

# Whether the data must be read as long, refusing the arguments that need an `id`.
is_long <- function(source, given, options) {
  if (is.null(given$id)) {
    if (has_intervals(source$y)) {
      abort(
        "unsupported", "The outcome ", in_ticks(options$outcome_name), " has (start, stop] rows, ",
        "so cit() needs `id`: the column that says whose each row is. Time then runs from each ",
        "person's first row, at which the treatment must begin; left truncation is not supported."
      )
    }
    abort(
      "argument", if (is.null(given$time)) "`strategy`" else "`time`", " is for data with ",
      "several rows per person, so it needs `id`: the column that says whose each row is."
    )
  }
  is_timed <- inherits(source$y, "Surv")
  has_intervals(source$y) || anyDuplicated(read_id(given$id, source$kept)) > 0 ||
    (!is.null(given$time) && (is_timed || !is.null(options$horizon)))
}

# Some rows of a source.
cut_source <- function(source, positions) {
  source$values <- lapply(source$values, take_rows, positions)
  for (name in c("y", "treatment", "weights")) {
    if (!is.null(source[[name]])) source[[name]] <- take_rows(source[[name]], positions)
  }
  source$kept <- if (is.null(source$kept)) positions else source$kept[positions]
  source$rows$kept <- source$kept
  source
}

# Whether each value differs from another, where missing is a value like any other.
differs <- function(x, y) {
  unequal <- unclass(x) != unclass(y)
  if (anyNA(unequal)) {
    unknown <- which(is.na(unequal))
    unequal[unknown] <- is.na(x[unknown]) != is.na(y[unknown])
  }
  unequal
}

# Refuse a part of the sampling design that changes within a person. `rows`: the source's rows, or
# NULL for all.
check_fixed <- function(found, argument, rows, layout) {
  x <- if (!is.null(found)) take_rows(as_codes(plain_vector(found$values, found$name)), rows)
  if (is.atomic(x) && length(x) == length(layout$position)) {
    x <- unclass(x)[layout$position]
    changed <- !is.na(x) & differs(x, x[layout$first][layout$person])
    refuse_people(
      layout$id[layout$person[changed]], layout$id_name, "has more than one value of ",
      in_ticks(found$name), ", but ", in_ticks(argument), " must be the same in all of a person's ",
      "rows. Use the first row's.",
      if (argument == "weights") " Weights for dropping out and switching are computed for you."
    )
  }
}

# The rows that are off the first treatment. Returns a list: the `strategy`, and by sorted row
# whether the treatment is `changed` or `unrecorded`.
find_switches <- function(treatment, layout, name, strategy) {
  if (is.character(treatment) || is.factor(treatment)) {
    check_spelling(distinct_text(treatment), name)
  }
  x <- as.vector(unclass(treatment))[layout$position]
  initial <- x[layout$first][layout$person]
  changed <- !is.na(x) & !is.na(initial) & x != initial
  if (is.null(strategy) && any(changed)) {
    people <- unique(layout$person[changed])
    abort(
      "strategy", "The treatment ", in_ticks(name), " changes for ", counted_people(length(people)),
      ", such as ", name_person(layout$id[people[1]], layout$id_name), ". Choose `strategy = ",
      "\"initial\"` for the effect of the first treatment, whatever followed, or `strategy = ",
      "\"sustained\"` for that of staying on it."
    )
  }
  unrecorded <- is.na(x) & !is.na(initial)
  list(strategy = strategy %||% "initial", changed = changed, unrecorded = unrecorded)
}

# Follow each person to the first row that is off their treatment. Returns a list: the rows still
# `used`; and by person the `switch_time`, or Inf, whether they `left` the analysis then, and
# whether only because the treatment was `unrecorded`.
follow_to_switch <- function(layout, switches, used) {
  is_sustained <- switches$strategy == "sustained"
  off <- which(used & (switches$changed | (is_sustained & switches$unrecorded)))
  row <- off[match(seq_along(layout$first), layout$person[off])]
  switch_time <- replace(layout$start[row], is.na(row), Inf)
  left <- is_sustained & !is.na(row)
  if (any(left)) used <- used & layout$start <= switch_time[layout$person]
  list(
    used = replace(used, layout$first, TRUE), switch_time = switch_time, left = left,
    unrecorded = left & switches$unrecorded[row]
  )
}

# Each person's time to the event. Returns as `follow_to_switch()`, with the outcome `y`.
time_to_event <- function(source, layout, switches, options) {
  y <- unclass(source$y)[layout$position, , drop = FALSE]
  status <- y[, ncol(y)]
  refuse_rows <- function(faulty, ...) {
    refuse_people(layout$id[layout$person[which(faulty)]], layout$id_name, ...)
  }
  if (has_intervals(source$y)) {
    time <- layout$stop[layout$last]
    refuse_rows(
      replace(status != 0, layout$last, FALSE), "has rows after an event. Only the first event ",
      "counts: leave out the later rows, and give the status only in the row that ends with it."
    )
  } else {
    time <- y[layout$first, 1]
    own <- layout$first[layout$person]
    subject <- in_ticks(options$outcome_name)
    refuse_rows(
      differs(y[, 1], y[own, 1]) | differs(status, status[own]), "has more than one value of ",
      subject, ". Repeat the whole follow-up in each row, or write Surv(start, stop, status)."
    )
    refuse_rows(
      layout$origin[layout$person] != 0, "has no row at `time` 0, so it is not clear from when ",
      subject, " runs. Count both from the first visit, or write Surv(start, stop, status)."
    )
    refuse_rows(
      layout$start > y[, 1], "has rows after the event, or the end of follow-up, in ", subject,
      ". Leave them out, and check that `time` is in the same unit."
    )
  }
  before_end <- layout$start < time[layout$person]
  course <- follow_to_switch(layout, switches, before_end & !is.na(before_end))
  course$y <- structure(
    cbind(
      time = ifelse(course$left, course$switch_time, time),
      status = ifelse(course$left, 0, status[layout$last])
    ),
    class = "Surv", type = sub("counting", "right", attr(source$y, "type")),
    states = attr(source$y, "states"), inputAttributes = attr(source$y, "inputAttributes")
  )
  course
}
