#' @rdname cit_sensitivity
#' @export
plot.cit_sensitivity <- function(x, main = NULL, ..., xlab = NULL, xlim = NULL, col = NULL,
                                 note = NULL, digits = 3) {
  check_dots(..., .caller = "plot", .allowed = graphical_parameters())
  style <- check_style(main, xlab, xlim, col, note, x$level, digits)
  on_page(list(...), plot_robustness(x, style))
}

# A bar for each robustness value, with the benchmarks marked on it.
plot_robustness <- function(x, style) {
  effects <- x$effects
  labels <- sensitivity_labels(effects)
  marks <- x$confounders[x$confounders$benchmark, ]
  names <- unique(marks$confounder)
  symbols <- rep_len(c(21, 24, 22, 23, 25, 4, 3, 8), length(names))
  area <- open_canvas(style, "Sensitivity to unmeasured confounding", paste(collapse = " ", c(
    "Each bar ends at the share of the residual variance, of both the outcome and the treatment",
    "weights, that a confounder would need to explain the finding away.", x$analysis, x$notes,
    caution_note(labels, effects$caution)
  )))
  fills <- c(grDevices::adjustcolor(style$col[1], 0.35), style$col[1])
  area <- draw_key(
    area, c("Estimate", "Its confidence limit", sprintf("As strong as %s", names)),
    c(fills, rep("black", length(names))), pch = c(15, 15, symbols)
  )
  text <- effect_texts(effects, style$digits)
  columns <- Filter(length, list(
    c(
      paste0(if (x$ratio) "Ratio" else "Effect", " (", as_percent(x$level), " CI)"),
      paste0(text$estimate, " (", text$interval, ")")
    ),
    if (any(nzchar(text$mark))) c("", text$mark)
  ))
  layout <- lay_out_rows(area, data.frame(
    label = labels, depth = 0, figures = TRUE
  ), function(cex) {
    sum(column_widths(columns, cex)) + 0.35 * (area$right - area$left)
  })
  draw_row_labels(layout, font = 1 + (effects$type == "overall"))
  y <- layout$y
  layout <- draw_columns(columns, layout, y)
  largest <- max(effects$robustness, marks$equivalent, 0.01, na.rm = TRUE)
  limits <- style$xlim %||% range(pretty(c(0, 100 * largest)))
  title <- style$xlab %||% "Robustness value (%)"
  to_x <- draw_axis(layout, axis_ticks(limits), title, layout$cex, limits)
  place <- function(share) to_x(pmin(pmax(100 * share, limits[1]), limits[2]))
  half <- 0.4 * line_height(layout$cex)
  for (j in 1:2) {
    share <- effects[[c("robustness", "robustness.limit")[j]]]
    graphics::rect(place(0), y - half, place(share), y + half, col = fills[j], border = NA)
  }
  for (i in which(100 * marks$equivalent >= limits[1] & 100 * marks$equivalent <= limits[2])) {
    heights <- y[row_contrasts(effects) == row_contrasts(marks)[i]]
    graphics::points(
      rep(place(marks$equivalent[i]), length(heights)), heights,
      pch = symbols[match(marks$confounder[i], names)], bg = "white", cex = layout$cex
    )
  }
  effects
}
