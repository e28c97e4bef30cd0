#' @rdname plot.cit
#' @export
plot.cit_stability <- function(x, main = NULL, ..., xlab = NULL, xlim = NULL, col = NULL,
                               note = NULL) {
  check_dots(..., .caller = "plot", .allowed = graphical_parameters())
  style <- check_style(main, xlab, xlim, col, note)
  on_page(list(...), plot_stability(x, style))
}

# A pair of bars for each variable, after one for the trees without a split.
plot_stability <- function(stability, style) {
  used <- stability$variables[stability$variables$split + stability$variables$first > 0, ]
  shown <- utils::head(used, 12)
  area <- open_canvas(style, "How often each split recurs", paste0(
    counted(stability$R, "subsample"), " of ", as_percent(stability$fraction), " of the rows. ",
    "They share rows, so this is not how often a split would recur in new data.",
    if (nrow(shown) < nrow(used)) paste0(" The 12 most used of ", nrow(used), " variables.")
  ))
  area <- draw_key(area, c("In the final tree", "First split, before pruning"), style$col, pch = 15)
  final <- c(stability$root_only, shown$split)
  first <- c(NA, shown$first)
  percent <- function(share) ifelse(is.na(share), "", sprintf("%.0f%%", 100 * share))
  columns <- list(c("Final", percent(final)), c("First", percent(first)))
  rows <- data.frame(label = c("No split", shown$variable), depth = 0, figures = TRUE)
  layout <- lay_out_rows(area, rows, function(cex) {
    sum(column_widths(columns, cex)) + 0.3 * (area$right - area$left)
  })
  draw_row_labels(layout, font = c(3, rep(1, nrow(shown))))
  layout <- draw_columns(columns, layout, layout$y)
  limits <- if (is.null(style$xlim)) c(0, 1) else style$xlim
  title <- c(style$xlab, "Share of the subsamples")[1]
  to_x <- draw_axis(layout, axis_ticks(limits), title, layout$cex, limits)
  ends <- function(share) to_x(pmin(pmax(share, limits[1]), limits[2]))
  thickness <- 0.45 * line_height(layout$cex)
  y <- layout$y
  graphics::rect(ends(0), y, ends(final), y + thickness, col = style$col[1], border = NA)
  graphics::rect(ends(0), y - thickness, ends(first), y, col = style$col[2], border = NA)
  used
}
