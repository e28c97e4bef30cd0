# Labelled rows, as in a forest plot. A row's figures stand beside its label or, where the page is
# too narrow for both, on a line of their own under it.

# Lay out labelled rows between a heading and an axis. `rows`: each row's `label`, its `depth` of
# indentation, whether it has `figures`, and any `font`. Returns the area of the figures, with the
# heights of each row's figures (`y`) and `row_top`; and each label's `lines`, where they start
# (`label_x`, `label_y`), and the `text` that they cover.
lay_out_rows <- function(area, rows, need) {
  # Labels are wrapped as plain text, and bold ones are wider.
  rows$stretch <- pmax(na.rm = TRUE, 1, mapply(function(label, font) {
    text_width(label, 1, font = font) / text_width(label, 1)
  }, rows$label, rows[["font"]] %||% 1, USE.NAMES = FALSE))
  width <- area$right - area$left
  crowded <- (area$top - area$bottom) / (1.15 * nrow(rows) + 4) / line_height(1)
  largest <- max(0.02, min(area$cex, crowded, area$cex * 0.9 * width / need(area$cex)))
  either <- function(cex, shorten = FALSE) {
    options <- lapply(c(FALSE, TRUE), function(stacked) {
      wrap_rows(area, rows, need(cex), cex, stacked, shorten)
    })
    measure <- function(name) vapply(options, function(option) as.double(option[[name]]), 0)
    options[[order(-measure("fits"), -measure("characters"), measure("total"))[1]]]
  }
  least <- min(1, area$least * area$cex / largest)
  layout <- if (least < 1) largest_fitting(either, largest, least) else list(fits = FALSE)
  if (!layout$fits) layout <- either(largest * least, shorten = TRUE)
  place_rows(area, rows, layout)
}

# Wrap the labels for one arrangement and size of text. `stacked`: whether the figures go under the
# labels. `shorten`: whether labels may be shortened to fit.
wrap_rows <- function(area, rows, need, cex, stacked, shorten) {
  step <- line_height(cex)
  width <- area$right - area$left
  free <- max(width - need - step, 0)
  indent <- min(0.8 * step, (if (stacked) 1 else 0.4) * free / max(1, rows$depth))
  room <- (ifelse(rows$figures & !stacked, free, width) - indent * rows$depth) / rows$stretch
  own_line <- stacked & rows$figures
  budget <- (area$top - area$bottom - axis_height(cex)) / step - 1.4 - 0.15 * nrow(rows)
  lines <- Map(wrap_text, rows$label, room, cex)
  if (shorten) {
    most <- max(1, lengths(lines))
    while (most > 1 && sum(pmin(lengths(lines), most) + own_line) > budget) most <- most - 1
    lines <- fit_labels(rows$label, room, cex, pmin(lengths(lines), most))
  }
  counts <- pmax(lengths(lines), 1) + own_line
  list(
    lines = unname(lines), counts = counts, total = sum(counts), budget = budget, cex = cex,
    stacked = stacked, indent = indent, characters = if (shorten) sum(nchar(unlist(lines))) else 0,
    fits = sum(counts) <= budget + 1e-6 && (shorten || all_whole(lines)), need = need
  )
}

place_rows <- function(area, rows, layout) {
  step <- line_height(layout$cex)
  spare <- layout$budget - layout$total
  padding <- min(0.15 + spare / nrow(rows), 3)
  heights <- (layout$counts + padding) * step
  area$top <- area$top - (1.4 + (spare - (padding - 0.15) * nrow(rows)) / 2) * step
  area$bottom <- area$top - sum(heights)
  centres <- area$top - cumsum(heights) + heights / 2
  area$row_top <- centres + heights / 2
  own_line <- layout$stacked & rows$figures
  area$y <- centres - own_line * (layout$counts - 1) * step / 2
  area$label_y <- centres + own_line * step / 2
  area$label_x <- area$left + layout$indent * rows$depth
  half <- lengths(layout$lines) * step / 2
  area$text <- data.frame(
    top = area$label_y + half, bottom = area$label_y - half,
    right = area$label_x + vapply(
      layout$lines, text_width, 0, layout$cex
    ) * rows$stretch + 0.3 * step
  )
  ends <- if (layout$stacked) area$label_x else area$text$right + 0.5 * step
  area$left <- max(ends[rows$figures])
  kept <- c("lines", "cex", "stacked", "indent")
  replace(area, kept, layout[kept])
}

draw_row_labels <- function(layout, font = 1) {
  Map(draw_lines, layout$lines, layout$label_x, layout$label_y, layout$cex, font = font)
}

column_widths <- function(columns, cex) {
  vapply(columns, function(column) {
    max(text_width(column[1], cex, font = 2), text_width(column[-1], cex))
  }, 0) + 0.65 * line_height(cex)
}

# Draw columns of text, aligned right, under their headings.
draw_columns <- function(columns, layout, y) {
  step <- line_height(layout$cex)
  edges <- layout$left + cumsum(column_widths(columns, layout$cex))
  for (j in seq_along(edges)) {
    graphics::text(
      edges[j] - 0.5 * step, c(layout$top + 0.7 * step, y), columns[[j]],
      adj = c(1, 0.5), cex = layout$cex, font = c(2, rep(1, length(y)))
    )
  }
  replace(layout, "left", max(edges))
}
