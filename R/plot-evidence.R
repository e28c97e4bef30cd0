#' @rdname cit_evidence
#' @export
plot.cit_evidence <- function(x, most = 10, main = NULL, ..., xlab = NULL, xlim = NULL, col = NULL,
                              note = NULL) {
  check_dots(..., .caller = "plot", .allowed = graphical_parameters())
  table <- evidence_rows(x, check_count(most, "most"))
  on_page(list(...), plot_evidence(x, table, check_style(main, xlab, xlim, col, note)))
}

plot_evidence <- function(evidence, table, style) {
  area <- open_canvas(style, "Evidence that the effect varies", paste0(
    "Overall, ", evidence$test, ". A bar is filled where its adjusted p-value is under alpha = ",
    evidence$alpha, ". Baseline risk and many lines belong to no one variable."
  ))
  rows <- do.call(rbind, lapply(split(table, table$type), function(part) {
    is_term <- c(FALSE, rep(TRUE, nrow(part)))
    data.frame(label = c(paste("By", part$type[1]), part$term), depth = +is_term, figures = is_term)
  }))
  columns <- evidence_columns(table)[-2]
  layout <- lay_out_rows(area, rows, function(cex) panel_width(list(columns = columns), area, cex))
  draw_row_labels(layout, font = ifelse(rows$figures, 1, 3))
  y <- layout$y[rows$figures]
  layout <- draw_columns(columns, layout, y)
  limits <- style$xlim %||% c(0, 100)
  title <- style$xlab %||% "Share of the evidence (%)"
  to_x <- draw_axis(layout, axis_ticks(limits), title, layout$cex, limits)
  ends <- function(values) to_x(pmin(pmax(values, limits[1]), limits[2]))
  half <- 0.3 * line_height(layout$cex)
  graphics::rect(
    ends(0), y - half, ends(100 * table$share), y + half,
    border = style$col[1], col = ifelse(table$p.adjusted < evidence$alpha, style$col[1], "white")
  )
  table
}
