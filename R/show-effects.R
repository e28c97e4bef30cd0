# Effects and their cautions as text, the same in print and in plots.

#' The cells of a table of effects
#'
#' @param table Data frame with the columns of `subgroups()`.
#' @param digits Integer.
#' @return A list of character vectors: `treated`, `control`, `estimate`, `interval`, and the `mark`
#'   of a caution.
#' @noRd
effect_texts <- function(table, digits) {
  text <- format_effects(table$estimate, table$conf.low, table$conf.high, digits)
  list(
    treated = with_commas(table$n_treated), control = with_commas(table$n - table$n_treated),
    estimate = replace(text$estimate, is.na(table$estimate), "no estimate"),
    interval = replace(text$interval, is.na(table$conf.low), "no interval"),
    mark = ifelse(seq_len(nrow(table)) %in% which(!is.na(table$caution)), "!", "")
  )
}

#' Each distinct caution, after the subgroups that carry it
#'
#' @param subgroups Integer vector of node numbers, or character vector of rules.
#' @param cautions Character vector, with NA for none.
#' @noRd
grouped_cautions <- function(subgroups, cautions) {
  vapply(unique(cautions[!is.na(cautions)]), USE.NAMES = FALSE, function(caution) {
    own <- subgroups[cautions %in% caution]
    who <- if (is.numeric(own)) sub("^n", "N", name_nodes(own)) else listing(own)
    paste0(who, ": ", caution)
  }, "")
}

#' A footnote on the cautions, as full as a figure has room for
#'
#' @inheritParams grouped_cautions
#' @noRd
caution_note <- function(subgroups, cautions) {
  if (all(is.na(cautions))) {
    return(NULL)
  }
  causes <- sub("[.] [A-Z].*", ".", cautions)
  notes <- c(
    paste("!", grouped_cautions(subgroups, cautions), collapse = " "),
    paste("!", grouped_cautions(subgroups, causes), collapse = " "),
    "! marks an effect that cannot be trusted; subgroups() says why."
  )
  notes[nchar(notes) <= 260][1]
}

#' @inheritParams grouped_cautions
#' @param most Number: of distinct cautions to print.
#' @noRd
print_cautions <- function(subgroups, cautions, most = Inf) {
  notes <- grouped_cautions(subgroups, cautions)
  for (note in utils::head(notes, most)) say(note, label = "! ")
  if (length(notes) > most) {
    say(counted(length(notes) - most, "more caution"), "; summary() has each subgroup's.", label = "! ")
  }
}

#' @param p Numeric vector.
#' @noRd
format_p <- function(p) {
  ifelse(is.na(p), "NA", ifelse(p < 0.001, "< 0.001", sprintf("%.*f", 2L + (p < 0.1), p)))
}

#' @param p Numeric vector.
#' @noRd
p_equals <- function(p) paste(ifelse(!is.na(p) & p < 0.001, "p", "p ="), format_p(p))
