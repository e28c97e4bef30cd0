#' @export
print.cit_lever_diagnostics <- function(x, ...) {
  table <- x$subgroups
  shown <- only(table, c("node", "n", "variance_left", "compliance", "first_stage_f"))
  shown$effective <- whole_rows(table$ess)
  shown$imbalance <- sprintf("%.2f, %.2f", table$correlation_before, table$correlation_after)
  say("The ", x$lever, " and its balance in each subgroup:")
  print(data.frame(shown), digits = 2, row.names = FALSE, print.gap = 2)
  say(
    "Imbalance is the largest correlation of a covariate with the ", x$lever, " before, after ",
    "adjustment; $balance has them all. ", x$weighting$note
  )
  print_cautions(table$node, table$caution)
  invisible(x)
}
