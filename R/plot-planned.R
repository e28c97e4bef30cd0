#' @rdname plot.cit
#' @export
plot.cit_subgroups <- function(x, main = NULL, digits = 3, ..., xlab = NULL, xlim = NULL,
                               col = NULL, note = NULL) {
  if (!is_planned_table(x)) {
    abort("argument", "`x` has lost rows or columns that the plot needs. Plot the whole table.")
  }
  check_dots(..., .caller = "plot", .allowed = graphical_parameters())
  fit <- attr(x, "fit")
  style <- check_style(main, xlab, xlim, col, note, attr(x, "level"), digits, is_ratio(fit))
  on_page(list(...), plot_planned(x, fit, style))
}

#' A forest plot with a heading for each term
#'
#' @param table A `"cit_subgroups"` table.
#' @inheritParams plot_path
#' @noRd
plot_planned <- function(table, fit, style) {
  area <- open_canvas(style, "Planned subgroups", paste(collapse = " ", c(
    describe_analysis(fit), "The dashed line is the overall effect.",
    caution_note(table$rule, table$caution)
  )))
  rows <- planned_rows(table)
  draw_forest(area, rows, effect_panel(fit, table, style, area, overall = fit$frame$yval[1]))
  table
}
