# The forest plot, which also stands beside the tree's leaves.

plot_effects <- function(fit, style) {
  table <- leaf_table(fit, style$level, style$contrasts, style$simultaneous, overall = TRUE)
  area <- open_effect_canvas(fit, style, table)
  if (has_several_arms(fit$study)) {
    lines <- lines_by_arm(table)
    draw_forest(area, headed_rows(lines), arm_panel(fit, lines, style))
  } else {
    rows <- data.frame(label = forest_labels(table), depth = 0, figures = TRUE)
    draw_forest(area, rows, effect_panel(fit, table, style, area))
  }
  table
}

# `table`: the rows of `node_table()` that are shown.
open_effect_canvas <- function(fit, style, table, more = NULL) {
  note <- c(
    describe_analysis(fit), interval_note(fit), describe_rescaling(fit),
    describe_family(fit, style$contrasts, style$simultaneous),
    describe_borderline(fit, brief = TRUE), more, range_note(style[["range"]]),
    if (nrow(fit$frame) > 1) treatment_of(fit$study)$overall_line,
    caution_note(table$node, table$caution)
  )
  open_canvas(style, fit_title(fit), paste(note, collapse = " "))
}

# Draw labels, and the effects of the rows that have figures.
draw_forest <- function(area, rows, panel) {
  layout <- lay_out_rows(area, rows, function(cex) panel_width(panel, area, cex))
  if (layout$stacked || any(lengths(layout$lines) > 1)) {
    between <- layout$row_top[rows$depth == 0]
    graphics::segments(area$left, between, area$right, col = colours[["grid"]])
  }
  draw_row_labels(layout, font = ifelse(rows$figures, 1, 3))
  draw_effect_panel(panel, layout, layout$y[rows$figures])
}

# What the panel shows of some effects. Returns a list: the `table`, its text `columns`, and what
# the axis needs.
effect_panel <- function(fit, table, style, area,
                         overall = if (nrow(fit$frame) > 1) overall_effect(fit)) {
  text <- effect_texts(table, style$digits)
  roomy <- area$right - area$left > 45 * line_height(area$cex)
  own <- lapply(treatment_of(fit$study)$size_columns(table), with_arm_heading, fit)
  sizes <- if (length(own) > 0) {
    own[seq_len(if (roomy) length(own) else 1)]
  } else {
    arms <- list(c("Treated", text$treated), c("Control", text$control))
    c(list(if (roomy) c("n", with_commas(table$n))), arms)
  }
  new_panel(fit, table, style, sizes, text, overall)
}

overall_effect <- function(fit) fit$frame$yval[1] * effect_multiple(fit)

# The same for several arms.
arm_panel <- function(fit, lines, style) {
  text <- arm_texts(lines, style$digits)
  text$estimate[lines$reference] <- "reference"
  sizes <- list(c("n", text$n), c(capitalised(mean_heading(fit)), text$mean))
  new_panel(fit, lines, style, sizes, text, overall = NULL)
}

new_panel <- function(fit, table, style, columns, text, overall) {
  effects <- paste0(text$estimate, " (", text$interval, ")")
  effects[is.na(table$estimate)] <- text$estimate[is.na(table$estimate)]
  noun <- capitalised(treatment_of(fit$study)$noun)
  heading <- c(difference = noun, ratio = "Ratio", odds = "OR", hazard = "HR")
  heading <- paste0(heading[[fit$settings$scale]], " (", as_percent(style$level), " CI)")
  columns <- c(columns, list(c(heading, effects), if (any(nzchar(text$mark))) c("", text$mark)))
  list(
    table = table, columns = Filter(length, columns), cautioned = nzchar(text$mark),
    range = range_beside(table, style[["range"]]),
    overall = overall, log = is_ratio(fit), style = style,
    title = c(style$xlab, paste0(effect_name(fit), if (is_ratio(fit)) " (log axis)"))[1]
  )
}

# The two ends of the range of the large subgroups' effects, for each row of a table; or NULL.
range_beside <- function(table, range) {
  if (!is.null(range)) {
    at <- match(row_contrasts(table), row_contrasts(range))
    range[replace(at, is.na(table$estimate), NA), c("range.low", "range.high")]
  }
}

# The least that the panel needs, in inches.
panel_width <- function(panel, area, cex) {
  sum(column_widths(panel$columns, cex)) + 0.22 * (area$right - area$left)
}

# The ends of the axis. An interval with a caution may run off it, so as not to crush the others.
effect_limits <- function(panel) {
  on_axis <- function(...) {
    values <- c(...)
    values <- if (panel$log) log(values[which(values > 0)]) else values
    range(0, values[is.finite(values)])
  }
  table <- panel$table
  trusted <- table[!panel$cautioned, ]
  always <- c(panel$overall, unlist(panel$range), table$estimate)
  core <- on_axis(always, trusted$conf.low, trusted$conf.high)
  limits <- on_axis(always, table$conf.low, table$conf.high)
  if (nrow(trusted) > 0) limits <- pmin(pmax(limits, core[1] - diff(core)), core[2] + diff(core))
  limits <- limits + c(-1, 1) * if (diff(limits) > 0) 0.05 * diff(limits) else 1
  if (panel$log) exp(limits) else limits
}

# Draw sizes, effects and intervals.
draw_effect_panel <- function(panel, layout, y) {
  cex <- layout$cex
  col <- panel$style$col
  layout <- draw_columns(panel$columns, layout, y)
  limits <- if (is.null(panel$style$xlim)) effect_limits(panel) else panel$style$xlim
  to_x <- draw_axis(layout, axis_ticks(limits, panel$log), panel$title, cex, limits, panel$log)
  inside <- function(values) values[which(values >= limits[1] & values <= limits[2])]
  draw_uprights(layout, to_x(inside(as.double(panel$log))), col = colours[["line"]])
  draw_uprights(layout, to_x(inside(c(panel$overall, NA_real_))), lty = 2, lwd = 1.2, col = col[2])

  table <- panel$table
  ends <- function(values) to_x(pmin(pmax(values, limits[1]), limits[2]))
  if (!is.null(panel$range)) {
    half <- 0.4 * line_height(cex)
    graphics::rect(
      ends(panel$range$range.low), y - half, ends(panel$range$range.high), y + half,
      col = grDevices::colorRampPalette(c(col[1], "white"))(5)[4], border = NA
    )
  }
  graphics::segments(
    ends(table$conf.low), y, ends(table$conf.high),
    lwd = ifelse(panel$cautioned, 1, 2) * cex, col = col[1]
  )
  beyond <- list(
    which(pmin(table$conf.low, table$estimate, na.rm = TRUE) < limits[1]),
    which(pmax(table$conf.high, table$estimate, na.rm = TRUE) > limits[2])
  )
  for (side in 1:2) {
    draw_arrowheads(to_x(limits[side]), y[beyond[[side]]], 3 - 2 * side, cex, col[1])
  }
  shown <- table$estimate %in% inside(table$estimate)
  graphics::points(
    to_x(table$estimate[shown]), y[shown],
    pch = 22, cex = 1.2 * cex, col = col[1], bg = ifelse(panel$cautioned, "white", col[1])[shown]
  )
}

# Mark where values run off an axis. `inward`: 1 at the axis's left end, and -1 at its right.
draw_arrowheads <- function(tip, y, inward, cex, col, fill = col) {
  size <- 0.25 * line_height(cex)
  Map(function(height, fill) {
    corners <- tip + c(0, 1.6, 1.6) * size * inward
    graphics::polygon(corners, height + c(0, size, -size), col = fill, border = col)
  }, y, rep_len(fill, length(y)))
}
