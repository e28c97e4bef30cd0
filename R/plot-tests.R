# The path of a tested tree is its tests.

# Each node's test, and the root's next best splits. Returns a data frame, as `lay_out_rows()` takes
# it, with each `p.value` and whether it led to a `split`.
test_rows <- function(fit) {
  nodes <- node_numbers(fit)
  at <- match(nodes, fit$tree$node)
  split <- !is_leaf(fit)
  candidates <- candidate_table(fit)
  verdict <- ifelse(split, paste("split on", shown_name(fit, fit$frame$var)), "not split")
  tests <- data.frame(
    label = paste0(nodes, ") ", node_rules(fit)$edge, ": ", verdict),
    depth = node_depth(nodes) + 1, figures = TRUE, p.value = fit$tree$p.value[at], split = split
  )
  others <- utils::head(if (split[1]) candidates[-1, ] else candidates, 5)
  heading <- function(label) {
    data.frame(label, depth = 0, figures = FALSE, p.value = NA, split = FALSE)
  }
  rbind(
    if (split[1] || NROW(others) == 0) rbind(heading("Each node's best split"), tests),
    if (NROW(others) > 0) {
      rbind(
        heading(if (split[1]) "Rivals for the first split" else "The strongest candidate splits"),
        data.frame(
          label = others$left, depth = 1, figures = TRUE, p.value = others$p.value, split = FALSE
        )
      )
    }
  )
}

plot_tests <- function(fit, style) {
  rows <- test_rows(fit)
  tests <- rows[rows$figures, ]
  alpha <- fit$settings$alpha
  area <- open_canvas(style, "Tests of the splits", paste(collapse = " ", c(
    paste0("P-values allow for the search. The dashed line is alpha = ", alpha, ","),
    "and a filled point marks a split that was made.", describe_borderline(fit, brief = TRUE)
  )))
  columns <- list(c("p", ifelse(is.na(tests$p.value), "no test", format_p(tests$p.value))))
  layout <- lay_out_rows(area, rows, function(cex) panel_width(list(columns = columns), area, cex))
  draw_row_labels(layout, font = ifelse(rows$figures, 1, 3))
  y <- layout$y[rows$figures]
  # The headings may run over the p-values' column, but not over the axis.
  clear <- max(layout$text$right[!rows$figures]) - sum(column_widths(columns, layout$cex))
  layout$left <- max(layout$left, min(clear, (area$left + area$right) / 2))
  layout <- draw_columns(columns, layout, y)

  evidence <- -log10(tests$p.value)
  # Far beyond the threshold, more evidence would only crush the rest.
  reach <- max(ceiling(1 - log10(alpha)), min(ceiling(max(0, evidence, na.rm = TRUE)), 10))
  limits <- style$xlim %||% c(0, reach)
  to_x <- draw_axis(layout, axis_ticks(limits), style$xlab %||% "-log10 p", layout$cex, limits)
  placed <- pmin(pmax(evidence, limits[1]), limits[2])
  threshold <- Filter(function(value) value >= limits[1] && value <= limits[2], -log10(alpha))
  draw_uprights(layout, to_x(threshold), lty = 2, lwd = 1.2, col = style$col[2])
  graphics::segments(to_x(limits[1]), y, to_x(placed), col = style$col[1])
  beyond <- placed < evidence & !is.na(evidence)
  fill <- ifelse(tests$split, style$col[1], "white")
  graphics::points(
    to_x(placed[!beyond]), y[!beyond],
    pch = 21, cex = 1.2 * layout$cex, col = style$col[1], bg = fill[!beyond]
  )
  draw_arrowheads(to_x(limits[2]), y[beyond], -1, layout$cex, style$col[1], fill[beyond])
}
