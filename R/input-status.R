# The status of a `Surv()` outcome. `Surv()` guesses its coding from the values that it happens to
# see, so the status is evaluated apart from the times, and coded once for every table.

# An environment that has `Surv()` if some code calls it, whether or not survival is attached.
with_survival <- function(expression, env) {
  if (!is.call(expression) || !"Surv" %in% all.names(expression)) {
    return(env)
  }
  need_package("survival", "A Surv() outcome")
  list2env(list(Surv = get0("Surv", env, "function", ifnotfound = survival::Surv)), parent = env)
}

# Evaluate the outcome. Returns a list: `y`, and for a time to an event the coding of its `status`.
# `y` is then a `Surv` object whose status counts the coding's levels from 0.
evaluate_outcome <- function(blueprint, data, rows) {
  expression <- blueprint$outcome$expression
  env <- with_survival(expression, blueprint$outcome$env)
  name <- term_name(expression)
  known <- blueprint$codings$status
  parts <- parts_of_call(expression, data, env, rows)
  if (is.null(parts)) {
    y <- evaluate_term(expression, data, env, rows)
    if (!inherits(y, "Surv")) {
      return(list(y = y))
    }
    parts <- parts_of_object(y, name, known)
  }
  status <- known %||% learn_status(parts, name, blueprint$options$event)
  level <- encode_column(parts$status, status, "outcome") - 1
  if (!is.null(status$event)) level <- factor(level, seq_along(status$levels) - 1, status$levels)
  y <- with_context(
    as_surv(parts$times, level, name), "formula", paste("Could not compute", in_ticks(name))
  )
  list(y = y, status = status)
}

# `Surv()`, but a row may stop when it starts, as for a death on the day of entry. The attribute
# `clock` says whether its times were numbers, dates or date-times.
as_surv <- function(times, level, name) {
  kinds <- vapply(times, function(x) if (all(is.na(x))) "numeric" else covariate_kind(x), "")
  for (x in times[!kinds %in% c("numeric", "date", "datetime")]) {
    abort(
      "outcome", "The time in ", in_ticks(name), " is of class ", class(x)[1], ", but must be ",
      "numbers.", time_advice(x)
    )
  }
  if (any(kinds != "numeric") && (length(kinds) == 1 || kinds[1] != kinds[2])) {
    abort(
      "outcome", "The time in ", in_ticks(name), " is a date, but no start of the same class goes ",
      "with it. Give the time since each person's start, as in Surv(end - start, status)."
    )
  }
  times <- lapply(times, function(x) if (is.null(time_units(x))) as.double(unclass(x)) else x)
  if (length(times) == 1) {
    return(survival::Surv(times[[1]], level))
  }
  if (all(vapply(times, inherits, NA, "difftime"))) units(times[[2]]) <- units(times[[1]])
  instant <- which(unclass(times[[1]]) == unclass(times[[2]]))
  times[[1]][instant] <- NA
  y <- survival::Surv(times[[1]], times[[2]], level)
  whole <- replace(unclass(y), instant, unclass(y)[instant, 2])
  structure(whole, class = class(y), clock = kinds[[1]])
}

# The arguments of a plain call of `Surv()`, or NULL for any other code. Returns a list: the `times`
# and the `status` in `rows`; the status's `name`; any value `labels`; and `everywhere`, its values
# in all rows.
parts_of_call <- function(expression, data, env, rows) {
  code <- if (called_name(expression) == "Surv") {
    tryCatch(as.list(match.call(survival::Surv, expression))[-1], error = function(condition) NULL)
  }
  type <- code$type %||% "right"
  code$type <- NULL
  is_plain <- is.null(code$origin) && list(type) %in% c("right", "counting", "mstate")
  if (length(code) < 2 || !is_plain) {
    return(NULL)
  }
  status <- code[[length(code)]]
  is_factor <- identical(type, "mstate")
  if (is_explicit_factor(status) && length(status) == 2) {
    status <- status[[2]]
    is_factor <- TRUE
  }
  x <- compute_term(status, data, env, rows)
  labels <- if (is_labelled(x)) attr(x, "labels", exact = TRUE)
  x <- as_codes(x)
  if (is_factor && !is.factor(x)) {
    values <- distinct_text(c(x, labels[says_censored(names(labels))]))
    x <- factor(x, values[fixed_order(values)])
  }
  if (is.factor(x) && !nzchar(trim(levels(x)[1])) && levels(x)[1] %in% take_rows(x, rows)) {
    abort(
      "outcome", "The status ", in_ticks(term_name(status)), " has blanks, which may mean ",
      "censored or missing. Make them a first level \"censored\", or set them to NA."
    )
  }
  x <- read_column(x, term_name(status), rows)
  list(
    times = lapply(code[-length(code)], function(time) {
      as_times(as_codes(evaluate_term(time, data, env, rows)), term_name(time))
    }),
    status = take_rows(x, rows), name = term_name(status), labels = labels, everywhere = x,
    column = all.vars(status)[1]
  )
}

