# Who is still followed, with a panel for everyone and for each subgroup.

plot_followed <- function(fit, style) {
  table <- cit_followed(fit)
  study <- fit$study
  arms <- arm_names(study)
  style <- with_arm_styles(study, style)
  style$pch <- rep_len(c(16, 17, 15, 1, 2), length(arms))
  nodes <- unique(table$node)
  cautions <- fit$frame$caution[match(nodes, node_numbers(fit))]
  title <- paste0("People still followed", if (any(study$visits$left)) " and on their arm")
  area <- open_canvas(style, title, paste(
    as_sentences(c(
      describe_strategy(fit, brief = TRUE),
      if (!is.null(study[["follow_up"]])) "people who have had an event are no longer counted",
      "the effective number is how many of equal weight they are worth, once weighted"
    )),
    caution_note(nodes, cautions)
  ))
  area <- draw_key(
    area, c(describe_arms(fit)[style$arms + 1L], "effective number"),
    c(style$col, colours[["line"]]),
    pch = c(style$pch, NA), lty = c(rep("solid", length(arms)), "22")
  )
  area <- draw_time_title(area, style$xlab, study$visits$units)
  titles <- c(if (length(nodes) > 1) "Everyone", subgroup_labels(fit))
  panels <- draw_panels(area, paste0(ifelse(is.na(cautions), "", "! "), titles), least_width = 1.5)
  limits <- style$xlim %||% range(table$time)
  for (i in seq_along(panels)) {
    own <- table[table$node == nodes[i] & table$time >= limits[1] & table$time <= limits[2], ]
    scales <- draw_count_axes(panels[[i]], limits, max(own$followed, 1))
    for (j in rev(seq_along(arms))) {
      line <- own[own$arm == arms[style$arms[j] + 1L], ]
      x <- scales$x(line$time)
      graphics::lines(x, scales$y(line$ess), col = style$col[j], lty = "22")
      graphics::lines(x, scales$y(line$followed),
        type = "o", col = style$col[j], lwd = 1.5, pch = style$pch[j], cex = 0.6 * panels[[i]]$cex
      )
    }
  }
  table
}

# Draw a panel's axes of time and of people. Returns a list of functions from values to inches: `x`
# and `y`.
draw_count_axes <- function(area, limits, most) {
  cex <- min(area$cex, max(area$top - area$bottom, 0.01) / 4 / line_height(1))
  step <- line_height(cex)
  counts <- unique(ceiling(pretty(c(0, most), 5)))
  times <- axis_ticks(limits)
  labels <- vapply(times, format, "", digits = 4)
  width <- text_width(labels, cex) + 0.3 * step
  left <- area$left + text_width(with_commas(counts), cex) + 0.5 * step
  bottom <- area$bottom + 1.2 * step
  to_x <- linear_scale(limits, c(left, max(area$right - width / 2, left + 0.01)))
  to_y <- linear_scale(range(counts), c(bottom, area$top - 0.3 * step))

  y <- to_y(counts)
  graphics::segments(left, y, to_x(limits[2]), col = colours[ifelse(counts == 0, "line", "grid")])
  shown <- spaced_ticks(y, rep(0.8 * step, length(y)), length(y))
  graphics::text(left - 0.5 * step, y[shown], with_commas(counts)[shown], adj = 1, cex = cex)
  shown <- spaced_ticks(to_x(times), rep(width, length(times)), 1)
  graphics::segments(to_x(times[shown]), bottom, y1 = bottom - step / 5, col = colours[["line"]])
  graphics::text(to_x(times[shown]), bottom - 0.65 * step, labels[shown], cex = cex)
  list(x = to_x, y = to_y)
}
