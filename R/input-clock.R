# Columns of times and dates.

# A column of times. Text in the one order that cannot be mistaken, as in 2024-03-01, is dates.
as_times <- function(x, name) {
  if (is.character(x) || is.factor(x)) {
    distinct <- distinct_text(x)
    text <- chartr("/", "-", trim(distinct))
    dates <- as.Date(text, "%Y-%m-%d")
    is_date <- grepl("^[0-9]{4}-[0-9]{2}-[0-9]{2}$", text) & !is.na(dates)
    if (any(is_date) && all(is_date | !nzchar(text))) x <- dates[match(x, distinct)]
  }
  # as.Date() reads 01/02/2024 as 20 February of the year 1.
  if (inherits(x, "Date") && any(x < -300000, na.rm = TRUE)) {
    abort(
      "time", in_ticks(name), " has dates such as ", format(min(x, na.rm = TRUE)), ", which seem ",
      "to have been read in the wrong order. Give as.Date() their `format`, such as \"%d/%m/%Y\"."
    )
  }
  x
}


# How to make times of a column that holds them as text.
time_advice <- function(x) {
  if (is.character(x) || is.factor(x)) {
    paste0(
      " Convert its values, such as ", in_quotes(x[!is.na(x)][1]), ", with ",
      "as.numeric(as.character(x)), or dates with as.Date() and their `format`.",
      if (is.factor(x)) " as.numeric() alone would give the factor's level numbers."
    )
  }
}

# Times that are whole days, but for the hour that a change of clocks has added to some or taken
# from them, as whole days. `units`: those of a difftime. Plain numbers are tried as days.
without_clock_changes <- function(time, units = NULL) {
  day <- c(secs = 86400, mins = 1440, hours = 24, weeks = 1 / 7)[c(units, "")[1]]
  day <- if (is.na(day)) 1 else unname(day)
  hours_off <- function(x) round(24 * abs(x / day - round(x / day)), 4)
  if (!all(hours_off(time[spread_rows(length(time), 30)]) %in% c(0, 1, NA))) {
    return(time)
  }
  shifted <- which(time / day != round(time / day))
  off <- hours_off(time[shifted])
  if (!all(off %in% 0:1) || any(abs(time[shifted][off == 1]) < day / 2)) {
    return(time)
  }
  shifted <- shifted[off == 1]
  replace(time, shifted, round(time[shifted] / day) * day)
}

read_time <- function(time, rows) {
  x <- as_times(take_rows(as_codes(plain_vector(time$values, time$name)), rows), time$name)
  kind <- covariate_kind(x)
  if (!kind %in% c("numeric", "date", "datetime")) {
    abort(
      "time", "The time ", in_ticks(time$name), " is of class ", class(x)[1], ". It must be ",
      "numbers or dates, such as the week of each visit.", time_advice(x)
    )
  }
  is_dated <- kind != "numeric"
  divisor <- if (kind == "datetime") 86400 else 1
  start <- as_numbers(x, time$name) / divisor
  units <- if (is_dated) "days" else attr(x, "units")
  list(
    start = start, missing = is.na(start), kind = kind, divisor = divisor, units = units,
    day_units = units, show = if (is_dated) show_day else show_time,
    when_missing = paste0("without ", in_ticks(time$name), ". Fill it in, or remove that row.")
  )
}

show_day <- function(day) format(.Date(day))

show_time <- function(time) format(time, digits = 7, scientific = FALSE, decimal.mark = ".")
