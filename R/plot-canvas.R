# What the plots share. They are laid out in inches, so that text can be measured and made to fit.
# An area is a list of its `left`, `right`, `bottom` and `top`, and the size `cex` of its text.

# Blue and orange are from the palette of Okabe and Ito.
colours <- c(blue = "#0072B2", orange = "#E69F00", line = "grey35", grid = "grey90")

#' @param text Character vector.
#' @param cex Number.
#' @param font Integer.
#' @noRd
text_width <- function(text, cex, font = 1) {
  max(0, graphics::strwidth(text, "inches", cex = cex, font = font))
}

#' @param cex Number.
#' @noRd
line_height <- function(cex) graphics::par("cin")[2] * graphics::par("cex") * cex

#' Break text into lines that fit
#'
#' @param text String.
#' @param width Number: inches.
#' @param cex Number.
#' @param most Number: lines beyond these are cut.
#' @return Character vector, with the attribute `whole`: whether nothing was cut.
#' @noRd
wrap_text <- function(text, width, cex, most = Inf) {
  most <- max(1, most)
  # A rule breaks between its conditions if it can, and never after a comparison.
  words <- lapply(strsplit(text, " (?=& )", perl = TRUE)[[1]], function(part) {
    if (text_width(part, cex) <= width) part else strsplit(part, "(?<![<>=]) ", perl = TRUE)
  })
  lines <- character()
  for (word in unlist(words)) {
    last <- length(lines)
    if (last > 0 && text_width(paste(lines[last], word), cex) <= width) {
      lines[last] <- paste(lines[last], word)
    } else {
      lines <- c(lines, word)
      if (last >= most) break
    }
  }
  kept <- lines[seq_len(min(length(lines), most))]
  cut <- graphics::strwidth(kept, "inches", cex = cex) > width
  if (length(kept) < length(lines)) cut[length(kept)] <- TRUE
  kept[cut] <- vapply(kept[cut], function(line) {
    shorter <- paste0(substring(line, 1, rev(seq_len(nchar(line)))), "...")
    c(shorter[graphics::strwidth(shorter, "inches", cex = cex) <= width], "...")[1]
  }, "")
  structure(kept, whole = !any(cut))
}

#' @param labels List of results of `wrap_text()`.
#' @noRd
all_whole <- function(labels) all(vapply(labels, attr, NA, "whole"))

#' Draw lines of text, aligned left
#'
#' @param lines Character vector.
#' @param x,y Numbers: inches.
#' @param cex Number.
#' @param below Number: how many of the lines fall below `y`.
#' @param ... Arguments of `text()`.
#' @noRd
draw_lines <- function(lines, x, y, cex, below = length(lines) / 2, ...) {
  offsets <- rev(seq_along(lines)) - below - 0.5
  graphics::text(x, y + offsets * line_height(cex), lines, adj = c(0, 0.5), cex = cex, ...)
}

#' Start a plot, with its title and footnote
#'
#' @param title,note Strings.
#' @return The area between them.
#' @noRd
open_canvas <- function(title, note) {
  graphics::plot.new()
  size <- graphics::par("pin")
  graphics::plot.window(c(0, size[1]), c(0, size[2]), xaxs = "i", yaxs = "i")
  cex <- min(0.9, size / c(7, 3.5) / graphics::par("cex"))
  margin <- 0.15 * cex
  area <- list(left = margin, right = size[1] - margin, top = size[2] - margin, cex = cex)
  if (nzchar(title)) {
    lines <- wrap_text(title, 0.9 * size[1], 1.15 * cex, 2)
    draw_lines(lines, margin, area$top, 1.15 * cex, below = length(lines), font = 2)
    area$top <- area$top - (length(lines) + 0.3) * line_height(1.15 * cex)
  }
  lines <- wrap_text(note, area$right - margin, 0.85 * cex, 4)
  draw_lines(lines, margin, margin, 0.85 * cex, below = 0, col = colours[["line"]])
  area$bottom <- margin + (length(lines) + 0.3) * line_height(0.85 * cex)
  area
}

#' @param from,to Numeric vector: two limits.
#' @noRd
linear_scale <- function(from, to) {
  if (from[1] == from[2]) from <- from + c(-1, 1) * max(abs(from), 1)
  function(value) to[1] + (value - from[1]) / diff(from) * diff(to)
}

#' @param cex Number.
#' @noRd
axis_height <- function(cex) 2.6 * line_height(cex)

