# Adjusted survival curves, with a panel for each subgroup and the numbers at risk under it.

# Treated, then control, so that they differ in print without colour too.
arm_lines <- c("solid", "32")

#' @inheritParams plot_path
#' @return The curves, as a data frame.
#' @noRd
plot_survival <- function(fit, style) {
  follow_up <- fit$study$follow_up
  leaves <- node_table(fit, style$level)[is_leaf(fit), ]
  curves <- survival_curves(fit)
  competing <- any(follow_up_endings(fit$study) == endings[["competing"]])
  if (!competing) curves$survival <- 1 - curves$risk
  curves <- cbind(curves[1], rule = leaves$rule[match(curves$node, leaves$node)], curves[-1])
  height <- if (competing) curves$risk else curves$survival

  title <- if (competing) paste("Adjusted incidence of", follow_up$event) else "Adjusted survival"
  area <- open_survival_canvas(fit, style, title, leaves)
  labels <- paste0(ifelse(is.na(leaves$caution), "", "! "), subgroup_labels(fit))
  panels <- draw_panels(area, labels, least_width = 1.5)
  effects <- format_effects(leaves$estimate, leaves$conf.low, leaves$conf.high, style$digits)
  least_range <- if (competing) c(0, 0.01) else c(0.99, 1)
  axes <- list(
    time = style$xlim %||% c(0, follow_up$horizon), horizon = follow_up$horizon,
    ticks = pretty(range(height, least_range, na.rm = TRUE), 3)
  )
  for (i in seq_along(panels)) {
    node <- leaves$node[i]
    panel <- draw_effect_line(panels[[i]], c(
      paste0(effect_name(fit), " ", effects$estimate[i], " (", effects$interval[i], ")"),
      paste0(effects$estimate[i], " (", effects$interval[i], ")")
    ))
    at_risk <- function(...) count_at_risk(fit, node, ...)
    scales <- draw_survival_axes(panel, axes, style$col, at_risk)
    for (arm in 2:1) {
      shown <- curves$node == node & curves$treated == (arm == 1)
      draw_steps(
        curves$time[shown], height[shown], axes$time, scales,
        col = style$col[arm], lty = arm_lines[arm]
      )
    }
  }
  curves
}

#' Draw the title, the key, the name of the time axis and the footnote
#'
#' @inheritParams plot_path
#' @param title String.
#' @param leaves Data frame from `node_table()`.
#' @return The area between them.
#' @noRd
open_survival_canvas <- function(fit, style, title, leaves) {
  rows <- if (length(reporting_rows(fit)) < length(fit$study$y)) "held-out rows" else "rows"
  area <- open_canvas(style, title, paste(
    describe_analysis(fit), as_percent(style$level), "intervals are",
    paste0(interval_kind(fit), "."), "Under each axis are the", rows,
    "at risk, treated above control.", caution_note(leaves$node, leaves$caution)
  ))
  area <- draw_key(area, rev(describe_arms(fit)), style$col, lty = arm_lines)
  units <- fit$study$follow_up$units
  xlab <- style$xlab %||% paste0("Time", if (!is.null(units)) paste0(" (", units, ")"))
  if (nzchar(xlab)) {
    step <- line_height(area$cex)
    draw_axis_title(xlab, (area$left + area$right) / 2, area$bottom + 0.7 * step, area$cex)
    area$bottom <- area$bottom + 1.2 * step
  }
  area
}

#' Put a subgroup's effect at the top of its panel, if that leaves room for the curves
#'
#' @param area List.
#' @param texts Character vector, longest first: the first that fits is drawn.
#' @return The area below it.
#' @noRd
draw_effect_line <- function(area, texts) {
  step <- line_height(area$cex)
  fitting <- texts[vapply(texts, text_width, 0, area$cex) <= area$right - area$left]
  if (length(fitting) > 0 && area$top - area$bottom > 8 * step) {
    draw_lines(fitting[1], area$left, area$top, area$cex, below = 0.9, col = colours[["line"]])
    area$top <- area$top - 1.2 * step
  }
  area
}

#' Draw a panel's axes, and the numbers at risk under them
#'
#' @param area List.
#' @param axes List: the two ends of `time`, the `horizon`, and the vertical `ticks`.
#' @param col Two colours: treated, then control.
#' @param at_risk Function of whether treated, and of times.
#' @return A list of functions from values to inches: `x` and `y`.
#' @noRd
draw_survival_axes <- function(area, axes, col, at_risk) {
  cex <- min(area$cex, max(area$top - area$bottom, 0.01) / 6 / line_height(1))
  step <- line_height(cex)
  labels <- paste0(format(100 * axes$ticks, trim = TRUE), "%")
  area$left <- area$left + text_width(labels, cex) + 0.3 * step
  area$bottom <- area$bottom + 2.8 * step
  to_y <- linear_scale(range(axes$ticks), c(area$bottom, area$top - 0.3 * step))
  y <- to_y(axes$ticks)
  graphics::segments(area$left, y, area$right, col = colours[["grid"]])
  shown <- spaced_ticks(y, rep(0.8 * step, length(y)), length(y))
  graphics::text(area$left - 0.3 * step, y[shown], labels[shown], adj = 1, cex = cex)

  columns <- function(times) {
    list(
      vapply(times, format, "", digits = 4),
      with_commas(at_risk(TRUE, times)), with_commas(at_risk(FALSE, times))
    )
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
  ink <- c("black", grDevices::adjustcolor(col, red.f = 0.75, green.f = 0.75, blue.f = 0.75))
  Map(function(text, line) {
    graphics::text(to_x(times), area$bottom - (0.85 * line - 0.2) * step, text,
      cex = cex, col = ink[line]
    )
  }, columns(times), 1:3)
  list(x = to_x, y = to_y)
}

#' Draw the part of a step function that lies between two times
#'
#' @param time,height Numeric vectors.
#' @param limits Numeric vector.
#' @param scales List from `draw_survival_axes()`.
#' @param ... Arguments of `lines()`.
#' @noRd
draw_steps <- function(time, height, limits, scales, ...) {
  ends <- pmin(pmax(limits, 0), max(time))
  if (ends[1] < ends[2]) {
    at <- c(ends[1], time[time > ends[1] & time < ends[2]], ends[2])
    graphics::lines(
      scales$x(at), scales$y(height[findInterval(at, time)]),
      type = "s", lwd = 1.5, lend = "butt", ...
    )
  }
}
