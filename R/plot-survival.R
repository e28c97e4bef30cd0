# Adjusted survival curves, with a panel for each subgroup and the numbers at risk under it.

#' @inheritParams plot_path
#' @return The curves, as a data frame.
#' @noRd
plot_survival <- function(fit, style) {
  follow_up <- fit$study$follow_up
  leaves <- node_table(fit, style$level)[is_leaf(fit), ]
  curves <- survival_curves(fit)
  competing <- any(follow_up$status == 2)
  if (!competing) curves$survival <- 1 - curves$risk
  curves <- cbind(curves[1], rule = leaves$rule[match(curves$node, leaves$node)], curves[-1])
  height <- if (competing) curves$risk else curves$survival

  title <- if (competing) paste("Adjusted incidence of", follow_up$event) else "Adjusted survival"
  area <- open_canvas(style, title, paste(
    describe_analysis(fit), "Under each axis are the",
    if (fit$settings$honest > 0) "held-out rows" else "rows", "at risk, treated above control.",
    caution_note(leaves$node, leaves$caution)
  ))
  area <- draw_key(area, rev(describe_arms(fit)), style$col, lty = arm_lines)
  units <- if (!is.null(follow_up$units)) paste0(" (", follow_up$units, ")")
  xlab <- style$xlab %||% paste0("Time", units)
  if (nzchar(xlab)) {
    step <- line_height(area$cex)
    draw_axis_title(xlab, (area$left + area$right) / 2, area$bottom + 0.7 * step, area$cex)
    area$bottom <- area$bottom + 1.2 * step
  }
  labels <- paste0(ifelse(is.na(leaves$caution), "", "! "), subgroup_labels(fit))
  panels <- draw_panels(area, labels, least_width = 1.5)
  axes <- list(
    time = style$xlim %||% c(0, follow_up$horizon),
    ticks = pretty(range(height, as.double(!competing) + c(0, competing - 0.5) / 50, na.rm = TRUE), 3)
  )
  for (i in seq_along(panels)) {
    shown <- curves$node == leaves$node[i]
    draw_curves(panels[[i]], cbind(curves, height)[shown, ], axes, style$col, function(...) {
      count_at_risk(fit, leaves$node[i], ...)
    })
  }
  curves
}

# Treated, then control. They differ in print without colour too.
arm_lines <- c("solid", "31")

#' Draw one subgroup's panel
#'
#' @param area List.
#' @param curves Data frame: its rows of the plot's data, with their `height`.
#' @param axes List: the two ends of `time`, and the vertical `ticks`.
#' @param col Two colours: treated, then control.
#' @param at_risk Function of whether treated, and of times.
#' @noRd
draw_curves <- function(area, curves, axes, col, at_risk) {
  cex <- min(area$cex, (area$top - area$bottom) / 6 / line_height(1))
  step <- line_height(cex)
  labels <- paste0(format(100 * axes$ticks, trim = TRUE), "%")
  area$left <- area$left + text_width(labels, cex) + 0.3 * step
  area$bottom <- area$bottom + 2.8 * step
  to_y <- linear_scale(range(axes$ticks), c(area$bottom, area$top - 0.3 * step))
  y <- to_y(axes$ticks)
  graphics::segments(area$left, y, area$right, col = colours[["grid"]])
  shown <- spaced_ticks(y, rep(0.8 * step, length(y)), length(y))
  graphics::text(area$left - 0.3 * step, y[shown], labels[shown], adj = 1, cex = cex)

  times <- axis_ticks(axes$time)
  rows <- list(
    format(times, trim = TRUE), with_commas(at_risk(TRUE, times)), with_commas(at_risk(FALSE, times))
  )
  width <- text_width(unlist(rows), cex)
  to_x <- linear_scale(axes$time, c(area$left, area$right - width / 2))
  x <- to_x(times)
  graphics::segments(area$left, area$bottom, area$right, col = colours[["line"]])
  graphics::segments(x, area$bottom, y1 = area$bottom - step / 5, col = colours[["line"]])
  shown <- spaced_ticks(x, rep(width + 0.3 * step, length(x)), 1)
  # Thin text in a light colour is hard to read.
  ink <- c("black", grDevices::adjustcolor(col, red.f = 0.75, green.f = 0.75, blue.f = 0.75))
  for (i in seq_along(rows)) {
    y <- area$bottom - (0.85 * i - 0.2) * step
    graphics::text(x[shown], y, rows[[i]][shown], cex = cex, col = ink[i])
  }
  for (i in 2:1) {
    arm <- curves[curves$treated == (i == 1), ]
    ends <- pmin(pmax(axes$time, 0), max(arm$time))
    time <- c(ends[1], arm$time[arm$time > ends[1] & arm$time < ends[2]], ends[2])
    if (ends[1] == ends[2]) next
    graphics::lines(
      to_x(time), to_y(arm$height[findInterval(time, arm$time)]),
      type = "s", col = col[i], lty = arm_lines[i], lwd = 1.5
    )
  }
}
