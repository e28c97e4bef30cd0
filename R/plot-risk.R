#' @rdname cit_risk
#' @export
plot.cit_risk <- function(x, main = NULL, ..., xlab = NULL, xlim = NULL, col = NULL, note = NULL) {
  check_dots(..., .caller = "plot", .allowed = graphical_parameters())
  style <- check_style(main, xlab, xlim, col, note, x$level)
  style$xlab <- style$xlab %||% capitalised(x$name)
  tests <- x$tests
  trends <- ifelse(is.na(tests$p.trend), "", paste0("Trend: ", p_equals(tests$p.trend)))
  titles <- paste0(if (!is.null(tests[["arm"]])) paste0(comparison_names(tests), ". "), trends)
  on_page(list(...), {
    area <- open_canvas(style, "The effect by baseline risk", paste(collapse = " ", c(
      x$note, paste0("Points are the groups, with ", as_percent(x$level), " intervals."),
      if (!is.null(x$curve)) "A band covers its whole curve at once.",
      caution_note(trimws(paste(row_contrasts(x$groups), "group", x$groups$term)), x$groups$caution)
    )))
    panels <- draw_panels(area, titles, least_width = 2.2)
    for (i in seq_along(panels)) {
      own <- function(table) table[row_contrasts(table) == row_contrasts(tests)[i], ]
      curve <- if (!is.null(x$curve)) own(x$curve[x$curve$scale == tests$scale[i], ])
      style$ylab <- paste(x$mean_name, tests$scale[i])
      groups <- on_risk_scale(own(x$groups), tests$scale[i])
      draw_risk_panel(panels[[i]], groups, curve, tests$scale[i] == "ratio", x$percentiles, style)
    }
    x$groups
  })
}

draw_risk_panel <- function(panel, groups, curve, is_log, percentiles, style) {
  on_axis <- if (is_log) function(y) log(pmax(y, 1e-300)) else identity
  # The band's ends may run off the panel, so as not to crush the groups.
  middle <- curve$risk >= min(groups$risk) & curve$risk <= max(groups$risk)
  shown <- on_axis(c(
    groups$estimate, groups$conf.low, groups$conf.high, curve$estimate, curve$conf.low[middle],
    curve$conf.high[middle]
  ))
  ylim <- grDevices::extendrange(c(0, shown[which(shown > -690 | !is_log)]), f = 0.1)
  if (ylim[1] == ylim[2]) ylim <- c(-1, 1)
  xlim <- style$xlim %||% grDevices::extendrange(c(groups$risk, curve$risk), f = 0.02)
  ticks <- if (is_log) grDevices::axisTicks(ylim / log(10), TRUE, nint = 4) else axis_ticks(ylim)
  panel$bottom <- panel$bottom + axis_height(panel$cex)
  panel$top <- panel$top - 0.5 * line_height(panel$cex)
  labels <- format(ticks, trim = TRUE, drop0trailing = is_log)
  to <- draw_curve_axes(panel, xlim, ylim, percentiles, style, on_axis(ticks), labels, percentiles)
  inside <- function(table) table[table$risk >= xlim[1] & table$risk <= xlim[2], ]
  height <- function(y) to$y(on_axis(y))
  if (NROW(curve) > 0) {
    curve <- inside(curve)
    across <- to$x(curve$risk)
    graphics::polygon(
      c(across, rev(across)), height(c(curve$conf.low, rev(curve$conf.high))),
      col = faded(style$col[1]), border = NA
    )
    graphics::lines(across, height(curve$estimate), col = style$col[1], lwd = 2)
  }
  graphics::segments(to$x(xlim[1]), to$y(0), to$x(xlim[2]), col = colours[["line"]])
  groups <- inside(groups)
  graphics::segments(to$x(groups$risk), height(groups$conf.low), y1 = height(groups$conf.high))
  graphics::points(
    to$x(groups$risk), height(groups$estimate),
    pch = ifelse(is.na(groups$caution), 19, 21), bg = "white", cex = panel$cex
  )
}
