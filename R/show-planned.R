# The table of subgroups that were planned in advance.

# Whether a table from `subgroups(by =)` still has what its methods need.
is_planned_table <- function(x) {
  needed <- c(
    "term", "level", "rule", "n", "n_treated", "n_control", "estimate", "std.error", "conf.low",
    "conf.high", "caution", "p.interaction",
    intersect(c("arm", "versus"), names(attr(x, "overall")))
  )
  nrow(x) > 0 && all(needed %in% names(x)) && !anyNA(x$term) && !is.null(attr(x, "fit"))
}

check_planned_table <- function(x) {
  if (!is_planned_table(x)) {
    abort("argument", "`x` has lost rows or columns that are needed. Use the whole table.")
  }
  check_fit(attr(x, "fit"), "x")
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
    rows <- data.frame(
      label = c(rbind(heading, level)), depth = rep(0:1, nrow(table)) + several,
      figures = c(FALSE, TRUE), test = c(rbind(table$p.interaction, NA))
    )
    top <- data.frame(label = name, depth = 0, figures = TRUE, test = NA)[!is.null(all_rows), ]
    list(
      rows = rbind(top, rows[c(rbind(first, TRUE)), ]),
      table = rbind(all_rows[columns], table[columns])
    )
  })
  do.call(Map, c(rbind, blocks))
}

# Each arm's rows, after its events if the outcome has any. Returns a list of two character vectors,
# treated then control, each starting with its heading.
arm_columns <- function(table, fit) {
  headings <- if (has_several_arms(fit$study)) c("arm", "versus") else c("treated", "control")
  Map(function(heading, arm) {
    rows <- with_commas(table[[paste0("n_", arm)]])
    events <- if (shows_events(table)) paste0(with_commas(table[[paste0("events_", arm)]]), "/")
    c(heading, paste0(events, rows))
  }, headings, c("treated", "control"), USE.NAMES = FALSE)
}

shows_events <- function(table) {
  all(c("events_treated", "events_control") %in% names(table)) && !anyNA(table$events_treated)
}

# What a reader must know of the models and the intervals.
planned_notes <- function(x) {
  fit <- attr(x, "fit")
  added <- shown_name(fit, fit[["planned"]]$added)
  ready <- any(vapply(used_models(fit), function(model) {
    model$kind == "ready" && is.null(model[["allocation"]])
  }, NA))
  c(
    if (length(added) > 0) {
      paste0(
        "The models were refitted with ", listing(added), ", which they lacked",
        if (ready) "; the supplied predictions are as they were", "."
      )
    },
    if (isTRUE(attr(x, "simultaneous"))) "The subgroups' intervals are simultaneous (Bonferroni)."
  )
}

# `...`: arguments of the method for data frames, which prints a table that has been cut down.
#' @export
print.cit_subgroups <- function(x, digits = 3, ...) {
  if (!is_planned_table(x)) {
    return(print.data.frame(x, digits = digits, ...))
  }
  fit <- check_planned_table(x)
  print_heading("Planned subgroups", describe_design(fit))
  lines <- planned_lines(x)
  rows <- lines$rows
  test <- replace(
    paste("interaction", p_equals(rows$test)), is.na(rows$test), "no test of interaction"
  )
  columns <- effect_columns(lines$table, attr(x, "level"), digits, fit)
  columns[1:2] <- arm_columns(lines$table, fit)
  print_labelled_table(
    c("", strrep("  ", rows$depth)),
    c("subgroup", ifelse(rows$figures, rows$label, paste0(rows$label, " (", test, ")"))),
    lapply(columns, function(column) {
      c(column[1], replace(character(nrow(rows)), rows$figures, column[-1]))
    })
  )
  print_cautions(planned_names(lines$table, fit), lines$table$caution)
  say(paste(collapse = " ", c(
    if (shows_events(x)) "Each arm shows its events/rows.", planned_notes(x),
    "The intervals and tests hold for subgroups that were chosen before seeing the data.",
    if (isTRUE(attr(x, "simultaneous"))) "The tests" else "They",
    "are not adjusted for the number of terms."
  )))
  invisible(x)
}

# Each effect's rule, and with several arms its contrast.
planned_names <- function(table, fit) term_names(fit, table, table$rule)
