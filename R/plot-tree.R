# The tree grows from left to right, so that rules read along its edges and each leaf is a row of a
# forest plot. A layout gives every node's edge: its height `y`, where it runs `from` and `to`, and
# its `labels` with the number of their lines that fall `below` it.

#' @inheritParams plot_path
#' @noRd
plot_tree <- function(fit, style) {
  nodes <- node_numbers(fit)
  tree <- list(
    leaf = is_leaf(fit), parent = match(nodes %/% 2L, nodes), depth = node_depth(nodes),
    label = node_rules(fit)$edge
  )
  if (length(nodes) > 1) tree$label[1] <- ""
  panel <- effect_panel(fit, which(tree$leaf), style)
  panel$columns <- c(list(c("Node", nodes[tree$leaf])), panel$columns)
  area <- open_effect_canvas(fit, style)
  attempt <- function(lay_out, ...) {
    function(cex) lay_out(tree, area, area$right - panel_width(panel, area, cex), cex, ...)
  }
  layout <- largest_fitting(attempt(branching_layout, most_lines = 1), area$cex, 0.8)
  if (!layout$fits) layout <- largest_fitting(attempt(branching_layout), area$cex, 0.7)
  if (!layout$fits) {
    crowded <- (area$top - area$bottom) / (length(nodes) + 4) / line_height(1)
    layout <- largest_fitting(attempt(indented_layout), min(area$cex, crowded), 0.7)
  }
  draw_edges(tree, layout)
  layout$left <- max(layout$to)
  draw_effect_panel(panel, layout, layout$y[tree$leaf])
}

#' A row for each leaf, and each split midway between its children
#'
#' @param tree List: each node's `leaf`, `parent`, `depth` and `label`.
#' @param area List.
#' @param end Number: the inches beyond which the tree may not reach.
#' @param cex Number.
#' @param most_lines Number: of one label.
#' @noRd
branching_layout <- function(tree, area, end, cex, most_lines = Inf) {
  layout <- divide_into_rows(area, sum(tree$leaf), cex)
  y <- replace(numeric(length(tree$leaf)), tree$leaf, layout$y)
  leaves <- as.double(tree$leaf)
  for (i in rev(seq_along(y)[-1])) {
    y[tree$parent[i]] <- y[tree$parent[i]] + y[i] / 2
    leaves[tree$parent[i]] <- leaves[tree$parent[i]] + leaves[i]
  }
  layout$y <- y
  # A leaf's label has its own row. A split's has those of its branch, some of them on each side.
  lines <- pmin(floor(pmin(leaves, 2) * layout$height / line_height(cex) - 0.2), most_lines)
  gap <- 0.4 * line_height(cex)
  for (share in c(1, 0.7, 0.5)) {
    from <- to <- rep(area$left, length(y))
    for (i in seq_along(y)) {
      if (i > 1) from[i] <- to[tree$parent[i]]
      room <- (end - from[i] - 2 * gap) * if (tree$leaf[i]) 1 else 0.6 * share
      layout$labels[[i]] <- wrap_text(tree$label[i], room, cex, lines[i])
      to[i] <- from[i] + text_width(layout$labels[[i]], cex) + 2 * gap
    }
    layout$fits <- min(lines) > 0 && all_whole(layout$labels)
    if (layout$fits) break
  }
  counts <- lengths(layout$labels)
  c(layout, list(
    from = from, to = replace(to, tree$leaf, max(to)), text_from = from + gap,
    below = ifelse(counts == 1, -0.15, counts %/% 2)
  ))
}

#' A row for every node, indented by its depth, for trees too deep for the other layout
#'
#' @inheritParams branching_layout
#' @noRd
indented_layout <- function(tree, area, end, cex) {
  layout <- divide_into_rows(area, length(tree$leaf), cex)
  indent <- min(line_height(cex), 0.45 * (end - area$left) / max(1, tree$depth))
  stem <- area$left + indent * tree$depth
  text_from <- stem + 0.3 * line_height(cex)
  lines <- floor(layout$height / line_height(cex) + 0.1)
  labels <- Map(wrap_text, tree$label, end - text_from, cex, lines)
  text_to <- text_from + vapply(labels, text_width, 0, cex) + 0.3 * line_height(cex)
  c(layout, list(
    labels = labels, fits = all_whole(labels), from = pmax(stem - indent, area$left),
    to = ifelse(tree$leaf, max(text_to), stem), text_from = text_from, stem = stem,
    text_to = text_to,
    below = lengths(labels) / 2
  ))
}

#' @inheritParams branching_layout
#' @param layout List from one of the layouts.
#' @noRd
draw_edges <- function(tree, layout) {
  y <- layout$y
  line <- colours[["line"]]
  graphics::segments(layout$from, y[tree$parent], y1 = y, col = line)
  if (is.null(layout$stem)) {
    graphics::segments(layout$from, y, layout$to, col = line)
  } else {
    graphics::segments(layout$from, y, layout$stem, col = line)
    leaf <- tree$leaf
    graphics::segments(layout$text_to[leaf], y[leaf], layout$to[leaf], lty = 3, col = line)
  }
  splits <- !tree$leaf
  graphics::points(layout$to[splits], y[splits], pch = 20, cex = layout$cex, col = line)
  for (i in which(lengths(layout$labels) > 0)) {
    draw_lines(layout$labels[[i]], layout$text_from[i], y[i], layout$cex, layout$below[i])
  }
}
