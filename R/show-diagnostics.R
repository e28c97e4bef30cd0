#' @export
print.cit_diagnostics <- function(x, ...) {
  table <- x$subgroups
  several <- !is.null(x[["arms"]])
  pair <- function(a, b, digits) {
    paste0(sprintf("%.*f", digits, a), ", ", sprintf("%.*f", digits, b))
  }
  propensities <- function(table) {
    data.frame(
      propensity = sprintf("%.3f-%.3f", table$propensity_min, table$propensity_max),
      clipped = as_percent(table$clipped)
    )
  }
  show <- function(...) print(data.frame(...), row.names = FALSE, print.gap = 2)
  imbalance <- pair(table$smd_before, table$smd_after, 2L)
  say("Overlap and balance in each subgroup:")
  if (several) {
    show(x$arms[c("node", "arm", "n")], effective = whole_rows(x$arms$ess), propensities(x$arms))
    writeLines("")
    show(node = table$node, comparison = comparison_names(table), imbalance)
  } else {
    show(
      node = table$node, n = pair(table$n_treated, table$n_control, 0L),
      effective = pair(whole_rows(table$ess_treated), whole_rows(table$ess_control), 0L),
      propensities(table), imbalance
    )
  }
  say(
    if (several) "Propensities are chances of that arm." else "Sizes are treated, control.",
    " Imbalance is the largest standardised difference before, after weighting; $balance has them ",
    "all. ", x$weighting$note
  )
  for (note in describe_fallbacks(table, table$node)) say(note)
  if (any(table$poor_overlap)) {
    say(
      label = "! ", "Overlap is poor in ", name_nodes(unique(table$node[table$poor_overlap])),
      ": a few large weights leave an arm under a quarter of its effective sample size."
    )
  }
  print_cautions(table$node, table$caution)
  invisible(x)
}
