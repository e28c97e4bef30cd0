# The user's `na.action`, which may drop rows or fill in values.

# The name of an `na.action` that is one of R's own, or NULL.
standard_na_action <- function(na_action) {
  Find(function(name) {
    identical(na_action, name) || identical(na_action, getExportedValue("stats", name))
  }, c("na.pass", "na.omit", "na.exclude"))
}

# Hand the variables to `na.action`, as `model.frame()` does. Returns a list: the `frame`, still
# with every row, but with any values that it filled in; the rows that it `omitted`; and their
# `style`, "omit" or "exclude".
apply_na_action <- function(frame, shown, na_action) {
  standard <- standard_na_action(na_action %||% "na.pass")
  if (!is.null(standard)) {
    return(list(
      frame = frame, omitted = if (standard != "na.pass") incomplete_rows(frame[shown]),
      style = if (standard == "na.exclude") "exclude" else "omit"
    ))
  }
  # Unlike numbers, these row names cannot be reset unnoticed.
  all <- seq_len(NROW(frame[[1]]))
  table <- structure(frame[shown], class = "data.frame", row.names = as.character(all))
  incomplete <- unique(names(Filter(function(x) anyNA(unclass(x)), frame[shown])))
  result <- with_context(match.fun(na_action)(table), "rows", paste0(
    "`na.action` stopped",
    if (length(incomplete) > 0) paste(" at the missing values of", listing(in_ticks(incomplete)))
  ))
  if (!is.data.frame(result) || length(result) != length(table)) {
    abort("rows", "`na.action` must return the data frame that it is given, with the same columns.")
  }
  returned <- attr(result, "row.names")
  rows <- match(returned, as.character(all))
  if (anyNA(rows) || (!is.character(returned) && !nrow(result) %in% c(0, length(all)))) {
    abort(
      "rows", "`na.action` did not keep the row names, so the rows that it chose are not known. ",
      "Choose them as in frame[keep, ], each at most once."
    )
  }
  frame[shown] <- Map(function(x, returned, name) {
    is_same <- identical(as.vector(unclass(returned)), as.vector(unclass(take_rows(x, rows))))
    if (is_same) x else take_rows(plain_vector(returned, name), match(all, rows))
  }, table, result, names(table))
  list(
    frame = frame, omitted = setdiff(all, rows),
    style = if (inherits(attr(result, "na.action"), "exclude")) "exclude" else "omit"
  )
}