# The same parts, from a `Surv` object that has already coded its status.
parts_of_object <- function(y, name, known) {
  type <- sub("^m", "", attr(y, "type"))
  if (!type %in% c("right", "counting")) {
    abort(
      "unsupported", "The outcome ", in_ticks(name), " has ", type, " censoring, but only right ",
      "censoring is supported, as in Surv(time, status)."
    )
  }
  inputs <- attr(y, "inputAttributes")
  columns <- lapply(seq_len(ncol(y)), function(j) unname(unclass(y)[, j]))
  status <- columns[[ncol(y)]]
  labels <- sort(inputs$event$labels)
  if (!is.null(attr(y, "states"))) {
    first <- c(setdiff(inputs$event$levels[1], attr(y, "states")), known$levels, "censored")[1]
    status <- factor(status, 0:length(attr(y, "states")), c(first, attr(y, "states")))
    labels <- NULL
  }
  units <- inputs$time$units
  in_units <- function(time) if (is.null(units)) time else .difftime(time, units)
  list(
    times = lapply(columns[-ncol(y)], in_units), status = status, name = name, everywhere = status,
    labels = if (length(labels) == 2) stats::setNames(0:1, names(labels))
  )
}

# Learn which values of the status are censored, the event of interest, and competing events.
# Returns a coding whose first level is censoring. Each level has one of the `roles` 0, 1 and 2, and
# is `shown` with any value label. A factor has its `event` by name.
learn_status <- function(parts, outcome, event) {
  x <- parts$status
  where <- paste("status in", in_ticks(outcome))
  values <- if (is.factor(x)) levels(x) else if (is.logical(x)) c(FALSE, TRUE) else 0:1
  if (is.numeric(x) && 2 %in% parts$everywhere && !0 %in% parts$everywhere) values <- 1:2
  if (is.character(x) || !all(distinct_text(x) %in% values)) {
    abort("outcome", "The ", where, " must be 0 and 1, 1 and 2, or logical. ", status_advice(parts))
  }
  if (is.factor(x) && nlevels(x) > 2 && identical(toupper(parts$name), "CNSR")) {
    abort("outcome", "The ", where, " is not one of competing events. ", status_advice(parts))
  }
  labels <- as.character(names(parts$labels))[match(values, parts$labels)]
  levels <- as.character(values)
  words <- ifelse(is.na(labels), levels, labels)
  shown <- ifelse(looks_like_number(levels) | is.logical(values), levels, in_quotes(levels))
  shown <- ifelse(is.na(labels), shown, paste(shown, "=", in_quotes(labels)))
  misplaced <- shown[-1][(says_censored(words) & values %in% distinct_text(x))[-1]]
  if (length(misplaced) > 0 || length(shown) == 1) {
    abort(
      "outcome", "The first level of the ", where, ", ", shown[1], ", is taken as censoring, ",
      "which leaves ", c(misplaced, "nothing")[1], " as an event. Put the level for censoring ",
      "first, as with relevel(), or name the event, as in Surv(time, status == \"dead\")."
    )
  }
  status <- list(name = parts$name, levels = levels, shown = shown, roles = 0:1)
  if (is.factor(x)) {
    status <- with_cause(status, event, labels, outcome)
  } else if (!is.null(event)) {
    abort(
      "argument", "`event` names one of several causes, but the ", where, " is not a factor. ",
      "Leave `event` out, or write Surv(time, factor(status))."
    )
  }
  time <- unclass(parts$times[[length(parts$times)]])
  warn_of_status(status, words, level_numbers(x, status), time)
  status
}

