# Cautions, gathered by their cause.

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