#' Draw a horizontal axis under an area, with a grid over it
#'
#' @param area List.
#' @param ticks Numeric vector.
#' @param title String.
#' @param cex Number.
#' @return A function from values to inches.
#' @noRd
draw_axis <- function(area, ticks, title, cex) {
  labels <- format(ticks, trim = TRUE)
  inset <- text_width(labels, cex) / 2
  to_x <- linear_scale(range(ticks), c(area$left + inset, area$right - inset))
  step <- line_height(cex)
  graphics::segments(to_x(ticks), area$bottom, y1 = area$top, col = colours[["grid"]])
  graphics::segments(to_x(min(ticks)), area$bottom, to_x(max(ticks)), col = colours[["line"]])
  graphics::segments(to_x(ticks), area$bottom, y1 = area$bottom - step / 4, col = colours[["line"]])
  every <- max(1, ceiling(2.4 * inset / diff(to_x(ticks))[1]))
  shown <- (seq_along(ticks) - match(0, ticks, 1)) %% every == 0
  graphics::text(to_x(ticks[shown]), area$bottom - 0.8 * step, labels[shown], cex = cex)
  graphics::text((area$left + area$right) / 2, area$bottom - 1.9 * step, title, cex = cex)
  to_x
}

#' Divide an area into rows, leaving room for a heading and an axis
#'
#' @param area List.
#' @param count Integer.
#' @param cex Number.
#' @param tallest Number: a row's greatest height, in lines.
#' @return The rows' area, with their centres `y` and their `height`.
#' @noRd
divide_into_rows <- function(area, count, cex, tallest = 10) {
  area$top <- area$top - 1.4 * line_height(cex)
  room <- max(area$top - area$bottom - axis_height(cex), 0.01)
  area$height <- min(room / count, tallest * line_height(cex))
  area$top <- area$top - (room - count * area$height) / 2
  area$y <- area$top - (seq_len(count) - 0.5) * area$height
  area$bottom <- area$top - count * area$height
  area$cex <- cex
  area
}

#' The layout with the largest text that fits, or else the smallest
#'
#' @param lay_out Function of `cex` that returns a list with `fits`.
#' @param largest Number.
#' @param smallest Number: as a share of the largest.
#' @noRd
largest_fitting <- function(lay_out, largest, smallest) {
  for (cex in largest * seq(1, smallest, by = -0.05)) {
    layout <- lay_out(cex)
    if (layout$fits) break
  }
  layout
}

#' Draw a column of labels, one in each row
#'
#' @param area List.
#' @param labels Character vector.
#' @param heading String.
#' @param room Function of `cex`: the most inches that the labels may take.
#' @inheritParams divide_into_rows
#' @return The rows, as from `divide_into_rows()`, in the area that is left.
#' @noRd
draw_row_labels <- function(area, labels, heading, room, tallest = 10) {
  crowded <- (area$top - area$bottom) / (length(labels) + 4) / line_height(1)
  rows <- largest_fitting(largest = min(area$cex, crowded), smallest = 0.6, function(cex) {
    rows <- divide_into_rows(area, length(labels), cex, tallest)
    most <- floor(rows$height / line_height(cex) - 0.3)
    rows$labels <- lapply(labels, wrap_text, room(cex), cex, most)
    c(rows, fits = all_whole(rows$labels))
  })
  draw_lines(heading, rows$left, rows$top, rows$cex, below = -0.2, font = 2)
  for (i in seq_along(labels)) draw_lines(rows$labels[[i]], rows$left, rows$y[i], rows$cex)
  rows$left <- rows$left + text_width(c(unlist(rows$labels), heading), rows$cex) + 0.2
  rows
}

#' Draw a key above some rows
#'
#' @param rows List from `divide_into_rows()`.
#' @param labels Character vector.
#' @param ... Arguments of `legend()`.
#' @noRd
draw_key <- function(rows, labels, ...) {
  width <- (rows$right - rows$left) / length(labels) - 2.5 * line_height(rows$cex)
  labels <- vapply(labels, wrap_text, "", width, rows$cex, 1)
  graphics::legend(
    (rows$left + rows$right) / 2, rows$top + 0.7 * line_height(rows$cex), labels,
    xjust = 0.5, yjust = 0.5, horiz = TRUE, bty = "n", cex = rows$cex, ...
  )
}

#' @param fit A `"cit"` object.
#' @noRd
subgroup_labels <- function(fit) paste0(node_numbers(fit), ") ", node_rules(fit)$rule)[is_leaf(fit)]
