# The plots of overlap and balance, with a panel for each subgroup.

#' @rdname plot.cit
#' @export
plot.cit_diagnostics <- function(x, type = c("balance", "overlap"), main = NULL, ..., xlab = NULL,
                                 xlim = NULL, col = NULL, note = NULL) {
  type <- check_choice(type, "type", c("balance", "overlap"))
  check_dots(..., .caller = "plot", .allowed = graphical_parameters())
  if (is.null(x$weighting)) {
    abort("argument", "These diagnostics are from an older release. Call cit_diagnostics() again.")
  }
  style <- check_style(main, xlab, xlim, col, note)
  on_page(list(...), switch(type,
    balance = plot_balance(x, style),
    overlap = plot_overlap(x$weighting, style)
  ))
}

#' Keep a line at the foot of an area for the title of all its panels' axes
#'
#' @param area List.
#' @noRd
above_axis_title <- function(area) replace(area, "bottom", area$bottom + line_height(area$cex))

#' @param area List from `above_axis_title()`.
#' @param title String.
#' @noRd
draw_shared_title <- function(area, title) {
  y <- area$bottom - 0.4 * line_height(area$cex)
  draw_axis_title(title, (area$left + area$right) / 2, y, area$cex)
}

#' @param weighting List from `leaf_weighting()`.
#' @inheritParams plot_path
#' @noRd
plot_overlap <- function(weighting, style) {
  rows <- weighting$rows
  # With a rare arm, all the propensities lie near one end.
  ticks <- pretty(range(rows$propensity, if (all(is.na(rows$propensity))) 0:1, na.rm = TRUE))
  limits <- if (diff(range(ticks)) > 0.5 || length(ticks) < 2) c(0, 1) else range(ticks)
  if (!is.null(style$xlim)) limits <- style$xlim
  outside <- sum(rows$propensity < limits[1] | rows$propensity > limits[2], na.rm = TRUE)
  clips <- c(weighting$clip, 1 - weighting$clip)
  reached <- c(any(rows$propensity < clips[1]), any(rows$propensity > clips[2]))
  clips <- clips[which(reached & clips > limits[1] & clips < limits[2])]
  area <- open_canvas(style, "Overlap of the propensities", paste(collapse = " ", c(
    "Shares of each arm, treated above the line and control below, with their numbers of rows.",
    weighting$note, if (length(clips) > 0) "Dashed lines mark the clipping.",
    if (outside > 0) paste0("Beyond the axis: ", counted(outside, "row"), "."),
    caution_note(weighting$leaves$node, weighting$leaves$caution)
  )))
  area <- above_axis_title(draw_key(
    area, c(rev(weighting$arms), "After weighting"), c(style$col, "black"),
    pch = c(15, 15, NA), lty = c(NA, NA, 1)
  ))
  panels <- draw_panels(area, panel_titles(weighting$leaves), least_width = 1.5)
  bins <- count_propensities(weighting, seq(limits[1], limits[2], length.out = 26))
  for (i in seq_along(panels)) {
    panel <- panels[[i]]
    panel$bottom <- panel$bottom + axis_height(panel$cex, titled = FALSE)
    to_x <- draw_axis(panel, axis_ticks(limits), "", panel$cex, limits)
    draw_uprights(panel, to_x(clips), lty = 2, lwd = 0.7, col = colours[["line"]])
    node <- weighting$leaves$node[i]
    draw_histograms(bins[bins$node == node, ], panel, to_x, style$col)
    sizes <- with_commas(tabulate(2L - rows$arm[rows$node == node], 2))
    heights <- c(panel$top, panel$bottom) + c(-0.5, 0.6) * line_height(panel$cex)
    graphics::text(panel$right, heights, sizes, adj = c(1, 0.5), cex = panel$cex)
  }
  draw_shared_title(area, c(style$xlab, "Propensity")[1])
  bins
}

#' @param leaves Data frame: each leaf's `node`, `rule` and `caution`.
#' @noRd
panel_titles <- function(leaves) {
  paste0(ifelse(is.na(leaves$caution), "", "! "), leaves$node, ") ", leaves$rule)
}

