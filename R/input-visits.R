# What a study keeps of people's later rows. Its other fields have one row for each person.

# Read the later rows of a study's people. `censoring`: NULL, or a function of a source and each
# row's arm, which gives the columns of the `censoring` formula. Returns a list. By person: `id`,
# their `count` of rows, and `switch_time`, `left` and `unrecorded` as in `follow_to_switch()`, and
# whether they left `between` visits, and whether their loss is `unexplained`: its row has new
# values, and too few stayed after such a row to say what follows. By row, in order: `start`, the
# `varying` covariates and the `loss_terms`. An outcome measured at a visit has its `horizon`, and
# the `end` of each person's follow-up. A time to an event has rows past the horizon too, so that it
# can be moved.
read_visits <- function(source, study, censoring = NULL) {
  found <- source$visits
  layout <- found$layout
  people <- match(study$rows$kept, found$first_rows)
  rows <- which(found$used & (seq_along(layout$first) %in% people)[layout$person])
  person <- match(layout$person[rows], people)
  later <- which(c(FALSE, diff(person) == 0))
  long <- cut_source(found$long, layout$position[rows])

  varying <- varying_covariates(long$values[seq_len(source$n_terms)], later)
  gaps <- count_gaps(varying, later, found$has_na_action)
  if (isTRUE(found$is_repeated)) varying[[study$outcome$name]] <- history_covariate(long$y)
  if (found$strategy == "initial") {
    varying <- c(varying, varying_covariates(
      stats::setNames(list(long$treatment), study$treatment$name), later
    ))
  }
  loss_terms <- if (!is.null(censoring)) lapply(censoring(long, study$arm[person]), as.double)
  changing <- c(
    lapply(varying, `[[`, "values"), Filter(function(x) ever_changes(x, later), loss_terms)
  )

  start <- layout$start[rows]
  by_person <- found[names(found) %in% c("switch_time", "left", "unrecorded", "end")]
  by_person <- lapply(by_person, `[`, people)
  is_switch <- by_person$left[person] & start == by_person$switch_time[person]
  unplanned <- unplanned_rows(later, start, is_switch, by_person$end %||% study$follow_up$time)
  irregular <- irregular_visits(unplanned, changing, is_switch, study$arm[person])
  idle <- irregular$idle
  unexplained <- seq_along(people) %in% person[with_news(irregular$alone, changing, later, start)]
  c(by_person, list(
    unexplained = unexplained | (found$unexplained[people] %||% FALSE),
    between = seq_along(people) %in% person[idle[is_switch[idle]]],
    id = layout$id[people], id_name = layout$id_name, strategy = found$strategy,
    horizon = found$horizon, units = layout$units, origins = range(layout$origin[people]),
    size = sum((layout$last - layout$first + 1L)[people]) - sum(layout$added %in% people),
    origin_name = found$origin_name, unused = layout$unused, gaps = gaps,
    has_history = length(changing) > 0, count = tabulate(without(person, idle), length(people)),
    start = without(start, idle),
    loss_terms = if (!is.null(censoring)) lapply(loss_terms, without, idle),
    varying = lapply(varying, function(x) replace(x, "values", list(without(x$values, idle))))
  ))
}

# When each of a study's people started, or NULL if it has no visits. Returns a list: the `time`,
# and the `name` of what holds it.
entry_times <- function(source, study) {
  found <- source$visits
  if (!is.null(found)) {
    list(name = found$entry, time = found$layout$origin[match(study$rows$kept, found$first_rows)])
  }
}

# The covariates that change between visits. `later`: the rows that are not a person's first.
varying_covariates <- function(values, later) {
  by_term <- Map(function(x, name) {
    columns <- if (is.matrix(x)) lapply(seq_len(ncol(x)), function(j) unclass(x)[, j]) else list(x)
    columns <- Filter(function(column) ever_changes(column, later), columns)
    stats::setNames(lapply(columns, history_covariate, name), rep(name, length(columns)))
  }, values, names(values))
  as.list(unlist(unname(by_term), recursive = FALSE))
}

history_covariate <- function(x, name = "outcome") {
  covariate <- read_covariate(x, name)
  covariate[intersect(c("kind", "levels", "values"), names(covariate))]
}

# Count the later rows that lack a covariate. `later`: the rows that are not a person's first.
# `has_na_action`: whether the user asked for something to be done about them. Returns a list: the
# number of `rows`, and the covariates' `names`.
count_gaps <- function(varying, later, has_na_action) {
  values <- Filter(anyNA, lapply(varying, `[[`, "values"))
  values <- Filter(anyNA, lapply(values, `[`, later))
  gaps <- list(rows = length(incomplete_rows(values)), names = unique(names(values)))
  if (has_na_action && gaps$rows > 0) {
    warn(
      "visits", "`na.action` applies only to each person's first row. The ",
      counted(gaps$rows, "later row"), " without ", listing(in_ticks(gaps$names)), " stay, since ",
      "dropping people for what happened later would bias the effects."
    )
  }
  gaps
}

# The later rows at whose time few others start. `later`: the rows that are not a person's first.
# `end`: the end of each person's follow-up.
unplanned_rows <- function(later, start, is_switch, end) {
  times <- unique(start[later])
  time <- match(start[later], times)
  followed <- length(end) - findInterval(times, sort(end), left.open = TRUE)
  at_each <- function(rows) tabulate(time[rows], length(times))
  # A visit is no less planned because most people switch at it.
  staying <- followed - at_each(is_switch[later])
  is_planned <- at_each(!is_switch[later]) >= pmax(2, staying / 5)
  later[!is_planned[time]]
}

# Which unplanned rows are visits. Returns a list of rows:
# - `idle` ones are not. Nothing changes at them, or next to nobody stays on their arm at one, as
#   when `tmerge()` starts a row because the treatment changed. With nobody to compare with, such a
#   switch is modelled as a loss between visits, like dropping out.
# - Switches are `alone` if few in their arm stay at such a row. That includes all that are idle
#   despite a change, so that the effects have a caution on both sides of that line.
irregular_visits <- function(unplanned, changing, is_switch, arm) {
  idle <- unplanned
  for (x in changing) idle <- idle[!differs(x[idle], x[idle - 1L])]
  others <- setdiff(unplanned, idle)
  switches <- others[is_switch[others]]
  by_arm <- function(rows) tabulate(arm[rows] + 1L, max(arm) + 1L)
  left <- by_arm(switches)
  stayed <- by_arm(others) - left
  is_hopeless <- sum(stayed) < min(20, sum(left) / 4)
  is_few <- is_hopeless | stayed < pmax(pmin(50, left / 2), left / 12)
  list(idle = c(idle, if (is_hopeless) switches), alone = switches[is_few[arm[switches] + 1L]])
}

# Whether anything changes between visits, so that the first row alone cannot explain who is lost.
has_history <- function(study) isTRUE(study[["visits"]]$has_history)

visit_horizon <- function(study) study[["follow_up"]]$horizon %||% study$visits$horizon

# When each person's follow-up ends, by the horizon at the latest.
visit_ends <- function(study) {
  pmin(study$visits[["end"]] %||% study$follow_up$time, visit_horizon(study))
}
