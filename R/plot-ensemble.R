#' @rdname summary.cit_ensemble
#' @inheritParams plot.cit
#' @export
plot.cit_ensemble <- function(x, type = c("groups", "importance", "effects"), level = 0.95,
                              digits = 3, main = NULL, ..., xlab = NULL, xlim = NULL, col = NULL,
                              note = NULL, groups = 4, contrasts = "reference", labels = FALSE) {
  ensemble <- check_ensemble(x, "x")
  check_dots(..., .caller = "plot", .allowed = graphical_parameters())
  ensemble$fit <- with_labels(ensemble$fit, labels)
  type <- check_choice(type, "type", c("groups", "importance", "effects"))
  if (type != "groups" && !(missing(groups) && missing(level))) {
    abort("argument", "`groups` and `level` are only for `type = \"groups\"`.")
  }
  style <- check_style(main, xlab, xlim, col, note, level, digits)
  on_page(list(...), switch(type,
    groups = plot_sorted_groups(
      summary.cit_ensemble(x, level, groups, contrasts = contrasts, labels = labels), ensemble$fit,
      style
    ),
    importance = plot_importance(
      importance_table(ensemble, contrasts), variation_table(ensemble, contrasts), style
    ),
    effects = plot_spread(ensemble, contrasts, style)
  ))
}

# Rows of a figure, under a heading for each contrast if there are several. `table`: data frame with
# as many rows, in which each contrast's are together.
rows_by_contrast <- function(labels, table) {
  contrasts <- row_contrasts(table)
  rows <- data.frame(label = labels, depth = as.double(nzchar(contrasts)), figures = TRUE)
  first <- which(!duplicated(contrasts) & nzchar(contrasts))
  headings <- data.frame(label = contrasts, depth = 0, figures = FALSE)[first, ]
  rbind(headings, rows)[order(c(first, seq_along(labels))), ]
}

# A forest plot's panel, for effects that are differences.
difference_panel <- function(table, columns, cautioned, title, style, heading = "Effect") {
  text <- format_effects(table$estimate, table$conf.low, table$conf.high, style$digits)
  effects <- c(
    paste0(heading, " (", as_percent(style$level), " CI)"),
    paste0(text$estimate, " (", text$interval, ")")
  )
  marks <- if (any(cautioned)) list(c("", ifelse(cautioned, "!", "")))
  list(
    table = table, columns = c(columns, list(effects), marks), cautioned = cautioned, log = FALSE,
    style = style, title = c(style$xlab, title)[1]
  )
}

plot_sorted_groups <- function(summary, fit, style) {
  table <- summary$groups[!is.na(summary$groups$n), ]
  test <- summary$heterogeneity
  several <- nrow(test) > 1
  cautions <- caution_note(trimws(paste(row_contrasts(table), "group", table$term)), table$caution)
  area <- open_canvas(style, "Effects in groups sorted by predicted effect", paste(c(
    describe_analysis(fit), "Each row was ranked by an ensemble that had not seen it.",
    summary$ranked,
    paste0(
      "Test of heterogeneity: ",
      toString(paste0(p_equals(test$p.value), if (several) " for ", row_contrasts(test))), "."
    ),
    if (!several) "The dashed line is the mean of the groups.",
    sub("subgroups()", "summary()", cautions, fixed = TRUE)
  ), collapse = " "))
  sizes <- c(list(c("n", with_commas(table$n))), predicted_column(table, style$digits, "Predicted"))
  panel <- difference_panel(table, sizes, !is.na(table$caution), effect_name(fit), style)
  if (!several) panel$overall <- mean(table$estimate)
  draw_forest(area, rows_by_contrast(paste("Group", table$term), table), panel)
  table
}

# Lay out labelled rows with some columns, and draw an axis for the rest of their width. Returns the
# layout, with `y` for the rows that have figures, and a function `to_x` of values.
draw_rows_and_axis <- function(area, rows, columns, limits, title, style) {
  layout <- lay_out_rows(area, rows, function(cex) {
    sum(column_widths(columns, cex)) + 0.35 * (area$right - area$left)
  })
  draw_row_labels(layout, font = ifelse(rows$figures, 1, 3))
  layout$y <- layout$y[rows$figures]
  layout <- draw_columns(columns, layout, layout$y)
  limits <- style$xlim %||% limits
  place <- draw_axis(layout, axis_ticks(limits), c(style$xlab, title)[1], layout$cex, limits)
  c(layout, list(limits = limits, to_x = function(x) place(pmin(pmax(x, limits[1]), limits[2]))))
}

