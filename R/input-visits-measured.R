# An outcome that is measured at a later visit.

# Each person's outcome at the horizon. Returns as `follow_to_switch()`, with the outcome `y`, the
# `horizon`, the `end` of each person's follow-up, whether their loss is `unexplained` as in
# `read_visits()`, and whether the outcome `is_repeated` at earlier visits.
value_at_horizon <- function(source, layout, switches, options) {
  name <- options$outcome_name
  if (is.na(covariate_kind(source$y))) refuse_class(source$y, name)
  y <- take_rows(source$y, layout$position)
  horizon <- read_visit_horizon(options$horizon, layout, !is.na(y), name)
  check_not_event(y, layout, horizon, name)
  warn_of_near_misses(layout, !is.na(y), horizon, name)
  final <- which(layout$start == horizon & !is.na(y))
  final <- final[match(seq_along(layout$first), layout$person[final])]

  used <- layout$start < horizon
  later <- later_rows(layout)
  # An outcome that is copied into every row was not known at the earlier ones.
  is_repeated <- !all(is.na(y[used])) && ever_changes(y, later[layout$start[later] <= horizon])
  set_aside <- integer()
  if (anyNA(final)) {
    columns <- c(lapply(source$values, take_rows, layout$position), if (is_repeated) list(y))
    attended <- used & (switches$changed | !looks_missed(columns, layout, used, !is.na(final)))
    attended[layout$first] <- TRUE
    last_seen <- ifelse(is.na(final), last_marked(attended, layout), final)
    set_aside <- which(used & seq_along(used) == last_seen[layout$person] + 1L)
    set_aside <- with_news(set_aside, columns, later, layout$start)
    used <- used & seq_along(used) <= last_seen[layout$person]
  }
  course <- follow_to_switch(layout, switches, used)
  final[course$left] <- NA
  warn_of_lost_events(y, layout, horizon, is.na(final), name)
  c(course, list(
    unexplained = seq_along(final) %in% layout$person[set_aside] & !course$left,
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

# Those of some later `rows` that record a new value in any column. A column that only follows the
# clock, as age does, has no news.
with_news <- function(rows, columns, later, start) {
  news <- logical(length(rows))
  for (x in if (length(rows) > 0) columns) {
    x <- if (is.matrix(x)) x[, 1] else unclass(x)
    pace <- if (is.numeric(x)) stats::na.omit(diff(x)[later - 1L] / diff(start)[later - 1L])
    is_clock <- length(pace) > 0 && diff(range(pace)) < 0.05 * abs(mean(pace))
    if (!is_clock) news <- news | (differs(x[rows], x[rows - 1L]) & !is.na(x[rows]))
  }
  rows[news]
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
    from <- if (layout$has_origin) "`origin`" else "each person's first row"
    is_shifted <- !layout$has_origin && (layout$kind != "numeric" || any(layout$origin != 0))
    paste0(
      "Time runs from ", from, ", and ", in_ticks(name), if (length(chosen) == 0) {
        " is never measured after that."
      } else {
        paste0(" is most often measured at ", toString(vapply(chosen, show_time, "")), ".")
      },
      if (is_shifted) " If the first row is not the start of treatment, give `origin`."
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
      "planned times, give those as `time`, such as the week that each visit was due."
    )
  }
  horizon
}

# Warn of people who count as lost only because their visit was a little early or late: they have
# the outcome near the horizon, at a time that is no visit of those who have it there.
warn_of_near_misses <- function(layout, measured, horizon, name) {
  is_exact <- layout$person %in% layout$person[measured & layout$start == horizon]
  near <- measured & abs(layout$start - horizon) <= horizon / 10
  missed <- which(near & !is_exact & !layout$start %in% layout$start[near & is_exact])
  count <- length(unique(layout$person[missed]))
  if (count > 0) {
    warn(
      "horizon", in_ticks(name), " is measured near the `horizon` of ", show_time(horizon),
      " but not at it, as at ", show_time(layout$start[missed[1]]), ", in ", counted_people(count),
      ", who count as having dropped out. To use those visits, give their planned times as `time`."
    )
  }
}
