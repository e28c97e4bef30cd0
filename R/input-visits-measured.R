# An outcome that is measured at a later visit.

# Each person's outcome at the horizon. Returns as `follow_to_switch()`, with the outcome `y`, the
# `horizon`, the `end` of each person's follow-up, and whether the outcome `is_repeated` at earlier
# visits.
value_at_horizon <- function(source, layout, switches, options) {
  name <- options$outcome_name
  if (is.na(covariate_kind(source$y))) refuse_class(source$y, name)
  y <- take_rows(source$y, layout$position)
  horizon <- read_visit_horizon(options$horizon, layout, !is.na(y), name)
  check_not_event(y, layout, horizon, name)
  final <- which(layout$start == horizon & !is.na(y))
  final <- final[match(seq_along(layout$first), layout$person[final])]

  used <- layout$start < horizon
  later <- later_rows(layout)
  # An outcome that is copied into every row was not known at the earlier ones.
  is_repeated <- !all(is.na(y[used])) && ever_changes(y, later[layout$start[later] <= horizon])
  if (anyNA(final)) {
    columns <- c(lapply(source$values, take_rows, layout$position), if (is_repeated) list(y))
    attended <- used & (switches$changed | !looks_missed(columns, layout, used, !is.na(final)))
    attended[layout$first] <- TRUE
    last_seen <- ifelse(is.na(final), last_marked(attended, layout), final)
    used <- used & seq_along(used) <= last_seen[layout$person]
  }
  course <- follow_to_switch(layout, switches, used)
  final[course$left] <- NA
  c(course, list(
    y = take_rows(y, final), horizon = horizon, is_repeated = is_repeated,
    end = ifelse(is.na(final), layout$start[last_marked(course$used, layout)], horizon)
  ))
}

# Each person's last marked row. `marked`: logical vector, by sorted row. Every first row is marked.
last_marked <- function(marked, layout) cummax(seq_along(marked) * marked)[layout$last]

# Whether a column takes a new value at any of some rows. One that is recorded only at the first
# visit does not. `later`: rows that are not a person's first.
ever_changes <- function(x, later) {
  changes_at <- function(rows) any(differs(x[rows], x[rows - 1L]) & !is.na(x[rows]))
  changes_at(later[spread_rows(length(later), 200)]) || changes_at(later)
}

# The rows of visits that did not happen, in a table with a row for each planned one. They lack all
# that is measured at visits, or more of it than do the rows of those who stayed.
looks_missed <- function(columns, layout, used, stayed) {
  later <- later_rows(layout)
  later <- later[used[later]]
  columns <- lapply(columns, function(x) if (is.matrix(x)) x[, 1] else unclass(x))
  measured <- Filter(function(x) ever_changes(x, later), columns)
  lacking <- Reduce(function(count, x) count + is.na(x), measured, integer(length(used)))
  usual <- stats::quantile(c(0, lacking[later[stayed[layout$person[later]]]]), 0.99, type = 1)
  lacking > 0 & (lacking == length(measured) | lacking > usual)
}

# The horizon, which must be the time of a visit that most of those still followed have. `measured`:
# the sorted rows that have the outcome.
read_visit_horizon <- function(horizon, layout, measured, name) {
  commonest <- function() {
    times <- layout$start[measured & layout$start > 0]
    distinct <- unique(times)
    chosen <- sort(utils::head(distinct[order(-tabulate(match(times, distinct)))], 6))
    if (length(chosen) == 0) {
      return(paste0(in_ticks(name), " is never measured after a person's first row."))
    }
    paste0(
      "Time runs from each person's first row, and ", in_ticks(name), " is most often measured at ",
      toString(vapply(chosen, show_time, "")), "."
    )
  }
  if (is.null(horizon)) {
    abort(
      "argument", "With several rows per person, cit() needs `horizon`: the time of the visit at ",
      "which the outcome counts. ", commonest()
    )
  }
  horizon <- read_horizon(horizon, layout$start, layout$units)
  at_horizon <- sum(measured & layout$start == horizon)
  last_measured <- last_marked(replace(measured, layout$first, TRUE), layout)
  passing <- sum(layout$start[last_measured] >= horizon)
  if (at_horizon == 0 || at_horizon < passing / 2) {
    abort(
      "horizon", "`horizon` is ", show_time(horizon), ", but ",
      if (at_horizon == 0) "nobody has" else paste("only", with_commas(at_horizon), "of the"),
      if (at_horizon > 0) paste("", counted_people(passing), "followed so long have"),
      " the outcome at exactly that time. ", commonest(), " If visits are only near their ",
      "planned times, give those as `time`, as in round(day / 30)."
    )
  }
  horizon
}

# Refuse an outcome of 0 and 1 after which a person's rows always stop. Those who had the event
# would pass for dropouts.
check_not_event <- function(y, layout, horizon, name) {
  x <- as.vector(unclass(y))
  values <- unique(x[!is.na(x)])
  for (value in if (length(values) == 2) values) {
    rows <- which(x == value)
    early <- rows[layout$start[rows] < horizon]
    goes_on <- rows < layout$last[layout$person[rows]] & !is.na(x[rows + 1L])
    if (length(early) >= 5 && !any(goes_on)) {
      refuse_people(
        layout$id[layout$person[early]], layout$id_name, "is not seen after the row in which ",
        in_ticks(name), " is ", in_quotes(y[early[1]]), ", and nor is anyone else, so it looks ",
        "like an event. Write it as Surv(start, stop, ", as_code(name), "), where each row stops ",
        "when the next would start."
      )
    }
  }
}
