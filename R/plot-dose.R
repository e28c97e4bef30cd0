# The subgroups' dose-response curves, in panels that share their axes.

plot_dose <- function(fit, style, ylab, ylim) {
  if (!identical(treatment_of(fit$study)$curves(fit$study), "dose")) {
    abort("argument", "`type = \"dose\"` needs a fit with `dose = TRUE`.")
  }
  if (!is.null(ylab) && !is_string(ylab)) refuse(ylab, "ylab", "a string")
  is_range <- is.numeric(ylim) && length(ylim) == 2 && all(is.finite(ylim)) && diff(ylim) > 0
  if (!is.null(ylim) && !is_range) {
    refuse(ylim, "ylim", "two finite numbers, the smaller first")
  }
  curves <- dose_curves(fit, style$level)
  if (is.null(curves)) {
    abort("rows", "No subgroup has the 30 rows with varying doses that a curve needs.")
  }
  leaves <- leaf_table(fit, style$level)
  area <- open_canvas(style, "Dose-response curves", paste(collapse = " ", c(
    "Each curve is adjusted for the covariates, and covers the middle 95% of its subgroup's doses.",
    paste0("Bands are pointwise ", as_percent(style$level), " intervals"),
    if (interval_kind(fit) == "adjusted") "that do not allow for the search." else "for the mean.",
    caution_note(leaves$node, leaves$caution)
  )))
  area <- above_axis_title(draw_height_title(area, ylab %||% capitalised(describe_measure(fit))))
  limits <- list(
    x = style$xlim %||% range(curves$dose),
    y = ylim %||% grDevices::extendrange(unlist(curves[c("conf.low", "conf.high")]))
  )
  panels <- draw_panels(area, panel_titles(leaves), 9 * line_height(area$cex))
  Map(function(panel, node) {
    draw_dose_panel(panel, curves[curves$node == node, ], limits, style$col[1])
  }, panels, leaves$node)
  draw_shared_title(area, style$xlab %||% shown_name(fit, fit$study$treatment$name))
  curves
}

draw_height_title <- function(area, title) {
  step <- line_height(area$cex)
  cex <- area$cex * min(1, max(area$top - area$bottom, 0.01) / text_width(title, area$cex))
  graphics::text(area$left + step / 2, (area$top + area$bottom) / 2, title, srt = 90, cex = cex)
  replace(area, "left", area$left + 1.3 * step)
}

draw_dose_panel <- function(panel, curve, limits, col) {
  step <- line_height(panel$cex)
  ticks <- axis_ticks(limits$y)
  labels <- format(ticks, trim = TRUE)
  panel$left <- panel$left + text_width(labels, panel$cex) + 0.3 * step
  panel$bottom <- panel$bottom + axis_height(panel$cex, titled = FALSE)
  to_x <- draw_axis(panel, axis_ticks(limits$x), "", panel$cex, limits$x)
  to_y <- linear_scale(limits$y, c(panel$bottom, panel$top))
  graphics::segments(panel$left, to_y(ticks), panel$right, col = colours[["grid"]])
  graphics::text(panel$left - 0.2 * step, to_y(ticks), labels, adj = 1, cex = panel$cex)

  page <- graphics::par("usr")
  graphics::clip(panel$left, panel$right, panel$bottom, panel$top)
  on.exit(graphics::clip(page[1], page[2], page[3], page[4]))
  x <- to_x(curve$dose)
  y <- lapply(curve[c("estimate", "conf.low", "conf.high")], to_y)
  joined <- !curve$apart
  can_shade <- isTRUE(grDevices::dev.capabilities("semiTransparency")[[1]])
  graphics::polygon(
    c(x[joined], rev(x[joined])), c(y$conf.low[joined], rev(y$conf.high[joined])),
    col = if (can_shade) grDevices::adjustcolor(col, alpha.f = 0.18),
    border = if (can_shade) NA else col
  )
  graphics::lines(x[joined], y$estimate[joined], col = col, lwd = 1.5)
  graphics::segments(x[!joined], y$conf.low[!joined], x[!joined], y$conf.high[!joined], col = col)
  graphics::points(x[!joined], y$estimate[!joined], pch = 16, col = col, cex = panel$cex)
}