plot_importance <- function(table, test, style) {
  count <- nrow(table) / nrow(test)
  most <- max(3, 12 %/% nrow(test))
  ranked <- table[order(match(row_contrasts(table), row_contrasts(test)), -table$share), ]
  shown <- ranked[sequence(rep(count, nrow(test))) <= most, ]
  area <- open_canvas(style, "What the predicted effects depend on", paste0(
    "Each variable's share of the total importance, which describes the ensemble and is no test.",
    if (nrow(shown) < nrow(table)) {
      paste0(" The first ", most, " of ", count, " variables.")
    },
    noise_note(test)
  ))
  layout <- draw_rows_and_axis(
    area, rows_by_contrast(shown$variable, shown), list(c("Share", whole_percent(shown$share))),
    range(pretty(c(0, 0.01, shown$share), 4)), "Share of the importance", style
  )
  half <- 0.35 * line_height(layout$cex)
  graphics::rect(
    layout$to_x(0), layout$y - half, layout$to_x(shown$share), layout$y + half,
    col = style$col[1], border = NA
  )
  ranked
}

noise_note <- function(test) {
  weak <- test$p.value > 0.05
  if (any(weak)) {
    paste0(
      " The test found no heterogeneity",
      if (nrow(test) > 1) paste(" for", listing(row_contrasts(test)[weak])),
      ", so the variation may be only noise."
    )
  }
}

# The spread of the out-of-fold effects in each leaf, as a ridge.
plot_spread <- function(ensemble, contrasts, style) {
  fit <- ensemble$fit
  leaves <- which(is_leaf(fit))
  population <- fit_scores(fit)$population
  effects <- within_widest(ensemble$out_of_fold, fit)
  views <- contrast_views(fit, contrasts)
  members <- split(seq_along(fit$where), factor(fit$where, leaves))
  cells <- unlist(recursive = FALSE, lapply(views, function(view) {
    effect <- arm_difference(effects, view$contrast)
    lapply(members, function(rows) list(x = effect[rows], weight = population[rows]))
  }))
  table <- do.call(rbind, lapply(views, function(view) {
    own <- data.frame(
      node = node_numbers(fit), rule = node_rules(fit)$rule, tree = view$frame$yval
    )[leaves, ]
    with_arm_names(own, view)
  }))
  table$ensemble <- vapply(cells, function(cell) stats::weighted.mean(cell$x, cell$weight), 0)
  test <- variation_table(ensemble, contrasts)
  area <- open_canvas(style, "Predicted effects within the tree's subgroups", paste0(
    describe_analysis(fit), " Predictions are out of fold, and shrunk towards their mean.",
    if (length(leaves) > 1 && nrow(test) == 1 && !is.na(test$explained)) {
      paste0(" The subgroups explain ", whole_percent(test$explained), " of their variance.")
    },
    noise_note(test)
  ))
  keys <- c("The ensemble's effects", "The tree's effect")
  area <- draw_key(area, keys, c(faded(style$col[1]), style$col[2]), pch = c(15, 17))
  all <- unlist(lapply(cells, `[[`, "x"))
  limits <- grDevices::extendrange(c(stats::quantile(all, c(0.002, 0.998)), 0, table$tree))
  if (limits[1] == limits[2]) limits <- c(-1, 1)
  labels <- if (length(leaves) > 1) paste0(table$node, ") ", table$rule) else "All rows"
  layout <- draw_rows_and_axis(
    area, rows_by_contrast(rep_len(labels, nrow(table)), table),
    list(c("n", with_commas(rep_len(lengths(members), nrow(table))))), limits,
    effect_name(fit), style
  )
  if (prod(layout$limits) <= 0) draw_uprights(layout, layout$to_x(0), col = colours[["line"]])
  Map(draw_ridge, cells, table$tree, layout$y, list(layout), list(style))
  table
}

faded <- function(col) {
  # Mixed with white, since not every device can draw a transparent colour.
  grDevices::rgb(t(0.4 * grDevices::col2rgb(col) / 255 + 0.6))
}

# `cell`: some rows' effects `x`, and each one's `weight`.
draw_ridge <- function(cell, tree, y, layout, style) {
  room <- min(-diff(layout$row_top), layout$row_top[length(layout$row_top)] - layout$bottom)
  base <- y - 0.35 * room
  breaks <- seq(layout$limits[1], layout$limits[2], length.out = 51)
  bin <- factor(findInterval(cell$x, breaks, rightmost.closed = TRUE), 1:50)
  counts <- tapply(cell$weight, bin, sum, default = 0)
  shown <- which(counts > 0)
  if (length(shown) > 0) {
    graphics::rect(
      layout$to_x(breaks[shown]), base, layout$to_x(breaks[shown + 1]),
      base + 0.8 * room * counts[shown] / max(counts),
      col = faded(style$col[1]), border = style$col[1], lwd = 0.5
    )
  }
  if (isTRUE(tree >= layout$limits[1] && tree <= layout$limits[2])) {
    graphics::points(layout$to_x(tree), base, pch = 24, bg = style$col[2], cex = 1.2 * layout$cex)
  }
}
