#' @rdname cit_validate
#' @param main,xlab,xlim,col,note As in [plot.cit()]. `xlab` and `xlim` need one `type`.
#' @export
plot.cit_validation <- function(x, type = c("both", "calibration", "gain"), main = NULL, digits = 3,
                                ..., xlab = NULL, xlim = NULL, col = NULL, note = NULL) {
  check_dots(..., .caller = "plot", .allowed = graphical_parameters())
  type <- check_choice(type, "type", eval(formals()$type))
  if (type == "both" && !is.null(xlab %||% xlim)) {
    abort("argument", "`xlab` and `xlim` need `type = \"calibration\"` or `\"gain\"`.")
  }
  is_log <- is_ratio(x$outline) && type == "calibration"
  style <- check_style(main, xlab, xlim, col, note, x$level, digits, is_log)
  types <- if (type == "both") c("calibration", "gain") else type
  cells <- expand.grid(type = types, row = seq_len(nrow(x$summary)), stringsAsFactors = FALSE)
  titles <- unlist(Map(validation_panel_title, cells$type, cells$row, list(x), style$digits))
  on_page(list(...), {
    area <- open_canvas(style, validation_title(x), validation_note(x, types))
    Map(function(panel, type, row) {
      panel$bottom <- panel$bottom + axis_height(panel$cex)
      panel$top <- panel$top - 0.5 * line_height(panel$cex)
      own <- function(table) table[row_contrasts(table) == row_contrasts(x$summary)[row], ]
      if (type == "gain") {
        draw_gain(panel, own(x$curve), x, style)
      } else {
        draw_calibration(panel, own(x$groups), x$outline, style)
      }
    }, draw_panels(area, titles, least_width = 2.4), cells$type, cells$row)
    if (type == "gain") x$curve else x$groups
  })
}

validation_panel_title <- function(type, row, x, digits) {
  summary <- x$summary[row, ]
  name <- c(calibration = "slope", gain = "area")[[type]]
  text <- do.call(format_effects, c(unname(summary[paste0(name, c("", ".low", ".high"))]), digits))
  paste0(
    if (!is.null(summary[["arm"]])) paste0(comparison_names(summary), ". "), capitalised(type),
    if (!is.na(summary[[name]])) paste0(": ", name, " ", text$estimate, " (", text$interval, ")")
  )
}

validation_note <- function(x, types) {
  paste(collapse = " ", c(
    if (!x$summary$independent[1]) paste("!", own_rows_caution), x$outline$words$analysis,
    paste0("Intervals are ", as_percent(x$level), "."),
    if ("calibration" %in% types) "Perfect calibration lies on the dashed diagonal.",
    if ("gain" %in% types) {
      paste0(
        "The gain is from treating those with the ", sub("er$", "est", x$better), " predicted ",
        "effects; its dashed line is treating at random, and its band is for their difference."
      )
    },
    if (x$is_internal) internal_note,
    sub("subgroups()", "print()", fixed = TRUE, caution_note(
      trimws(paste(row_contrasts(x$groups), "group", x$groups$term)), x$groups$caution
    ))
  ))
}

draw_calibration <- function(panel, groups, outline, style) {
  is_log <- is_ratio(outline)
  on_axis <- if (is_log) function(y) log(pmax(y, 1e-300)) else identity
  trusted <- groups[is.na(groups$caution) | all(!is.na(groups$caution)), ]
  ends <- function(...) {
    values <- on_axis(c(...))
    values <- values[which(is.finite(values) & (!is_log | values > -690))]
    if (diff(range(values)) > 0) grDevices::extendrange(values, f = 0.1) else values[1] + c(-1, 1)
  }
  ylim <- ends(groups$predicted, groups$estimate, trusted$conf.low, trusted$conf.high)
  xlim <- if (is.null(style$xlim)) ylim else on_axis(style$xlim)
  name <- paste0(
    if (is_log) "log ", sub("^([A-Z])([a-z])", "\\L\\1\\E\\2", effect_name(outline), perl = TRUE)
  )
  style[c("xlab", "ylab")] <- list(
    style$xlab %||% paste("Predicted", name), paste("Estimated", name)
  )
  to <- draw_curve_axes(panel, xlim, ylim, numeric(), style, marks = numeric())
  diagonal <- c(max(xlim[1], ylim[1]), min(xlim[2], ylim[2]))
  if (diff(diagonal) > 0) {
    graphics::lines(to$x(diagonal), to$y(diagonal), lty = 2, col = style$col[2])
  }
  groups <- groups[on_axis(groups$predicted) >= xlim[1] & on_axis(groups$predicted) <= xlim[2], ]
  across <- to$x(on_axis(groups$predicted))
  height <- function(y) to$y(on_axis(y))
  graphics::segments(
    across, height(groups$conf.low), across, height(groups$conf.high), style$col[1]
  )
  graphics::points(
    across, height(groups$estimate),
    pch = ifelse(is.na(groups$caution), 19, 21), col = style$col[1], bg = "white", cex = panel$cex
  )
}

draw_gain <- function(panel, curve, x, style) {
  xlim <- style$xlim %||% c(0, 1)
  curve <- curve[curve$share >= xlim[1] & curve$share <= xlim[2], ]
  band <- curve$random + curve[c("conf.low", "conf.high")]
  ylim <- grDevices::extendrange(c(0, curve$gain, curve$random, stats::na.omit(unlist(band))))
  if (ylim[1] == ylim[2]) ylim <- c(-1, 1)
  style$xlab <- style$xlab %||% "Share treated"
  style$ylab <- paste(if (x$better == "higher") "Rise in" else "Fall in", x$measure)
  to <- draw_curve_axes(panel, xlim, ylim, numeric(), style, marks = numeric())
  across <- to$x(curve$share)
  graphics::polygon(
    c(across, rev(across)), to$y(c(band$conf.low, rev(band$conf.high))),
    col = faded(style$col[1]), border = NA
  )
  graphics::lines(across, to$y(curve$random), lty = 2, col = style$col[2], lwd = 1.5)
  graphics::lines(across, to$y(curve$gain), col = style$col[1], lwd = 2)
}