#' Histograms of each leaf's arms
#'
#' @inheritParams plot_overlap
#' @param breaks Numeric vector.
#' @noRd
count_propensities <- function(weighting, breaks) {
  rows <- weighting$rows
  nodes <- weighting$leaves$node
  bins <- seq_len(length(breaks) - 1)
  groups <- list(factor(rows$arm, 1:0), factor(rows$node, nodes))
  bin <- factor(findInterval(rows$propensity, breaks, rightmost.closed = TRUE), bins)
  total <- function(weight) c(tapply(weight, c(list(bin), groups), sum, default = 0L))
  share <- function(weight) {
    total(weight) / rep(c(tapply(weight, groups, sum, default = 1)), each = length(bins))
  }
  data.frame(
    node = rep(nodes, each = 2 * length(bins)),
    arm = rep(c("treated", "control"), each = length(bins)), from = breaks[bins],
    to = breaks[bins + 1], n = total(rep(1L, nrow(rows))), before = share(rows$sampling),
    after = share(rows$weight)
  )
}

#' @param bins Data frame: one leaf's part of `count_propensities()`.
#' @param panel List: an area.
#' @param to_x Function from propensities to inches.
#' @param col Character vector: the colours of the treated and the controls.
#' @noRd
draw_histograms <- function(bins, panel, to_x, col) {
  middle <- (panel$top + panel$bottom) / 2
  reach <- 0.47 * (panel$top - panel$bottom)
  unit <- reach / max(bins$before, bins$after, 0.01, na.rm = TRUE)
  for (side in 1:2) {
    arm <- bins[bins$arm == c("treated", "control")[side], ]
    # However few rows a bin has, it shows.
    height <- function(share) (3 - 2 * side) * pmax(unit * share, 0.04 * reach * (arm$n > 0))
    graphics::rect(
      to_x(arm$from), middle, to_x(arm$to), middle + height(arm$before),
      col = col[side], border = NA
    )
    graphics::lines(
      to_x(c(rbind(arm$from, arm$to))), middle + rep(height(arm$after), each = 2),
      lwd = 0.7
    )
  }
  graphics::segments(to_x(min(bins$from)), middle, to_x(max(bins$to)), col = "white", lwd = 0.5)
}

#' @param diagnostics A `"cit_diagnostics"` object.
#' @inheritParams plot_path
#' @noRd
plot_balance <- function(diagnostics, style) {
  balance <- diagnostics$balance[!is.na(diagnostics$balance$before), ]
  if (nrow(balance) == 0) abort("argument", "The fit has no covariates whose balance can be shown.")
  weighting <- diagnostics$weighting
  sizes <- abs(as.matrix(balance[c("after", "before")]))
  # What weighting leaves unbalanced matters more than what it found.
  concern <- pmax(sizes[, "after"], sizes[, "before"] / 2, na.rm = TRUE)
  worst <- tapply(concern, balance$covariate, max)
  area <- open_canvas(style, "Covariate balance", paste(collapse = " ", c(
    weighting$note, "The dashed line is at 0.1.",
    caution_note(weighting$leaves$node, weighting$leaves$caution)
  )))
  marks <- data.frame(pch = c(16, 1), col = style$col)
  area <- above_axis_title(
    draw_key(area, c("Before weighting", "After weighting"), rev(marks$col), rev(marks$pch))
  )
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
    c(style$xlab, "Absolute standardised difference")[1],
    if (length(terms) < length(worst)) {
      paste0(" (the ", length(terms), " least balanced of ", length(worst), " terms)")
    }
  ))
  diagnostics$balance
}

#' @param panel List: an area.
#' @param y Numeric vector: the height of each term.
#' @param term Integer vector: those that have differences here.
#' @param sizes Matrix: their sizes after and before weighting.
#' @param limits Numeric vector: the ends of the axis. A point beyond one becomes a cross there.
#' @param marks Data frame: the `pch` and `col` of the two columns.
#' @noRd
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
