# From long data to one row for each person: the first, with the outcome of the whole history.

# Cut a source to each person's first row. Returns the source. Its `y` is a right-censored time, or
# the value at the horizon, and is unknown once the person has left a sustained treatment. `visits`
# has what `read_visits()` needs. `whole`: as for `warn_of_cut_histories()`.
first_visits <- function(source, given, options, whole) {
  if (!is_long(source, given, options)) {
    return(source)
  }
  size <- length(source$treatment)
  layout <- order_visits(source, given, options)
  for (name in intersect(c("weights", "cluster", "second_cluster", "strata"), names(given))) {
    check_fixed(given[[name]], sub("second_", "", name), source$kept, layout)
  }
  is_timed <- inherits(source$y, "Surv")
  if (is.null(given$origin)) {
    warn_of_first_rows(layout, options$horizon, is_timed)
    warn_of_study_days(layout, whole$data, source$kept %||% seq_len(size))
  }
  warn_of_untreated_first_rows(source$treatment, layout, given$treatment$name)
  switches <- find_switches(source$treatment, layout, given$treatment$name, options$strategy)
  if (layout$has_origin) {
    filled <- with_origin_rows(source, layout, any(switches$changed))
    source <- filled$source
    layout <- filled$layout
    switches <- find_switches(source$treatment, layout, given$treatment$name, options$strategy)
  }
  options$origin <- given$origin$name
  course <- (if (is_timed) time_to_event else value_at_horizon)(source, layout, switches, options)
  if (!is.null(given$subset)) warn_of_cut_histories(source, given, layout, whole, course$horizon)

  first <- cut_source(source, layout$position[layout$first])
  first$y <- course$y
  first$visits <- c(course[names(course) != "y"], list(
    long = source, layout = layout, first_rows = first$kept, strategy = switches$strategy,
    dropped = c(later = size - length(layout$id) - sum(layout$absent), origin = layout$absent),
    origin_name = if (layout$has_origin) given$origin$name,
    entry = entry_name(given, whole$outcome),
    has_na_action = !identical(standard_na_action(given$na.action %||% "na.pass"), "na.pass")
  ))
  first
}

# The column that says when each person's time starts, for a message.
entry_name <- function(given, outcome) {
  name <- if (is_set_origin(given$origin)) given$origin$name else given$time$name
  code <- outcome$expression
  if (is.null(name) && called_name(code) == "Surv") {
    name <- term_name(match.call(survival::Surv, code)$time)
  }
  if (is.null(name)) paste("the start in", in_ticks(term_name(code))) else in_ticks(name)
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
    used <- c(names(Filter(length, given[c("time", "origin")])), "strategy")
    abort(
      "argument", in_ticks(used[1]), " is for data with ",
      "several rows per person, so it needs `id`: the column that says whose each row is."
    )
  }
  is_timed <- inherits(source$y, "Surv")
  has_intervals(source$y) || anyDuplicated(read_id(given$id, source$kept)) > 0 ||
    !is.null(given$origin) || (!is.null(given$time) && (is_timed || !is.null(options$horizon)))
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
  if (is.atomic(x) && length(x) >= max(layout$position)) {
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
    check_spelling(distinct_text(treatment), name, FALSE)
  }
  x <- as.vector(unclass(treatment))[layout$position]
  initial <- x[layout$first][layout$person]
  changed <- !is.na(x) & !is.na(initial) & x != initial
  if (any(changed) && length(unique(initial[!is.na(initial)])) == 1) {
    abort(
      "treatment", "The treatment ", in_ticks(name), " is ",
      in_quotes(treatment[layout$position[which(!is.na(initial))[1]]]), " in everyone's first ",
      "row, and changes only later. The arms are those of the first row, so choose a later start ",
      "with `origin`, by which some are treated. Do not count people as treated before they were: ",
      "they had to survive until then."
    )
  }
  if (is.null(strategy) && any(changed)) {
    people <- unique(layout$person[changed])
    shown <- in_quotes(treatment[layout$position[c(layout$first[people[1]], which(changed)[1])]])
    abort(
      "strategy", "The treatment ", in_ticks(name), " changes for ", counted_people(length(people)),
      ", such as ", name_person(layout$id[people[1]], layout$id_name), ", from ", shown[1],
      " to ", shown[2], ". Unless that is a slip, choose `strategy = \"initial\"` for the effect ",
      "of the first treatment, whatever followed, or `strategy = \"sustained\"` for that of ",
      "staying on it."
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
      "counts: leave out the later rows, and give the status only in the row that ends with it. ",
      "For a rate of repeated events, give each person's count, with offset(log(time))."
    )
  } else {
    time <- y[layout$first, 1]
    own <- layout$first[layout$person]
    subject <- in_ticks(options$outcome_name)
    refuse_rows(
      differs(y[, 1], y[own, 1]) | differs(status, status[own]), "has more than one value of ",
      subject, ". Repeat the whole follow-up in each row, or write Surv(start, stop, status)."
    )
    is_dated <- layout$kind != "numeric"
    refuse_rows(
      (layout$origin != 0 & (!is_dated || is.null(options$origin)))[layout$person],
      "does not start at `time` 0, so it is not clear from when ", subject, " runs. ",
      if (is_dated) {
        "Say so with `origin`, and give its time in days"
      } else {
        "Count both from the start of treatment, with `origin = 0` if some rows come before it"
      }, "; or write Surv(start, stop, status)."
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
