# What a study keeps of people's later rows. Its other fields have one row for each person.

# Read the later rows of a study's people. `censoring`: NULL, or a function of a source and each
# row's arm, which gives the columns of the `censoring` formula. Returns a list. By person: `id`,
# their `count` of rows, and `switch_time`, `left` and `unrecorded` as in `follow_to_switch()`, and
# whether they left `between` visits, and whether their loss is `unexplained`: its row has new
# values that the models cannot use. By row, in order: `start`, the `varying` covariates and the
# `loss_terms`. An outcome measured at a visit has its `horizon`, and the `end` of each person's
# follow-up. A time to an event has rows past the horizon too, so that it can be moved.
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
  idle <- idle_rows(changing, later, start, is_switch, by_person$end %||% study$follow_up$time)
  set_aside <- with_news(idle[is_switch[idle]], changing, later, start)
  c(by_person, list(
    unexplained = seq_along(people) %in% person[set_aside] | (found$unexplained[people] %||% FALSE),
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

# No model can learn from fewer what follows a visit.
fewest_stayers <- 20

# The later rows that are not visits. Few others start at their time, and either nothing changes at
# them or next to nobody stays on their arm at one, as when `tmerge()` starts a row because the
# treatment changed. With nobody to compare with, the switch is modelled as a loss between visits,
# like dropping out. `later`: the rows that are not a person's first. `end`: the end of each
# person's follow-up.
idle_rows <- function(changing, later, start, is_switch, end) {
  times <- unique(start[later])
  time <- match(start[later], times)
  followed <- length(end) - findInterval(times, sort(end), left.open = TRUE)
  is_planned <- tabulate(time[!is_switch[later]], length(times)) >= pmax(2, followed / 5)
  idle <- unplanned <- later[!is_planned[time]]
  for (x in changing) idle <- idle[!differs(x[idle], x[idle - 1L])]
  others <- setdiff(unplanned, idle)
  switches <- others[is_switch[others]]
  # Where that sets new values aside, the effects get a caution.
  stayers <- length(others) - length(switches)
  if (stayers < min(fewest_stayers, length(switches) / 4)) c(idle, switches) else idle
}

# Whether anything changes between visits, so that the first row alone cannot explain who is lost.
has_history <- function(study) isTRUE(study[["visits"]]$has_history)

visit_horizon <- function(study) study[["follow_up"]]$horizon %||% study$visits$horizon

# When each person's follow-up ends, by the horizon at the latest.
visit_ends <- function(study) {
  pmin(study$visits[["end"]] %||% study$follow_up$time, visit_horizon(study))
}
