# A design object for data with several rows per person.

# Refuse a design that takes a person's rows for separate draws from a finite population. Its
# sampling fractions, and any weights made from them, count rows as people. `visits`: the source's.
check_people_are_units <- function(study, visits) {
  design <- study[["survey"]]$design
  if (is.null(design) || is.null(visits)) {
    return(invisible())
  }
  layout <- visits$layout
  rows <- visits$long$kept %||% seq_along(visits$long$treatment)
  rows <- rows[layout$position]
  first <- rows[layout$first][layout$person]
  is_split <- if (is_replicated(design)) {
    # A bootstrap's fractions are estimates, and are seldom quite 0.
    mean(sampling_fractions(study)) > 0.1 &&
      any(abs(replicate_ratios(design, rows) - replicate_ratios(design, first)) > 0.1)
  } else {
    finite <- if (!is.null(design$fpc$popsize)) colSums(is.finite(design$fpc$popsize)) > 0
    stages <- if (inherits(design, "pps")) 1 else which(as.logical(finite))
    any(vapply(design$cluster[stages], function(unit) any(unit[rows] != unit[first]), NA))
  }
  if (is_split) {
    abort(
      "survey", "The design's sampling units are rows, so its finite population counts ",
      counted(length(unique(rows)), "row"), " as people, where there are ",
      with_commas(length(layout$id)), ". Make the person its last unit, as in svydesign(ids = ~",
      as_code(layout$id_name), ")."
    )
  }
}
