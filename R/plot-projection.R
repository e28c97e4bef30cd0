#' @rdname cit_projection
#' @param along String: the variable to draw. By default the formula's first. A number gets a curve
#'   with a simultaneous band, and a category a forest plot.
#' @param at Named list: where to hold the others. By default, at their medians or commonest levels.
#' @param main,xlab,xlim,ylab,ylim,col,note As in [plot.cit()].
#' @export
plot.cit_projection <- function(x, along = NULL, at = list(), level = 0.95, digits = 3,
                                main = NULL, ..., xlab = NULL, xlim = NULL, ylab = NULL,
                                ylim = NULL, col = NULL, note = NULL) {
  check_dots(..., .caller = "plot", .allowed = graphical_parameters())
  style <- check_style(main, xlab, xlim, col, note, level, digits)
  if (!is.null(ylab) && !is_string(ylab)) refuse(ylab, "ylab", "a string")
  if (!is.null(ylim) && !(is.numeric(ylim) && length(ylim) == 2 && isTRUE(diff(ylim) > 0))) {
    refuse(ylim, "ylim", "two finite numbers, the smaller first")
  }
  columns <- x$design$columns
  if (ncol(columns) == 0) abort("argument", "The projection has no variable to plot along.")
  along <- check_choice(along %||% names(columns)[1], "along", names(columns))
  values <- columns[[along]]
  is_curve <- is.double(unclass(values)) || is.numeric(values)
  is_curve <- is_curve && length(unique(values)) > 6
  if (!is_curve && !is.null(c(ylab, ylim))) {
    abort("argument", "`ylab` and `ylim` are only for a curve. Use `xlab` and `xlim`.")
  }
  points <- if (is_curve) curve_points(values, style$xlim) else sort(unique(values))
  held <- held_values(columns[names(columns) != along], at)
  grid <- list2DF(c(stats::setNames(list(points), along), lapply(held, rep, length(points))))
  terms <- projection_matrix(x$design, grid, parent.frame())
  table <- projected_effects(x, terms, style$level, simultaneous = is_curve)
  point <- points[rep_len(seq_along(points), nrow(table))]
  note <- paste(c(
    x$note,
    if (is_curve) paste("The", as_percent(style$level), "band covers the whole curve at once."),
    if (length(held) > 0) {
      paste0("At ", listing(paste(names(held), "=", vapply(held, format, "", digits = 3))), ".")
    },
    if (length(x$cautions) > 0) paste("!", sub("[.] [A-Z].*", ".", x$cautions[1]))
  ), collapse = " ")
  on_page(list(...), {
    area <- open_canvas(style, paste("The effect", if (is_curve) "along" else "by", along), note)
    if (is_curve) {
      style[c("xlab", "ylab", "ylim")] <- list(c(xlab, along)[1], c(ylab, x$effect_name)[1], ylim)
      draw_projection(area, table, point, values, style)
    } else {
      panel <- difference_panel(table, NULL, logical(nrow(table)), x$effect_name, style)
      draw_forest(area, rows_by_contrast(paste(along, "=", point), table), panel)
    }
    cbind(list2DF(stats::setNames(list(point), along)), table)
  })
}

# Evenly spaced values of a variable, of its own class.
curve_points <- function(values, limits) {
  numbers <- as.double(values)
  ends <- stats::quantile(numbers, c(0.01, 0.99), na.rm = TRUE, names = FALSE)
  if (ends[1] == ends[2]) ends <- range(numbers, na.rm = TRUE)
  ends <- limits %||% ends
  points <- seq(ends[1], ends[2], length.out = 101)
  # A term such as factor(stage) exists only at the values seen.
  seen <- sort(unique(numbers[which(numbers >= ends[1] & numbers <= ends[2])]))
  if (length(seen) %in% 2:30) points <- seen
  attributes(points) <- attributes(unname(values))
  points
}

