# Whether `subset` has cut into people's histories.

# Warn where `subset` takes away visits that would have counted. `whole`: the `data`, and the
# blueprint's `outcome`. `horizon`: that of an outcome measured at a visit.
warn_of_cut_histories <- function(source, given, layout, whole, horizon) {
  person <- match(id_values(given$id), layout$id)
  left <- setdiff(which(!is.na(person)), source$kept)
  if (length(left) == 0) {
    return(invisible())
  }
  start <- every_start(source, given, whole)
  time <- start[left] - layout$origin[person[left]]
  is_before <- time < 0 & (layout$has_origin | layout$origin[person[left]] == 0)
  is_after <- if (is.null(horizon)) {
    time >= final_times(source$y, layout)[person[left]]
  } else {
    time > horizon
  }
  left <- left[which(!is_before & !is_after)]
  left <- left[!in_other_series(left, source$kept, pair_groups(person, start), whole$data)]
  cut <- layout$id[unique(person[left])]
  if (length(cut) > 0) {
    warn(
      "visits", "`subset` keeps only some of the rows of ", counted_people(length(cut)),
      ", such as ", name_person(cut[1], given$id$name), ". ",
      if (!layout$has_origin) "Their time runs from the first row kept. ",
      "Choosing rows by what happened later can bias the effects. To choose whole people, use ",
      "what was known at the start."
    )
  }
}

# When each row of the data starts, whether or not it is used.
every_start <- function(source, given, whole) {
  if (!has_intervals(source$y)) {
    return(read_time(given$time, NULL)$start)
  }
  code <- whole$outcome$expression
  env <- with_survival(code, whole$outcome$env)
  if (called_name(code) == "Surv") code <- match.call(survival::Surv, code)$time
  as.matrix(unclass(suppressWarnings(compute_term(code, source$columns, env, source$kept))))[, 1]
}

# The time after which no row could tell more of a person's event.
final_times <- function(y, layout) {
  last <- unclass(y)[layout$position[layout$last], , drop = FALSE]
  if (is.null(layout$stop)) last[, 1] else ifelse(last[, 3] == 0, Inf, layout$stop[layout$last])
}

# Whether the rows `left` out belong to a series that runs beside the one `kept`, as another
# laboratory test does. A column marks a series if it has one value in the rows kept, and another in
# a row of the same `visit`.
in_other_series <- function(left, kept, visit, data) {
  other <- visit[left] %in% visit[kept]
  twins <- left[other]
  for (x in if (length(twins) > 0) Filter(function(x) is.atomic(x) && is.null(dim(x)), data)) {
    x <- unclass(x)
    own <- x[kept[1]]
    if (!all(x[twins] %in% own) && all(x[kept] %in% own)) other <- other | !x[left] %in% own
  }
  other
}
