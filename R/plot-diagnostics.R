# The plots of overlap and balance.

#' @inheritParams plot_path
#' @noRd
plot_overlap <- function(fit, style) {
  leaves <- leaf_weighting(fit)
  clip <- fit$settings$control$clip
  area <- open_canvas(
    c(style$main, "Overlap of the propensities")[1],
    paste0(
      "Counts of rows, treated above each line and control below. Dashed lines mark the clipping ",
      "at ", clip, " and ", 1 - clip, "."
    )
  )
  rows <- draw_row_labels(
    area, subgroup_labels(fit), "Subgroup", function(cex) 0.45 * (area$right - area$left),
    tallest = Inf
  )
  to_x <- draw_axis(rows, seq(0, 1, by = 0.2), "Propensity", rows$cex)
  fill <- colours[c("orange", "blue")]
  draw_key(rows, rev(describe_arms(fit$study)), pch = 15, col = rev(fill))
  breaks <- seq(0, 1, length.out = 41)
  for (i in seq_along(leaves)) {
    bins <- findInterval(leaves[[i]]$propensity, breaks, all.inside = TRUE)
    counts <- lapply(0:1, function(arm) tabulate(bins[leaves[[i]]$arm == arm], length(breaks) - 1))
    unit <- 0.46 * rows$height / max(1, unlist(counts))
    for (arm in 0:1) {
      tops <- rows$y[i] + (2 * arm - 1) * unit * counts[[arm + 1]]
      graphics::rect(
        to_x(utils::head(breaks, -1)), rows$y[i], to_x(breaks[-1]), tops,
        col = fill[arm + 1], border = NA
      )
    }
  }
  graphics::segments(to_x(0), rows$y, to_x(1), lwd = 0.5, col = colours[["line"]])
  graphics::segments(to_x(c(clip, 1 - clip)), rows$bottom, y1 = rows$top, lty = 2)
}

#' @inheritParams plot_path
#' @noRd
plot_balance <- function(fit, style) {
  balance <- cit_diagnostics(fit)$balance
  balance <- balance[is.finite(balance$before), ]
  if (nrow(balance) == 0) abort("argument", "The fit has no covariates whose balance can be shown.")
  size <- tapply(abs(balance$before) + abs(balance$after), balance$covariate, mean)
  shown <- utils::head(names(size)[order(-size)], 25)
  balance <- balance[balance$covariate %in% shown, ]
  area <- open_canvas(c(style$main, "Covariate balance")[1], paste0(
    if (length(shown) < length(size)) paste("The 25 least balanced of", length(size), "terms. "),
    if (sum(is_leaf(fit)) > 1) "One point of each kind for each subgroup. ",
    "The dashed line is at 0.1."
  ))
  rows <- draw_row_labels(area, shown, "Covariate", function(cex) 0.45 * (area$right - area$left))
  ticks <- pretty(c(0, 0.1, abs(balance$before), abs(balance$after)))
  graphics::segments(rows$left, rows$y, rows$right, col = colours[["grid"]])
  to_x <- draw_axis(rows, ticks, "Absolute standardised difference", rows$cex)
  graphics::segments(to_x(0.1), rows$bottom, y1 = rows$top, lty = 2)
  y <- rows$y[match(balance$covariate, shown)]
  shift <- min(rows$height / 6, 0.04)
  marks <- list(pch = c(1, 16), col = colours[c("orange", "blue")])
  graphics::points(
    to_x(abs(c(balance$before, balance$after))), c(y + shift, y - shift),
    pch = rep(marks$pch, each = length(y)), col = rep(marks$col, each = length(y)), cex = rows$cex
  )
  draw_key(rows, c("Before weighting", "After weighting"), pch = marks$pch, col = marks$col)
}