# How to write a status that has other values than an event and its absence.
status_advice <- function(parts) {
  name <- c(stats::na.omit(parts$column), "status")[1]
  column <- as_code(name)
  values <- distinct_text(parts$status)
  if (grepl("cnsr", fold_case(name))) {
    return(paste0(
      "In ADaM's CNSR, 0 is the event and the other values are reasons for censoring: write ",
      "Surv(time, ", column, " == 0)."
    ))
  }
  if (is.character(values) && length(values) == 1) {
    return(paste0("If it marks events, write Surv(time, ", column, " %in% ", quoted(values), ")."))
  }
  paste0(
    "If one value is the event and all others are censored, name it, as in Surv(time, ", column,
    " == ", if (is.character(values)) "\"dead\"" else "1", "). For competing events, make it a ",
    "factor whose first level is censoring, and name the cause with `event`.",
    if (is.numeric(values) && min(values) >= 0) {
      paste0(" If it counts events, write ", column, " ~ x + offset(log(time)), without Surv().")
    }
  )
}

with_cause <- function(status, event, labels, outcome) {
  causes <- list(levels = status$levels[-1], codes = labels[-1])
  if (is.null(event) && length(causes$levels) > 1) {
    abort(
      "argument", "The outcome ", in_ticks(outcome), " has competing events: ",
      listing(status$shown[-1]), ". Name the cause of interest with `event`."
    )
  }
  name <- paste(in_ticks(status$name), "that are causes (its first level is censoring)")
  position <- chosen_level(event %||% causes$levels, "event", causes, name)
  status$roles <- c(0L, 1L + (seq_along(causes$levels) != position))
  c(status, event = causes$levels[position])
}

says_censored <- function(text) {
  grepl(paste0(
    "^(0|false|no|none|no.?(event|death|failure)s?|event.?free|not (dead|died)|ongoing|at risk|",
    "((right|admin[a-z.]*).?)?cens(or.*|ur.*)?|(still )?(alive|living)( at .*| and well)?|",
    "surviv(ed|or|ing)|end of (study|follow.?up))$"
  ), fold_case(trim(as.character(text))))
}

# Warn of any sign that a status is misread. `words`: each level's value label, or else its value.
warn_of_status <- function(status, words, level, time) {
  doubt <- function(...) warn("status", "The status ", in_ticks(status$name), " ", paste(...))
  shown <- status$shown
  counts <- tabulate(level, length(shown))
  words <- fold_case(trim(words))
  is_lost <- grepl("lost|ltfu|(drop|transf).*out|withdr|emigrat|\\bmoved|\\bcensor|unknown", words)
  may_be_censored <- says_censored(words) | is_lost | grepl("^(n|0.*|not? .*|.*free)$", words)
  is_sorted <- !is.unsorted(fixed_order(words)) || all(looks_like_number(words))
  # The first level may name an event, or be first only because `factor()` sorted it there.
  may_be_event <- (is_sorted & !is.null(status$event)) |
    grepl("^(dead|death|died|deceased|event|fail|relaps|recur|progress|yes)", words)
  # When a study closes, many are censored at one time, the longest.
  last <- level[which(time == max(time, -Inf, na.rm = TRUE))]
  if (counts[1] == 0) {
    if (anyNA(level) && sum(counts) > 0) {
      doubt(
        "has nobody censored, and the", counted(sum(is.na(level)), "row"), "without it are",
        "dropped. If those had no event, fill them in: `x %in% 1` is FALSE where `x == 1` is NA."
      )
    } else if (is.null(status$event) && !startsWith(status$name, "Surv(")) {
      doubt("has nobody censored: it is", shown[2], "in every row, which is taken as the event.")
    }
  } else if (may_be_event[1] && !may_be_censored[1]) {
    doubt(
      "has", shown[1], "first, so those rows are taken as censored. If they are not, put the level",
      "for censoring first, even if no row has it, as in factor(x, c(\"censored\", ...))."
    )
  } else if (grepl("^(cnsr|(is.?)?(censored|alive|survived))$", fold_case(status$name))) {
    doubt(
      "has", shown[2], "as the event, although its name suggests that those are censored. If so,",
      "write", paste0("Surv(time, ", status$name, " == ", shown[1], ").")
    )
  } else if (length(last) >= max(10, length(time) / 20) && isTRUE(all(last == max(2, last)))) {
    doubt(
      "is", shown[last[1]], "in all", with_commas(length(last)), "rows that end at the longest",
      "time. That is taken as an event, but looks like censoring at the end of the study."
    )
  }
  lost <- shown[is_lost & counts > 0 & status$roles == 2L]
  if (length(lost) > 0) {
    doubt(
      "has", listing(lost), "as a competing event, after which the event cannot happen. If those",
      "people were lost to follow-up, give them the first level, which is censoring."
    )
  }
}
