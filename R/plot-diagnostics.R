# The plots of diagnostics, with a panel for each subgroup, and that of balance among them.

#' @rdname plot.cit
#' @export
plot.cit_diagnostics <- function(x, type = c("balance", "overlap"), main = NULL, ..., xlab = NULL,
                                 xlim = NULL, col = NULL, note = NULL) {
  type <- check_choice(type, "type", c("balance", "overlap"))
  check_dots(..., .caller = "plot", .allowed = graphical_parameters())
  if (is.null(x$weighting)) {
    abort("argument", "These diagnostics are from an older release. Call cit_diagnostics() again.")
  }
  if (type == "overlap" && !is.null(x[["lever"]])) {
    abort("argument", "A fit with a dose or an instrument has no propensities to draw.")
  }
  style <- check_style(main, xlab, xlim, col, note)
  on_page(list(...), switch(type,
    balance = plot_balance(x, style),
    overlap = plot_overlap(x$weighting, style)
  ))
}

# Keep a line at the foot of an area for the title of all its panels' axes.
above_axis_title <- function(area) replace(area, "bottom", area$bottom + line_height(area$cex))

draw_shared_title <- function(area, title) {
  y <- area$bottom - 0.4 * line_height(area$cex)
  draw_axis_title(title, (area$left + area$right) / 2, y, area$cex)
}

# `leaves`: each leaf's `node`, `rule` and `caution`.
panel_titles <- function(leaves) {
  paste0(ifelse(is.na(leaves$caution), "", "! "), leaves$node, ") ", leaves$rule)
}

plot_balance <- function(diagnostics, style) {
  balance <- diagnostics$balance[!is.na(diagnostics$balance$before), ]
  several <- "versus" %in% names(balance)
  if (nrow(balance) == 0) abort("argument", "The fit has no covariates whose balance can be shown.")
  weighting <- diagnostics$weighting
  sizes <- abs(as.matrix(balance[c("after", "before")]))
  for (j in seq_len(2 * several)) {
    sizes[, j] <- stats::ave(sizes[, j], paste(balance$node, balance$covariate), FUN = largest_size)
  }
  # What weighting leaves unbalanced matters more than what it found.
  concern <- pmax(sizes[, "after"], sizes[, "before"] / 2, na.rm = TRUE)
  worst <- tapply(concern, balance$covariate, max)
  area <- open_canvas(style, "Covariate balance", paste(collapse = " ", c(
    weighting$note, "The dashed line is at 0.1.",
    if (several) {
      paste0("Each point is the largest of ", listing(unique(comparison_names(balance)), 3), ".")
    },
    caution_note(weighting$leaves$node, weighting$leaves$caution)
  )))
  marks <- data.frame(pch = c(16, 1), col = style$col)
  key <- weighting[["key"]] %||% c("Before weighting", "After weighting")
  area <- above_axis_title(draw_key(area, key, rev(marks$col), rev(marks$pch)))
  terms <- utils::head(names(worst)[order(-worst)], 25)
  gutter <- min(text_width(terms, area$cex), 0.36 * (area$right - area$left))
  area$left <- area$left + gutter + 0.05
  panels <- draw_panels(area, panel_titles(weighting$leaves), 6 * line_height(area$cex))
  panels <- lapply(panels, function(panel) {
    replace(panel, "bottom", panel$bottom + axis_height(panel$cex, titled = FALSE))
  })
  height <- max(0.01, min(vapply(panels, function(panel) panel$top - panel$bottom, 0)))
  cex <- min(panels[[1]]$cex, max(area$least * area$cex, height / length(terms) / line_height(1)))
  terms <- utils::head(terms, max(1, floor(height / line_height(cex) + 1e-6)))
  labels <- fit_labels(terms, gutter + 1e-6, cex, floor(height / length(terms) / line_height(cex)))
  label_x <- area$left - 0.05 - text_width(unlist(labels), cex)
  term <- match(balance$covariate, terms)
  limits <- style$xlim
  if (is.null(limits)) limits <- c(0, 1.05 * max(0.15, sizes[is.finite(sizes) & !is.na(term)]))
  for (i in seq_along(panels)) {
    panel <- panels[[i]]
    y <- panel$top - (seq_along(terms) - 0.5) * (panel$top - panel$bottom) / length(terms)
    if (panel$column == 1) Map(draw_lines, labels, label_x, y, cex)
    own <- balance$node == weighting$leaves$node[i] & !is.na(term)
    draw_balance_panel(panel, y, term[own], sizes[own, , drop = FALSE], limits, marks)
  }
  draw_shared_title(area, paste0(
    c(style$xlab, weighting[["axis"]], "Absolute standardised difference")[1],
    if (length(terms) < length(worst)) {
      paste0(" (the ", length(terms), " least balanced of ", length(worst), " terms)")
    }
  ))
  diagnostics$balance
}

# `sizes`: their sizes after and before weighting. `limits`: the ends of the axis. A point beyond
# one becomes a cross there. `marks`: the `pch` and `col` of the two columns.
draw_balance_panel <- function(panel, y, term, sizes, limits, marks) {
  to_x <- draw_axis(panel, axis_ticks(limits), "", panel$cex, limits)
  graphics::segments(to_x(limits[1]), y, to_x(limits[2]), col = colours[["grid"]])
  if (limits[1] < 0.1 && limits[2] > 0.1) draw_uprights(panel, to_x(0.1), lty = 2, lwd = 0.7)
  for (j in 2:1) {
    placed <- pmin(pmax(sizes[, j], limits[1]), limits[2])
    graphics::points(
      to_x(placed), y[term],
      pch = ifelse(placed == sizes[, j], marks$pch[j], 4), col = marks$col[j], cex = panel$cex
    )
  }
}
