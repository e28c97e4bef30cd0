# Effects and their cautions as text, the same in print and in plots.

# The cells of a table of effects. Returns a list of character vectors: `treated`, `control`,
# `estimate`, `interval`, and the `mark` of a caution.
effect_texts <- function(table, digits) {
  text <- format_effects(table$estimate, table$conf.low, table$conf.high, digits)
  list(
    treated = with_commas(table$n_treated), control = with_commas(table$n_control),
    estimate = replace(text$estimate, is.na(table$estimate), "no estimate"),
    interval = replace(text$interval, is.na(table$conf.low), "no interval"),
    mark = ifelse(is.na(table$caution), "", "!")
  )
}

# Each distinct caution, after the subgroups that carry it. `subgroups`: integer vector of node
# numbers, or character vector of rules.
grouped_cautions <- function(subgroups, cautions) {
  vapply(unique(cautions[!is.na(cautions)]), USE.NAMES = FALSE, function(caution) {
    own <- unique(subgroups[cautions %in% caution])
    noun <- if (!is.numeric(own)) "For " else if (length(own) > 1) "Nodes " else "Node "
    paste0(noun, listing(own, Inf), ": ", caution)
  }, "")
}

# A figure's footnote on the cautions: their causes, if there is room, without the advice.
caution_note <- function(subgroups, cautions) {
  if (all(is.na(cautions))) {
    return(NULL)
  }
  causes <- sub("[.] [A-Z].*", ".", cautions)
  note <- paste("!", grouped_cautions(subgroups, causes), collapse = " ")
  if (nchar(note) <= 260) note else "! marks an effect that cannot be trusted; see subgroups()."
}

print_cautions <- function(subgroups, cautions, most = Inf) {
  notes <- grouped_cautions(subgroups, cautions)
  for (note in utils::head(notes, most)) say(note, label = "! ")
  if (length(notes) > most) {
    rest <- counted(length(notes) - most, "more caution")
    say(rest, "; summary() has each subgroup's, and $frame every node's.", label = "! ")
  }
}