# `columns`: the variables that are not plotted.
held_values <- function(columns, at) {
  if (!is.list(at) || sum(nzchar(names(at))) != length(at) || any(lengths(at) != 1) || anyNA(at)) {
    refuse(at, "at", "a named list of single values, such as list(sex = \"Female\")")
  }
  unknown <- setdiff(names(at), names(columns))
  if (length(unknown) > 0) {
    abort("argument", "`at` has ", in_ticks(unknown[1]), ", which is not another of the variables.")
  }
  typical <- lapply(columns, function(values) {
    values <- sort(values)
    is_level <- is.factor(values) || is.character(values) || is.logical(values)
    values[if (is_level) which.max(tabulate(match(values, values))) else (length(values) + 1) %/% 2]
  })
  replace(typical, names(at), at)
}

# A panel for each contrast. `point`, `values`: the variable in each row of the table, and in the
# data.
draw_projection <- function(area, table, point, values, style) {
  contrasts <- row_contrasts(table)
  titles <- unique(contrasts)
  panels <- if (length(titles) > 1) draw_panels(area, titles, least_width = 2) else list(area)
  ylim <- style$ylim %||% grDevices::extendrange(c(0, table$conf.low, table$conf.high))
  if (ylim[1] == ylim[2]) ylim <- c(-1, 1)
  x <- as.double(point)
  xlim <- style$xlim %||% range(x)
  for (i in seq_along(panels)) {
    panel <- panels[[i]]
    panel$bottom <- panel$bottom + axis_height(panel$cex)
    panel$top <- panel$top - 0.5 * line_height(panel$cex)
    scales <- draw_curve_axes(panel, xlim, ylim, values, style)
    own <- contrasts == titles[i]
    across <- scales$x(x[own])
    graphics::polygon(
      c(across, rev(across)), scales$y(c(table$conf.low[own], rev(table$conf.high[own]))),
      col = faded(style$col[1]), border = NA
    )
    if (prod(ylim) <= 0) {
      graphics::segments(scales$x(xlim[1]), scales$y(0), scales$x(xlim[2]), col = colours[["line"]])
    }
    inside <- table$estimate[own] >= ylim[1] & table$estimate[own] <= ylim[2]
    heights <- scales$y(replace(table$estimate[own], !inside, NA))
    graphics::lines(across, heights, col = style$col[1], lwd = 2)
  }
}

# Draw both axes, and a mark at every hundredth of the data. `panel`: an area, above its horizontal
# axis. Returns a list of functions, `x` and `y`, from values to inches.
draw_curve_axes <- function(panel, xlim, ylim, values, style, ticks = axis_ticks(ylim),
                            labels = format(ticks, trim = TRUE), marks = NULL) {
  cex <- panel$cex
  step <- line_height(cex)
  place <- linear_scale(ylim, c(panel$bottom, panel$top))
  fitting <- min(1, (panel$top - panel$bottom) / text_width(style$ylab, cex))
  middle <- place(mean(ylim))
  graphics::text(panel$left + step / 2, middle, style$ylab, srt = 90, cex = fitting * cex)
  panel$left <- panel$left + 1.3 * step + text_width(labels, cex)
  graphics::text(panel$left, place(ticks), labels, adj = c(1, 0.5), cex = cex)
  panel$left <- panel$left + 0.2 * step
  graphics::segments(panel$left, place(ticks), panel$right, col = colours[["grid"]])
  to_x <- if (inherits(values, c("Date", "POSIXt"))) {
    draw_year_axis(panel, xlim, values, style$xlab)
  } else {
    draw_axis(panel, axis_ticks(xlim), style$xlab, cex, xlim)
  }
  marks <- marks %||% stats::quantile(as.double(values), 1:99 / 100, na.rm = TRUE)
  marks <- marks[marks >= xlim[1] & marks <= xlim[2]]
  if (length(marks) > 0) {
    graphics::segments(to_x(marks), panel$bottom, y1 = panel$bottom + step / 4, lwd = 0.5)
  }
  list(x = to_x, y = function(y) place(pmin(pmax(y, ylim[1]), ylim[2])))
}

# An axis of dates or times, in calendar years and their fractions.
draw_year_axis <- function(panel, xlim, values, title) {
  in_years <- function(x) 1970 + x / 365.25 / if (inherits(values, "Date")) 1 else 86400
  to_x <- draw_axis(panel, axis_ticks(in_years(xlim)), title, panel$cex, in_years(xlim))
  function(x) to_x(in_years(x))
}
