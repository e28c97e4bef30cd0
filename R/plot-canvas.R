# What the plots share. They are laid out in inches, so that text can be measured and made to fit.
# An area is a list of its `left`, `right`, `bottom` and `top`, and the size `cex` of its text.

# Blue and orange are from the palette of Okabe and Ito.
colours <- c(blue = "#0072B2", orange = "#E69F00", line = "grey35", grid = "grey90")

# Start a plot, with its title and footnote. Returns the area between them. `least` is the share of
# `cex` to which text may shrink.
open_canvas <- function(style, title, note) {
  graphics::plot.new()
  size <- graphics::par("pin")
  graphics::plot.window(c(0, size[1]), c(0, size[2]), xaxs = "i", yaxs = "i")
  # Journals ask for about 7 points in a column's width, and none below 5.
  unit <- graphics::par("ps") * graphics::par("cex")
  points <- min(0.9 * unit, max(12 * min(size / c(7, 3.5)), 7 * min(1, size / c(3, 1.8))))
  cex <- points / unit
  margin <- 0.01 * points
  area <- list(
    left = margin, right = size[1] - margin, top = size[2] - margin, cex = cex,
    least = min(0.8, max(0.6, 5.5 / points))
  )
  lines <- wrap_text(c(style$main, title)[1], 0.88 * size[1], 1.15 * cex, 3)
  draw_lines(lines, margin, area$top, 1.15 * cex, below = length(lines), font = 2)
  area$top <- area$top - (length(lines) + 0.3) * line_height(1.15 * cex)
  foot <- largest_fitting(largest = 0.85 * cex, smallest = 0.85, function(cex) {
    most <- floor(0.35 * size[2] / line_height(cex))
    lines <- wrap_text(c(style$note, note)[1], area$right - margin, cex, most)
    list(lines = lines, cex = cex, fits = attr(lines, "whole"))
  })
  draw_lines(foot$lines, margin, margin, foot$cex, below = 0, col = colours[["line"]])
  area$bottom <- margin + (length(foot$lines) + 0.3) * line_height(foot$cex)
  area
}

# Draw a key across the top of an area, on as many lines as it needs. `col`, `pch`, `lty`: how each
# is drawn. NA leaves out the point or the line.
draw_key <- function(area, labels, col, pch = NA, lty = NA) {
  marks <- data.frame(col = unname(col), pch, lty)
  step <- line_height(area$cex)
  mark_width <- step * if (all(is.na(lty))) 0.9 else 1.8
  x <- area$left
  height <- 0
  for (i in seq_along(labels)) {
    lines <- fit_labels(labels, area$right - area$left - mark_width, area$cex, 3)[[i]]
    width <- mark_width + text_width(lines, area$cex)
    if (x > area$left && x + width > area$right) {
      area$top <- area$top - height
      x <- area$left
      height <- 0
    }
    y <- area$top - step / 2
    end <- x + mark_width - 0.3 * step
    if (!is.na(marks$lty[i])) {
      graphics::segments(x, y, end, col = marks$col[i], lty = marks$lty[i], lwd = 1.5)
    }
    graphics::points((x + end) / 2, y, col = marks$col[i], pch = marks$pch[i], cex = area$cex)
    draw_lines(lines, x + mark_width, area$top, area$cex, below = length(lines))
    x <- x + width + step
    height <- max(height, length(lines) * step)
  }
  area$top <- area$top - height - 0.4 * step
  area
}

# Divide an area into a grid of panels, and draw their titles. `least_width`: inches. Panels are
# narrower only if they would otherwise be too flat. `parts`: how many charts stand side by side in
# each panel. Returns a list of areas, row by row, each with its `column`.
draw_panels <- function(area, titles, least_width, parts = 1) {
  count <- length(titles)
  size <- c(area$right - area$left, max(area$top - area$bottom, 0.01))
  across <- min(count, max(1, floor(size[1] / least_width / parts)))
  is_flat <- function(across) {
    height <- size[2] / ceiling(count / across)
    height < 7 * line_height(area$cex) && height < 0.6 * size[1] / across / parts^2
  }
  while (across < count && is_flat(across)) across <- across + 1
  down <- ceiling(count / across)
  across <- ceiling(count / down)
  largest <- min(area$cex, size / c(across, down) / c(4, 6) / line_height(1))
  gap <- 0.7 * line_height(largest)
  width <- (size[1] + gap) / across - gap
  height <- size[2] / down
  heading <- largest_fitting(largest = largest, smallest = area$least, function(cex) {
    lines <- fit_labels(titles, width, cex, floor(0.4 * height / line_height(cex)))
    list(lines = lines, cex = cex, fits = all_whole(lines))
  })
  # Where some titles are down to their numbers, scraps of the others only take room.
  bare <- as.list(node_labels(titles))
  if (any(mapply(identical, lapply(heading$lines, as.vector), bare)) && !heading$fits) {
    heading$lines <- bare
  }
  row <- (seq_len(count) - 1) %/% across
  lapply(seq_len(count), function(i) {
    column <- i - row[i] * across
    left <- area$left + (column - 1) * (width + gap)
    top <- area$top - row[i] * height
    base <- top - max(lengths(heading$lines)[row == row[i]]) * line_height(heading$cex)
    draw_lines(heading$lines[[i]], left, base, heading$cex, below = 0)
    list(
      left = left, right = left + width, top = base - 0.2 * gap, bottom = top - height + 0.4 * gap,
      cex = heading$cex, least = area$least, column = column
    )
  })
}
