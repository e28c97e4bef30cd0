# Draw one kind of plot.
plot_path <- function(fit, style) {
  tested <- is_tested(fit$settings) && is.null(fit[["refit"]])
  if (tested) plot_tests(fit, style) else plot_candidates(fit, style)
  data.frame(fit$cptable, chosen = seq_len(nrow(fit$cptable)) == fit$candidate)
}

plot_candidates <- function(fit, style) {
  selection <- fit$settings$selection
  splits <- fit$cptable[, "nsplit"]
  limits <- if (is.null(style$xlim)) range(splits, 1) else style$xlim
  measure <- if (anyNA(fit$cptable[, "score"])) "CP" else "score"
  values <- fit$cptable[, measure]
  note <- switch(selection,
    validation = "Validation score of each candidate tree; the highest is selected.",
    forest = "Mean squared distance of each candidate from the forest; the lowest is selected.",
    "Mean statistic of the next branch that each candidate tree could add (CP)."
  )
  area <- open_canvas(style, "Selection path", paste(note, "The ring marks this tree."))
  shown <- splits >= limits[1] & splits <= limits[2]
  ticks <- pretty(if (any(values[shown] != 0)) values[shown] else 0:1)
  labels <- format(ticks, trim = TRUE)
  graphics::text(
    area$left, (area$bottom + area$top) / 2, measure,
    srt = 90, adj = c(0.5, 1), cex = area$cex
  )
  area$left <- area$left + text_width(labels, area$cex) + 2 * line_height(area$cex)
  area$top <- area$top - 0.1
  whole <- Filter(function(tick) tick == round(tick), axis_ticks(limits))
  if (length(whole) == 0) whole <- limits
  area$bottom <- area$bottom + axis_height(area$cex)
  to_x <- draw_axis(area, whole, c(style$xlab, "Number of splits")[1], area$cex, limits)
  to_y <- linear_scale(range(ticks), c(area$bottom + 0.15, area$top))
  graphics::segments(area$left, to_y(ticks), area$right, col = colours[["grid"]])
  graphics::text(area$left - 0.05, to_y(ticks), labels, adj = 1, cex = area$cex)
  x <- replace(to_x(splits), !shown, NA)
  graphics::lines(x, to_y(values), type = "o", pch = 20, cex = area$cex, col = style$col[1])
  chosen <- seq_along(splits) == fit$candidate
  graphics::points(
    x[chosen], to_y(values[chosen]),
    cex = 2.4 * area$cex, lwd = 2, col = style$col[2]
  )
}
