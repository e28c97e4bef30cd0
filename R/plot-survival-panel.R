# One panel of survival curves: its effects, its axes, the numbers at risk, and the curves.

# The axes that all panels share. Returns a list: the two ends of `time` and of the `height`, the
# vertical `ticks`, the `horizon`.
survival_axes <- function(curves, horizon, style) {
  heights <- unlist(curves[c("estimate", if (style$bands) c("conf.low", "conf.high"))])
  least <- if (style$curve == "risk") c(0, 0.01) else c(0.99, 1)
  height <- style$ylim %||% range(pretty(range(heights, least, na.rm = TRUE), 4))
  list(
    time = style$xlim %||% c(0, horizon), height = height, ticks = axis_ticks(height),
    horizon = horizon
  )
}

# Name the time axis, at the foot of an area.
draw_time_title <- function(area, xlab, units) {
  xlab <- xlab %||% paste0("Time", if (!is.null(units)) paste0(" (", units, ")"))
  if (nzchar(xlab)) {
    step <- line_height(area$cex)
    draw_axis_title(xlab, (area$left + area$right) / 2, area$bottom + 0.7 * step, area$cex)
    area$bottom <- area$bottom + 1.2 * step
  }
  area
}

# Put a subgroup's effects at the top of its panel, if that leaves room for the curves.
draw_effect_lines <- function(area, texts, style) {
  step <- line_height(area$cex)
  fitting <- texts[vapply(texts, text_width, 0, area$cex) <= area$right - area$left]
  count <- length(texts[[1]])
  if (length(fitting) > 0 && area$top - area$bottom > (6 + length(style$arms) + count) * step) {
    draw_lines(
      fitting[[1]], area$left, area$top, area$cex,
      below = count - 0.1, col = colours[["line"]]
    )
    area$top <- area$top - (count + 0.2) * step
  }
  area
}

# Draw a panel's axes, and the numbers at risk under them. Returns a list of functions from values
# to inches: `x` and `y`. `at_risk`: function of some times that gives a list of counts by arm.
draw_survival_axes <- function(area, axes, style, at_risk) {
  arms <- length(at_risk(0))
  cex <- min(area$cex, max(area$top - area$bottom, 0.01) / (5 + arms) / line_height(1))
  step <- line_height(cex)
  labels <- paste0(format(100 * axes$ticks, trim = TRUE), "%")
  edge <- area$left
  # Where the arms' names would squeeze the curves, a piece of each one's line stands for it.
  is_named <- text_width(style$arm_labels, cex) <= (area$right - area$left) / 4
  margin <- (if (is_named) text_width(style$arm_labels, cex) else step) +
    text_width(with_commas(unlist(at_risk(0))), cex) / 2 + 0.2 * step
  area$left <- edge + max(text_width(labels, cex), margin) + 0.3 * step
  area$bottom <- area$bottom + (2.2 + 0.85 * arms) * step
  to_y <- linear_scale(axes$height, c(area$bottom, area$top - 0.3 * step))
  y <- to_y(axes$ticks)
  graphics::segments(area$left, y, area$right, col = colours[["grid"]])
  shown <- spaced_ticks(y, rep(0.8 * step, length(y)), length(y))
  graphics::text(area$left - 0.3 * step, y[shown], labels[shown], adj = 1, cex = cex)

  columns <- function(times) {
    counts <- lapply(at_risk(times), function(count) ifelse(is.na(count), "", with_commas(count)))
    c(list(vapply(times, format, "", digits = 4)), counts)
  }
  horizon <- axes$horizon[axes$horizon >= axes$time[1] & axes$horizon <= axes$time[2]]
  times <- axis_ticks(axes$time)
  width <- text_width(unlist(columns(c(times, horizon))), cex) + 0.3 * step
  to_x <- linear_scale(axes$time, c(area$left, max(area$right - width / 2, area$left + 0.01)))
  times <- times[spaced_ticks(to_x(times), rep(width, length(times)), 1)]
  # The effects are measured at the horizon, so it always has its numbers.
  if (length(horizon) > 0) times <- c(times[abs(to_x(times) - to_x(horizon)) >= width], horizon)
  graphics::segments(area$left, area$bottom, area$right, col = colours[["line"]])
  graphics::segments(to_x(times), area$bottom, y1 = area$bottom - step / 5, col = colours[["line"]])
  # Thin text in a light colour is hard to read.
  ink <- c("black", grDevices::adjustcolor(style$col, red.f = 0.75, green.f = 0.75, blue.f = 0.75))
  lines <- area$bottom - c(0.65, 1.75 + 0.85 * seq_len(arms)) * step
  Map(function(text, y, col) {
    graphics::text(to_x(times), y, text, cex = cex, col = col)
  }, columns(times), lines, ink)
  graphics::text(edge, area$bottom - 1.75 * step, "Number at risk", adj = 0, cex = cex, font = 3)
  if (is_named) {
    graphics::text(edge, lines[-1], style$arm_labels, adj = 0, cex = cex, col = ink[-1])
  } else {
    graphics::segments(edge, lines[-1], edge + step, col = style$col, lty = style$lty, lwd = 1.5)
  }
  list(x = to_x, y = to_y)
}

# Draw a panel's bands, and then its curves.
draw_curves <- function(curves, axes, scales, style) {
  ends <- pmin(pmax(axes$time, 0), axes$horizon)
  if (ends[1] == ends[2]) {
    return()
  }
  page <- graphics::par("usr")
  # A curve that leaves `ylim` is cut off, but one along its edge keeps its width.
  edges <- scales$y(axes$height) + c(-0.01, 0.01)
  graphics::clip(page[1], page[2], edges[1], edges[2])
  on.exit(graphics::clip(page[1], page[2], page[3], page[4]))
  corners <- function(i, column) {
    step_corners(curves[curves$arm == style$arms[i], ], column, ends, scales)
  }
  can_shade <- isTRUE(grDevices::dev.capabilities("semiTransparency")[[1]])
  backwards <- rev(seq_along(style$arms))
  for (i in backwards[style$bands]) {
    low <- corners(i, "conf.low")
    high <- corners(i, "conf.high")
    if (can_shade) {
      shade <- grDevices::adjustcolor(style$col[i], alpha.f = 0.18)
      graphics::polygon(c(low$x, rev(high$x)), c(low$y, rev(high$y)), col = shade, border = NA)
    } else {
      graphics::lines(c(low$x, NA, high$x), c(low$y, NA, high$y), col = style$col[i], lwd = 0.5)
    }
  }
  for (i in backwards) {
    line <- corners(i, "estimate")
    graphics::lines(line, col = style$col[i], lty = style$lty[i], lwd = 1.5, lend = "butt")
  }
}

# The corners, in inches, of the part of a step function that lies between two times.
step_corners <- function(curve, column, ends, scales) {
  time <- curve$time
  at <- c(ends[1], time[time > ends[1] & time < ends[2]], ends[2])
  height <- rep(curve[[column]][findInterval(at, time)], each = 2)
  list(x = scales$x(rep(at, each = 2)[-1]), y = scales$y(height[-length(height)]))
}
