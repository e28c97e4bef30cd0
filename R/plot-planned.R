#' @rdname tidy.cit_subgroups
#' @param type String: `"effects"` for the forest plot, or for a `Surv()` outcome `"survival"`, for
#'   each subgroup's adjusted curves. It may be given second, without its name.
#' @param main,digits,xlab,xlim,ylab,ylim,col,note,curve,bands As in [plot.cit()].
#' @export
plot.cit_subgroups <- function(x, main = NULL, digits = 3, ..., xlab = NULL, xlim = NULL,
                               col = NULL, note = NULL, type = c("effects", "survival"),
                               ylab = NULL, ylim = NULL, curve = NULL, bands = TRUE) {
  fit <- check_planned_table(x)
  # A fit's plot takes its type second, where this one has always taken its title. An unnamed type
  # lands in the first place that was not named.
  given <- c(list(main = main, digits = digits), list(...))
  place <- which(!names(given) %in% setdiff(names(match.call(function(...) NULL)), ""))[1]
  second <- if (missing(type)) given[[place]]
  if (is_string(second) && second %in% eval(formals(plot.cit)$type)) {
    type <- second
    given <- if (place > 2) given[-place] else replace(given, place, list(NULL, 3)[place])
  }
  dots <- given[-(1:2)]
  do.call(check_dots, c(dots, list(.caller = "plot", .allowed = graphical_parameters())))
  type <- check_choice(type, "type", eval(formals()$type))
  log <- is_ratio(fit) && type == "effects"
  style <- check_style(given$main, xlab, xlim, col, note, attr(x, "level"), given$digits, log)
  curve_style <- check_curve_style(ylab, ylim, curve, bands)
  if (type == "effects" && !identical(curve_style, check_curve_style())) {
    abort("argument", "`ylab`, `ylim`, `curve` and `bands` serve only `type = \"survival\"`.")
  }
  on_page(dots, switch(type,
    effects = plot_planned(x, fit, style),
    survival = plot_planned_curves(fit, x, table_curves(x, fit), c(style, curve_style))
  ))
}

# The curves of each of a table's terms.
table_curves <- function(table, fit) {
  check_timed(fit$study, "`type = \"survival\"`")
  terms <- attr(table, "terms_of_by")[unique(table$term)]
  whole <- rep(unlist(lapply(terms, `[[`, "rule")), each = NROW(attr(table, "overall")))
  if (!identical(unname(whole), table$rule)) {
    abort("argument", "Curves need every row of each term in `x`, in its order.")
  }
  curves <- attr(table, "curves") %||% planned_curves(
    check_fit(attr(table, "fit")), as.data.frame(table), terms, attr(table, "level")
  )
  if (is.character(curves)) abort("unsupported", "The table has no curves. ", curves)
  unname(curves[names(terms)])
}

# A forest plot with a heading for each term.
plot_planned <- function(table, fit, style) {
  lines <- planned_lines(table)
  rows <- lines$rows
  rows$font <- ifelse(rows$figures & rows$depth > 0, 1, 2)
  overall_line <- fit$words$overall_line
  area <- open_canvas(style, "Planned subgroups", paste(collapse = " ", c(
    fit$words$analysis, planned_notes(table), overall_line, untested_note(table),
    caution_note(planned_names(lines$table, fit), lines$table$caution)
  )))
  panel <- new_panel(
    fit, lines$table, style, lapply(arm_columns(lines$table, fit), with_arm_heading, fit),
    effect_texts(lines$table, style$digits), if (!is.null(overall_line)) overall_effect(fit)
  )
  tests <- list(c("interaction", ifelse(is.na(rows$test), "", format_p(rows$test))))
  area$top <- area$top - line_height(area$cex)
  layout <- lay_out_rows(area, rows, function(cex) {
    panel_width(panel, area, cex) + column_widths(tests, cex)
  })
  if (is.null(overall_line) || layout$stacked || any(lengths(layout$lines) > 1)) {
    between <- layout$row_top[rows$depth == 0]
    graphics::segments(area$left, between, area$right, col = colours[["grid"]])
  }
  draw_row_labels(layout, font = rows$font)
  by_arm <- is.null(treatment_of(fit$study)$size_columns(lines$table))
  draw_upper_headings(layout, panel, if (by_arm) capitalised(arm_heading(lines$table)) else "")
  layout$right <- layout$right - column_widths(tests, layout$cex)
  draw_columns(tests, replace(layout, "left", layout$right), layout$y)
  draw_effect_panel(panel, layout, layout$y[rows$figures])
  table
}

# Head an arm's column with its own name, if that is a short word.
with_arm_heading <- function(column, fit) {
  levels <- as.character(fit$study$treatment$levels)
  is_word <- grepl("[[:alpha:]]", levels) & nchar(levels, "width") <= 12 &
    !tolower(levels) %in% c("true", "false", "yes", "no")
  arm <- match(column[1], c("control", "treated"))
  replace(column, 1, if (all(is_word) && !is.na(arm)) levels[arm] else capitalised(column[1]))
}

# The line above the columns' own headings.
draw_upper_headings <- function(layout, panel, arms) {
  step <- line_height(layout$cex)
  edge <- layout$left + sum(column_widths(panel$columns[1:2], layout$cex))
  graphics::text(
    c(edge, layout$right) - 0.5 * step, layout$top + 1.7 * step, c(arms, "p for"),
    adj = c(1, 0.5), cex = layout$cex, font = 2
  )
}
