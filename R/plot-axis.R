# Horizontal axes, linear or logarithmic, and the lines that rise from them.

linear_scale <- function(from, to) {
  if (from[1] == from[2]) from <- from + c(-1, 1) * max(abs(from), 1)
  function(value) to[1] + (value - from[1]) / diff(from) * diff(to)
}

axis_height <- function(cex, titled = TRUE) (1.4 + 1.2 * titled) * line_height(cex)

# Round values between two limits. `log`: whether they are for a logarithmic axis.
axis_ticks <- function(limits, log = FALSE) {
  span <- limits[2] / limits[1]
  ticks <- if (log && span > 4) {
    powers <- 10^seq(floor(log10(limits[1])), ceiling(log10(limits[2])))
    c(outer(if (span > 500) 1 else c(1, 2, if (span < 12) 3, 5), powers))
  } else {
    pretty(limits, 4)
  }
  slack <- 1e-9 * if (log) ticks else diff(limits)
  ticks[ticks >= limits[1] - slack & ticks <= limits[2] + slack]
}

# Draw a horizontal axis under an area, with a grid over it. Returns a function from values to
# inches.
draw_axis <- function(area, ticks, title, cex, limits = range(ticks), log = FALSE) {
  labels <- if (log) vapply(ticks, format, "") else format(ticks, trim = TRUE)
  widths <- graphics::strwidth(labels, "inches", cex = cex)
  inset <- min(max(widths) / 2, (area$right - area$left) / 4)
  transform <- if (log) base::log else identity
  place <- linear_scale(transform(limits), c(area$left + inset, area$right - inset))
  to_x <- function(value) place(transform(value))
  step <- line_height(cex)
  x <- to_x(ticks)
  draw_uprights(area, x, col = colours[["grid"]])
  graphics::segments(to_x(limits[1]), area$bottom, to_x(limits[2]), col = colours[["line"]])
  graphics::segments(x, area$bottom, y1 = area$bottom - step / 4, col = colours[["line"]])
  shown <- spaced_ticks(x, widths + 0.4 * step, match(as.double(log), ticks, 1))
  graphics::text(x[shown], area$bottom - 0.8 * step, labels[shown], cex = cex)
  draw_axis_title(title, (area$left + area$right) / 2, area$bottom - 1.9 * step, cex)
  to_x
}

# Every tick, or every second, and so on, until their labels stay apart.
spaced_ticks <- function(x, widths, anchor) {
  for (every in seq_along(x)) {
    shown <- which((seq_along(x) - anchor) %% every == 0)
    if (all(diff(x[shown]) >= (widths[shown][-1] + utils::head(widths[shown], -1)) / 2)) break
  }
  shown
}

# Centre a title on a point, or as near to it as the page allows.
draw_axis_title <- function(title, x, y, cex) {
  page <- graphics::par("usr")[2]
  cex <- cex * min(1, 0.94 * page / text_width(title, cex))
  half <- text_width(title, cex) / 2 + 0.02 * page
  graphics::text(min(max(x, half), page - half), y, title, cex = cex)
}

# Draw vertical lines over an area, broken where they would cross its `text`. `area`: list. `text`,
# if any, has the `top`, `bottom` and `right` of labels, highest first.
draw_uprights <- function(area, x, ...) {
  text <- area[["text"]]
  for (at in x) {
    crossed <- text$right > at
    from <- c(area$top, text$bottom[crossed])
    to <- c(text$top[crossed], area$bottom)
    long <- from - to > 0.5 * line_height(area$cex)
    if (any(long)) graphics::segments(at, from[long], y1 = to[long], ...)
  }
}
