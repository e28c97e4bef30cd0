# An event that was given as an outcome measured at visits, so that those who had it pass for lost.

# Refuse a value after which a person's rows always stop. `y`: the outcome, by sorted row.
check_not_event <- function(y, layout, horizon, name) {
  x <- as.vector(unclass(y))
  values <- unique(x[!is.na(x)])
  for (value in if (length(values) %in% 2:10) values) {
    rows <- which(x == value)
    early <- rows[layout$start[rows] < horizon]
    goes_on <- rows < layout$last[layout$person[rows]] & !is.na(x[rows + 1L])
    if (length(early) < 5 || any(goes_on)) next
    fault <- paste0(
      "is not seen after the row in which ", in_ticks(name), " is ", in_quotes(y[early[1]]),
      ", and nor is anyone else, so it looks like an event. "
    )
    ids <- layout$id[layout$person[early]]
    if (length(values) == 2) refuse_people(ids, layout$id_name, fault, event_advice)
    warn(
      "visits", capitalised(name_person(ids[1], layout$id_name)), " ", fault, "Such people count ",
      "as having dropped out. If the value still holds at the horizon, as death does, give them a ",
      "row there. For its risk: ", event_advice
    )
  }
}

event_advice <- paste(
  "Write it as Surv(time, status), the same in all of a person's rows: the time at which it",
  "happened, or else at which they were last seen."
)

# Warn of people who count as lost, although an outcome with two values says what became of them:
# it never changes back, or it is copied into all of their rows. `lost`: by person.
warn_of_lost_events <- function(y, layout, horizon, lost, name) {
  x <- as.vector(unclass(y))
  rows <- which(!is.na(x))
  values <- unique(x[rows])
  if (length(values) != 2 || sum(lost) < 5) {
    return(invisible())
  }
  is_next <- diff(layout$person[rows]) == 0
  before <- x[rows[-length(rows)]][is_next]
  after <- x[rows[-1]][is_next]
  for (value in values) {
    marked <- rows[x[rows] == value & layout$start[rows] <= horizon]
    has <- seq_along(lost) %in% layout$person[marked]
    if (sum(before == value) < 20 || any(after[before == value] != value)) next
    is_telling <- if (any(before != after)) {
      sum(has & lost) >= 5
    } else {
      mean(lost[has]) > 0.5 && excess_chance(has, lost) < 1e-4
    }
    if (is_telling) {
      warn(
        "visits", "Once ", in_ticks(name), " is ", in_quotes(y[marked[1]]), " it stays so, and ",
        "looks like an event. Yet ", counted_people(sum(has & lost)), " who had it count as ",
        "having dropped out or switched, which biases the risks. ", event_advice
      )
      break
    }
  }
}
