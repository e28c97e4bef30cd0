# The table of subgroups that were planned in advance.

# Whether a table from `subgroups(by =)` still has what its methods need.
is_planned_table <- function(x) {
  needed <- c(
    "term", "level", "rule", "n", "estimate", "std.error", "conf.low",
    "conf.high", "caution", "p.interaction",
    intersect(
      c(
        "arm", "versus", "n_treated", "n_control", "dose_low", "dose_high", "compliance",
        first_stage_names
      ),
      names(attr(x, "overall")) %||% c("n_treated", "n_control")
    )
  )
  nrow(x) > 0 && all(needed %in% names(x)) && !anyNA(x$term) &&
    any(c("outline", "fit") %in% names(attributes(x)))
}

# Returns the outline of its fit. Before release 0.4.0, a table carried the fit itself.
check_planned_table <- function(x) {
  if (!is_planned_table(x)) {
    abort("argument", "`x` has lost rows or columns that are needed. Use the whole table.")
  }
  attr(x, "outline") %||% fit_outline(check_fit(attr(x, "fit"), "x"))
}

# The lines of a report: for each contrast its overall effect, and each term over its levels.
# Returns a list. `rows` is a data frame, as `lay_out_rows()` takes it, with each heading's `test`;
# `table` has the effects of the rows with figures.
planned_lines <- function(x) {
  overall <- attr(x, "overall")
  headings <- vapply(attr(x, "terms_of_by"), `[[`, "", "heading")
  headings <- headings[!headings %in% headings[duplicated(headings)]]
  columns <- intersect(names(overall) %||% names(x), names(x))
  x <- as.data.frame(x)
  several <- "arm" %in% names(overall)
  contrast <- if (several) comparison_names(x) else rep("All rows", nrow(x))
  blocks <- lapply(unique(contrast), function(name) {
    table <- x[contrast == name, ]
    all_rows <- if (several) overall[comparison_names(overall) == name, ] else overall
    first <- c(TRUE, table$term[-1] != utils::head(table$term, -1))
    heading <- ifelse(table$term %in% names(headings), headings[table$term], table$term)
    level <- ifelse(grepl("(^|, )(TRUE|FALSE)(,|$)", table$level), table$rule, table$level)
    untested <- vapply(table$term, function(term) {
      listing(level[which(table$term == term & as.logical(table[["untested"]]))])
    }, "", USE.NAMES = FALSE)
    rows <- data.frame(
      label = c(rbind(heading, level)), depth = rep(0:1, nrow(table)) + several,
      figures = c(FALSE, TRUE), test = c(rbind(table$p.interaction, NA)),
      untested = c(rbind(untested, ""))
    )
    top <- data.frame(label = name, depth = 0, figures = TRUE, test = NA, untested = "")
    list(
      rows = rbind(top[!is.null(all_rows), ], rows[c(rbind(first, TRUE)), ]),
      table = rbind(all_rows[columns], table[columns])
    )
  })
  do.call(Map, c(rbind, blocks))
}

# Each arm's rows, after its events if the outcome has any. Returns a list of two character vectors,
# treated then control, each starting with its heading.
arm_columns <- function(table, fit) {
  headings <- if (is.null(table[["versus"]])) c("treated", "control") else c("arm", "versus")
  treatment_of(fit$study)$size_columns(table) %||% Map(function(heading, arm) {
    c(heading, arm_sizes(table, arm, shows_events(table)))
  }, headings, c("treated", "control"), USE.NAMES = FALSE)
}

arm_heading <- function(table) {
  per <- if (is.null(table[["time_treated"]])) "rows" else "time"
  if (shows_events(table)) paste0("events/", per) else "rows"
}

shows_events <- function(table) {
  all(c("events_treated", "events_control") %in% names(table)) && !anyNA(table$events_treated)
}

# What a reader must know of the models and the intervals.
planned_notes <- function(x) {
  c(
    check_planned_table(x)$words$refitting,
    if (isTRUE(attr(x, "simultaneous"))) "The subgroups' intervals are simultaneous (Bonferroni)."
  )
}

# The levels that took no part in their term's test, for a figure; or NULL.
untested_note <- function(x) {
  untested <- which(as.logical(x[["untested"]]))
  if (length(untested) > 0) {
    names <- planned_names(x, check_planned_table(x))[untested]
    paste0("The tests of interaction are without ", listing(names), ".")
  }
}

# `...`: arguments of the method for data frames, which prints a table that has been cut down.
#' @export
print.cit_subgroups <- function(x, digits = 3, ..., level = NULL) {
  if (!is_planned_table(x)) {
    return(print.data.frame(x, digits = digits, ...))
  }
  warn_of_slips(...names(), "print", c("digits", "level"))
  given <- x
  x <- at_level(x, level, "level")
  fit <- check_planned_table(x)
  print_heading("Planned subgroups", fit$words$design)
  lines <- planned_lines(x)
  rows <- lines$rows
  test <- replace(
    paste("interaction", p_equals(rows$test)), is.na(rows$test), "no test of interaction"
  )
  partial <- !is.na(rows$test) & nzchar(rows$untested)
  test[partial] <- paste0(test, ", without ", rows$untested)[partial]
  labels <- ifelse(rows$figures, rows$label, paste0(rows$label, " (", test, ")"))
  print_effects(
    lines$table, c("subgroup", labels), attr(x, "level"), digits, effect_heading(fit),
    arm_columns(lines$table, fit),
    depth = rows$depth, figures = rows$figures
  )
  print_cautions(planned_names(lines$table, fit), lines$table$caution)
  say(paste(collapse = " ", c(
    if (arm_heading(x) == "events/rows") "Each arm shows its events/rows.",
    if (arm_heading(x) == "events/time" && !is.null(x[["versus"]])) "Each arm shows events/time.",
    planned_notes(x),
    "The intervals and tests hold for subgroups that were chosen before seeing the data.",
    if (isTRUE(attr(x, "simultaneous"))) "The tests" else "They",
    "are not adjusted for the number of terms."
  )))
  print_nnt(lines$table, planned_names(lines$table, fit))
  invisible(given)
}

# Each effect's rule, and with several arms its contrast.
planned_names <- function(table, fit) term_names(fit, table, table$rule)

# The table with its intervals at another level, unless that is NULL.
at_level <- function(x, level, name) {
  if (is.null(level) || check_level(level, name) == attr(x, "level")) {
    return(x)
  }
  fit <- check_planned_table(x)
  with_limits <- function(table, level) {
    effects <- list(yval = table$estimate, se = table$std.error, df = table$df)
    effects <- c(effects, first_stages(table))
    with_nnt(replace(table, c("conf.low", "conf.high"), wald_limits(fit, effects, level)), fit)
  }
  each <- if (isTRUE(attr(x, "simultaneous"))) simultaneous_level(level, nrow(x)) else level
  overall <- attr(x, "overall")
  if (!is.null(overall)) overall <- with_limits(overall, level)
  structure(with_limits(x, each), level = level, overall = overall)
}
