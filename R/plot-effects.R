# The forest plot, which also stands beside the tree's leaves.

#' @inheritParams plot_path
#' @noRd
plot_effects <- function(fit, style) {
  shown <- c(which(is_leaf(fit)), if (nrow(fit$frame) > 1) 1)
  panel <- effect_panel(fit, shown, style)
  labels <- c(subgroup_labels(fit), "All rows")[seq_along(shown)]
  area <- open_effect_canvas(fit, style)
  rows <- draw_row_labels(area, labels, "Subgroup", function(cex) {
    area$right - area$left - panel_width(panel, area, cex) - 0.2
  })
  draw_effect_panel(panel, rows, rows$y)
}

#' @inheritParams plot_path
#' @noRd
open_effect_canvas <- function(fit, style) {
  note <- paste0(
    "Effect: ", describe_contrast(fit$study), ". Intervals are ", interval_kind(fit), ".",
    if (nrow(fit$frame) > 1) " The dashed line is the overall effect."
  )
  open_canvas(c(style$main, fit_title(fit))[1], note)
}

#' What the panel shows of some nodes
#'
#' @inheritParams plot_path
#' @param shown Integer vector: rows of the fit's frame.
#' @return A list: their `nodes` table, its text `columns`, and the `overall` effect.
#' @noRd
effect_panel <- function(fit, shown, style) {
  nodes <- node_table(fit, style$level, rules = "")[shown, ]
  text <- format_effects(nodes$estimate, nodes$conf.low, nodes$conf.high, style$digits)
  effects <- ifelse(is.na(nodes$estimate), "NA", paste0(text$estimate, " (", text$interval, ")"))
  columns <- list(
    c("n", with_commas(nodes$n)), c(paste0("Effect (", as_percent(style$level), " CI)"), effects)
  )
  list(nodes = nodes, columns = columns, overall = if (nrow(fit$frame) > 1) fit$frame$yval[1])
}

#' @param panel List from `effect_panel()`.
#' @param cex Number.
#' @noRd
column_widths <- function(panel, cex) {
  vapply(panel$columns, text_width, 0, cex, font = 2) + 0.7 * line_height(cex)
}

#' The least that the panel needs, in inches.
#'
#' @param panel List from `effect_panel()`.
#' @param area List: an area of the plot.
#' @param cex Number.
#' @noRd
panel_width <- function(panel, area, cex) {
  sum(column_widths(panel, cex)) + 0.22 * (area$right - area$left)
}

#' Draw sizes, effects and intervals
#'
#' @param panel List from `effect_panel()`.
#' @param rows List from `divide_into_rows()`: the area to fill.
#' @param y Numeric vector: each node's height.
#' @noRd
draw_effect_panel <- function(panel, rows, y) {
  cex <- rows$cex
  heights <- c(rows$top + 0.7 * line_height(cex), y)
  edges <- rows$left + cumsum(column_widths(panel, cex))
  for (j in seq_along(edges)) {
    graphics::text(
      edges[j] - 0.5 * line_height(cex), heights, panel$columns[[j]],
      adj = c(1, 0.5), cex = cex, font = c(2, rep(1, length(y)))
    )
  }
  rows$left <- max(edges)
  nodes <- panel$nodes
  limits <- range(0, panel$overall, nodes[c("estimate", "conf.low", "conf.high")], na.rm = TRUE)
  to_x <- draw_axis(rows, pretty(limits, 4), "Treatment effect", cex)
  graphics::segments(to_x(0), rows$bottom, y1 = rows$top, col = colours[["line"]])
  if (!is.null(panel$overall)) {
    graphics::segments(
      to_x(panel$overall), rows$bottom,
      y1 = rows$top, lty = 2, lwd = 1.5, col = colours[["orange"]]
    )
  }
  blue <- colours[["blue"]]
  graphics::segments(to_x(nodes$conf.low), y, to_x(nodes$conf.high), lwd = 2 * cex, col = blue)
  graphics::points(to_x(nodes$estimate), y, pch = 15, cex = 1.2 * cex, col = blue)
}
