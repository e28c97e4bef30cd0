# Mirrored histograms of the chance of an arm: above the line in those who had it, and below in the
# others. Two arms need one for each subgroup, and several need one for each arm too.

plot_overlap <- function(weighting, style) {
  rows <- weighting$rows
  leaves <- weighting$leaves
  several <- length(weighting$arms) > 2
  arms <- if (several) seq_along(weighting$arms) - 1L else 1L
  chances <- if (several) weighting$chances else cbind(rows$propensity)
  limits <- style$xlim %||% propensity_limits(chances)
  clips <- c(weighting$clip, if (several) NA else 1 - weighting$clip)
  reached <- c(any(chances < clips[1]), any(chances > clips[2]))
  clips <- clips[which(reached & clips > limits[1] & clips < limits[2])]
  area <- open_canvas(style, "Overlap of the propensities", overlap_note(
    weighting, chances, limits, clips
  ))
  sides <- if (several) c("Had that arm", "Had another") else rev(weighting$arms)
  area <- above_axis_title(draw_key(
    area, c(sides, "After weighting"), c(style$col, "black"),
    pch = c(15, 15, NA), lty = c(NA, NA, 1)
  ))
  breaks <- seq(limits[1], limits[2], length.out = 26)
  panels <- draw_panels(area, panel_titles(leaves), 1.5, length(arms))
  bins <- do.call(rbind, lapply(seq_along(arms), function(j) {
    name <- if (several) colnames(chances)[j]
    rows[c("arm", "propensity")] <- list(as.integer(rows$arm == arms[j]), chances[, j])
    sides <- if (several) c(name, "others") else c("treated", "control")
    bins <- count_propensities(rows, leaves$node, breaks, sides)
    for (i in seq_along(panels)) {
      sizes <- with_commas(tabulate(2L - rows$arm[rows$node == leaves$node[i]], 2))
      panel <- if (several) {
        draw_arm_title(panels[[i]], colnames(chances), j, sizes[1])
      } else {
        draw_arm_sizes(panels[[i]], sizes)
      }
      draw_overlap_panel(panel, bins[bins$node == leaves$node[i], ], limits, clips, style)
    }
    bins$chance_of <- name
    bins
  }))
  draw_shared_title(area, style$xlab %||% if (several) "Chance of that arm" else "Propensity")
  bins
}

# With a rare arm, all the propensities lie near one end.
propensity_limits <- function(chances) {
  ends <- range(chances, if (all(is.na(chances))) 0:1, na.rm = TRUE)
  ticks <- range(pretty(ends))
  if (diff(ticks) > 0.5 || diff(ends) < 1e-8) c(0, 1) else ticks
}

# `limits`, `clips`: the ends of the axis, and where clipping is marked.
overlap_note <- function(weighting, chances, limits, clips) {
  outside <- sum(rowSums(chances < limits[1] | chances > limits[2]) > 0, na.rm = TRUE)
  spreads <- apply(chances, 2, function(chance) max(abs(chance - chance[1]), 0))
  paste(collapse = " ", c(
    if (ncol(chances) > 1) {
      "Shares of the rows that had each arm, above the line, and of the others below."
    } else {
      "Shares of each arm, treated above the line and control below, with their numbers of rows."
    },
    if (isTRUE(all(spreads < 1e-8))) "Everyone had the same chances, so overlap is complete.",
    weighting$note, if (length(clips) > 0) "Dashed lines mark the clipping.",
    if (outside > 0) paste0("Beyond the axis: ", counted(outside, "row"), "."),
    caution_note(weighting$leaves$node, weighting$leaves$caution)
  ))
}

# Name one arm's part of a subgroup's panel.
draw_arm_title <- function(panel, names, j, size) {
  width <- (panel$right - panel$left) / length(names)
  panel$cex <- min(panel$cex, width / 5 / line_height(1))
  step <- line_height(panel$cex)
  panel$left <- panel$left + (j - 1) * width
  panel$right <- panel$left + width - 0.5 * step
  title <- fit_labels(names, panel$right - panel$left, panel$cex, 1)[[j]]
  draw_lines(c(title, paste("n =", size)), panel$left, panel$top, panel$cex, below = 2, font = 3)
  replace(panel, "top", panel$top - 2 * step)
}

# Give two arms' counts a margin to themselves, which no bar can reach.
draw_arm_sizes <- function(panel, sizes) {
  middle <- (panel$top + panel$bottom + axis_height(panel$cex, titled = FALSE)) / 2
  heights <- middle + c(0.55, -0.55) * line_height(panel$cex)
  graphics::text(panel$right, heights, sizes, adj = c(1, 0.5), cex = panel$cex)
  replace(panel, "right", panel$right - text_width(sizes, panel$cex))
}

draw_overlap_panel <- function(panel, bins, limits, clips, style) {
  panel$bottom <- panel$bottom + axis_height(panel$cex, titled = FALSE)
  to_x <- draw_axis(panel, axis_ticks(limits), "", panel$cex, limits)
  draw_uprights(panel, to_x(clips), lty = 2, lwd = 0.7, col = colours[["line"]])
  draw_histograms(bins, panel, to_x, style$col)
}

# Histograms of each leaf's arms. `rows`: as in `leaf_weighting()`, with an `arm` of 1 or 0.
count_propensities <- function(rows, nodes, breaks, names) {
  bins <- seq_len(length(breaks) - 1)
  groups <- list(factor(rows$arm, 1:0), factor(rows$node, nodes))
  bin <- factor(findInterval(rows$propensity, breaks, rightmost.closed = TRUE), bins)
  total <- function(weight) c(tapply(weight, c(list(bin), groups), sum, default = 0L))
  share <- function(weight) {
    total(weight) / rep(c(tapply(weight, groups, sum, default = 1)), each = length(bins))
  }
  data.frame(
    node = rep(nodes, each = 2 * length(bins)),
    arm = rep(names, each = length(bins)), from = breaks[bins],
    to = breaks[bins + 1], n = total(rep(1L, nrow(rows))), before = share(rows$sampling),
    after = share(rows$weight)
  )
}

# `bins`: one leaf's part of `count_propensities()`. `col`: the colours above and below the line.
draw_histograms <- function(bins, panel, to_x, col) {
  middle <- (panel$top + panel$bottom) / 2
  reach <- 0.47 * (panel$top - panel$bottom)
  unit <- reach / max(bins$before, bins$after, 0.01, na.rm = TRUE)
  for (side in 1:2) {
    arm <- bins[rep(1:2, each = nrow(bins) / 2) == side, ]
    height <- function(share) (3 - 2 * side) * unit * share
    graphics::rect(
      to_x(arm$from), middle, to_x(arm$to), middle + height(arm$before),
      col = col[side], border = NA
    )
    graphics::lines(
      to_x(c(rbind(arm$from, arm$to))), middle + rep(height(arm$after), each = 2),
      lwd = 0.7
    )
  }
}
