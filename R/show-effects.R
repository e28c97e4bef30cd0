# Effects and their cautions as text, the same in print and in plots.

# The cells of a table of effects. Returns a list of character vectors: `treated`, `control`,
# `estimate`, `interval`, and the `mark` of a caution.
effect_texts <- function(table, digits) {
  text <- format_effects(table$estimate, table$conf.low, table$conf.high, digits)
  list(
    treated = arm_sizes(table, "treated"), control = arm_sizes(table, "control"),
    estimate = replace(text$estimate, is.na(table$estimate), "no estimate"),
    interval = replace(text$interval, is.na(table$conf.low), "no interval"),
    mark = ifelse(is.na(table[["caution"]] %||% (table$estimate * NA)), "", "!")
  )
}

# An arm's rows, after any `events`. A rate has its events and person-time.
arm_sizes <- function(table, arm, events = FALSE) {
  column <- function(name) table[[paste0(name, "_", arm)]]
  if (is.null(column("n"))) {
    return(NULL)
  }
  is_rate <- !is.null(column("time"))
  paste0(
    if (events || is_rate) paste0(with_commas(column("events")), "/"),
    if (is_rate) format_time(column("time")) else with_commas(column("n"))
  )
}

# The numbers needed to treat, if the table has them.
print_nnt <- function(table, labels) {
  if (!is.null(table[["nnt.for"]])) {
    writeLines(c("", "Number needed to treat, for one event more or fewer:"))
    labels <- format(paste0("  ", labels, ": "))
    Map(say, nnt_texts(table), label = labels)
  }
}

print_cautions <- function(subgroups, cautions, most = Inf) {
  notes <- grouped_cautions(subgroups, cautions)
  for (note in utils::head(notes, most)) say(note, label = "! ")
  if (length(notes) > most) {
    rest <- counted(length(notes) - most, "more caution")
    say(rest, "; summary() has each subgroup's, and $frame every node's.", label = "! ")
  }
}

print_heading <- function(title, lines) {
  writeLines(c(title, ""))
  labels <- format(paste0(names(lines), ": "))
  for (i in seq_along(lines)) say(lines[[i]], label = labels[i])
  writeLines("")
}

# Print indented labels beside right-aligned columns, or above them if they are too long.
print_labelled_table <- function(indent, label, columns) {
  right <- do.call(paste, c(lapply(columns, format, justify = "right"), sep = "  "))
  room <- max(12, getOption("width") - nchar(right[1], "width") - 2)
  wrapped <- Map(function(text, space, figures) {
    width <- max(24, getOption("width") - nchar(space))
    if (nchar(text, "width") > width) text <- strwrap(text, width, exdent = 4)
    lines <- paste0(space, text)
    c(lines, if (figures && nchar(lines[length(lines)], "width") > room) "")
  }, label, indent, grepl("[^ ]", right))
  left <- unlist(wrapped)
  short <- nchar(left, "width") <= room
  left[short] <- format(left[short], width = if (all(short)) 0 else room)
  beside <- replace(character(length(left)), cumsum(lengths(wrapped)), right)
  writeLines(trimws(paste(left, beside, sep = "  "), "right"))
}

print_overall_cautions <- function(cautions, most = Inf) {
  for (caution in utils::head(cautions, most)) say(caution, label = "! ")
  if (length(cautions) > most) {
    say(counted(length(cautions) - most, "more caution"), ".", label = "! ")
  }
}

effect_heading <- function(fit) {
  if (is_ratio(fit)) scale_names[[fit$settings$scale]] else treatment_of(fit$study)$noun
}

# The rows behind each effect, as columns for `print_effects()`.
size_columns <- function(table, fit) {
  treatment_of(fit$study)$size_columns(table) %||% arm_size_columns(table)
}

arm_size_columns <- function(table) {
  lapply(c("treated", "control"), function(arm) {
    c(arm, ifelse(is.na(table[[paste0("n_", arm)]]), "", arm_sizes(table, arm)))
  })
}

# The one printer of a table of effects, which has `estimate`, `conf.low`, `conf.high` and perhaps
# `caution`. `labels` starts with its heading, and so do the columns `before` and `after` the
# effects. `depth` indents each label, and those that are not `figures` are headings without a row.
# `text` may replace the cells from `effect_texts()`.
print_effects <- function(table, labels, level, digits, heading, before = NULL, after = NULL,
                          depth = 0, figures = TRUE, same_decimals = TRUE, text = NULL) {
  text <- text %||% if (same_decimals) {
    effect_texts(table, digits)
  } else {
    do.call(Map, c(c, lapply(split(table, seq_len(nrow(table))), effect_texts, digits)))
  }
  columns <- c(
    before, list(c(heading, text$estimate), c(paste(as_percent(level), "interval"), text$interval)),
    if (any(nzchar(text$mark))) list(c("", text$mark)), after
  )
  count <- length(labels) - 1
  print_labelled_table(
    c("", strrep("  ", rep_len(depth, count))), labels,
    lapply(columns, function(column) {
      c(column[1], replace(character(count), rep_len(figures, count), column[-1]))
    })
  )
}
