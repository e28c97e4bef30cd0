# The tree grows from left to right, so that rules read along its edges and each leaf is a row of a
# forest plot. A branching layout gives every node's edge: its height `y`, where it runs `from` and
# `to`, and its `labels` with the number of their lines that fall `below` it.

plot_tree <- function(fit, style) {
  several <- has_several_arms(fit$study)
  table <- leaf_table(fit, style$level, style$contrasts, style$simultaneous)
  lines <- if (several) lines_by_arm(table) else table
  tree <- drawn_tree(fit, nrow(lines) / sum(is_leaf(fit)))
  area <- open_effect_canvas(fit, style, table, if (several && length(tree$leaf) > 1) {
    "In brackets is the comparison on which the next split rests."
  })
  panel <- if (several) arm_panel(fit, lines, style) else effect_panel(fit, table, style, area)
  panel$columns <- c(
    list(c("Node", replace(lines$node, duplicated(lines$node), ""))),
    if (several) list(c("Arm", lines$label)), panel$columns
  )
  need <- function(cex) panel_width(panel, area, cex)
  branching <- function(...) {
    function(cex) branching_layout(tree, area, area$right - need(cex), cex, ...)
  }
  layout <- largest_fitting(branching(most_lines = 1), area$cex, max(0.8, area$least))
  if (!layout$fits) layout <- largest_fitting(branching(most_lines = 3 - several), area$cex, 0.8)
  if (layout$fits) {
    draw_branches(tree, layout)
    layout$left <- max(layout$to)
    offsets <- layout$spacing * (seq_len(tree$lines) - (tree$lines + 1) / 2)
    draw_effect_panel(panel, layout, rep(layout$y[tree$leaf], each = tree$lines) - offsets)
  } else {
    tree$label[1] <- trimws(paste("all rows", if (length(tree$leaf) > 1) tree$label[1]))
    if (several) {
      tree$label[tree$leaf] <- paste0(unique(table$node), ") ", tree$label[tree$leaf])
      tree <- with_arm_rows(tree, lines$label)
      panel$columns[1:2] <- NULL
    }
    rows <- data.frame(label = tree$label, depth = tree$depth, figures = tree$leaf)
    layout <- lay_out_rows(area, rows, need)
    draw_outline(tree, layout)
    draw_effect_panel(panel, layout, layout$y[tree$leaf])
  }
  table
}

# Each node's `leaf`, `parent`, `depth` and `label`. `lines`: how many lines of figures each leaf
# has.
drawn_tree <- function(fit, lines) {
  nodes <- node_numbers(fit)
  leaf <- is_leaf(fit)
  label <- node_rules(fit)$edge
  if (length(nodes) > 1) label[1] <- ""
  rests_on <- comparison_names(split_arms(fit))
  if (length(rests_on) > 0) label[!leaf] <- trimws(paste0(label, " [", rests_on, "]")[!leaf])
  list(
    leaf = leaf, parent = match(nodes %/% 2L, nodes), depth = node_depth(nodes), label = label,
    lines = lines
  )
}

# Put each leaf's lines under it, as rows of an outline.
with_arm_rows <- function(tree, labels) {
  node <- rep(seq_along(tree$leaf), 1 + tree$leaf * tree$lines)
  added <- duplicated(node)
  list(
    leaf = added, parent = replace(match(tree$parent[node], node), added, NA),
    depth = tree$depth[node] + added, label = replace(tree$label[node], added, labels)
  )
}

# A row for each leaf, and each split midway between its children. `end`: the inches beyond which
# the tree may not reach.
branching_layout <- function(tree, area, end, cex, most_lines) {
  count <- sum(tree$leaf)
  top <- area$top - 1.4 * line_height(cex)
  room <- top - area$bottom - axis_height(cex)
  height <- min(room / count, (4.6 + 1.4 * tree$lines) * line_height(cex))
  if (height < (0.2 + tree$lines) * line_height(cex)) {
    return(list(fits = FALSE))
  }
  top <- top - (room - count * height) / 2
  layout <- replace(area, c("top", "bottom", "cex"), list(top, top - count * height, cex))
  y <- replace(numeric(length(tree$leaf)), tree$leaf, top - (seq_len(count) - 0.5) * height)
  leaves <- as.double(tree$leaf)
  for (i in rev(seq_along(y)[-1])) {
    y[tree$parent[i]] <- y[tree$parent[i]] + y[i] / 2
    leaves[tree$parent[i]] <- leaves[tree$parent[i]] + leaves[i]
  }
  layout$y <- y
  layout$spacing <- min(height / (tree$lines + 0.5), 1.4 * line_height(cex))
  # A leaf's label has its own row. A split's has those of its branch, some of them on each side.
  lines <- pmin(floor(pmin(leaves, 2) * height / line_height(cex) - 0.2), most_lines)
  gap <- 0.4 * line_height(cex)
  for (share in c(1, 0.7, 0.5)) {
    from <- to <- rep(area$left, length(y))
    for (i in seq_along(y)) {
      if (i > 1) from[i] <- to[tree$parent[i]]
      room <- (end - from[i] - 2 * gap) * if (tree$leaf[i]) 1 else 0.6 * share
      layout$labels[[i]] <- wrap_text(tree$label[i], room, cex, lines[i])
      to[i] <- from[i] + text_width(layout$labels[[i]], cex) + 2 * gap
    }
    layout$fits <- all_whole(layout$labels)
    if (layout$fits) break
  }
  counts <- lengths(layout$labels)
  c(layout, list(
    from = from, to = replace(to, tree$leaf, max(to)), text_from = from + gap,
    below = ifelse(counts == 1, -0.15, counts %/% 2)
  ))
}

draw_branches <- function(tree, layout) {
  y <- layout$y
  line <- colours[["line"]]
  graphics::segments(layout$from, y[tree$parent], y1 = y, col = line)
  graphics::segments(layout$from, y, layout$to, col = line)
  splits <- !tree$leaf
  graphics::points(layout$to[splits], y[splits], pch = 20, cex = layout$cex, col = line)
  Map(draw_lines, layout$labels, layout$text_from, y, layout$cex, layout$below)
}

# Draw a row for every node, indented by its depth, where the page has no room for branches.
draw_outline <- function(tree, layout) {
  draw_row_labels(layout)
  stem <- layout$label_x - 0.75 * layout$indent
  first_line <- layout$text$top - line_height(layout$cex) / 2
  child <- !is.na(tree$parent)
  graphics::segments(
    stem, first_line, c(stem, stem + 0.55 * layout$indent),
    c(layout$text$bottom[tree$parent], replace(first_line, !child, NA)),
    col = colours[["line"]]
  )
}
