# Adjusted survival curves, with a panel for each subgroup.

# Check the arguments that only curves take.
check_curve_style <- function(ylab = NULL, ylim = NULL, curve = NULL, bands = TRUE) {
  if (!is.null(ylab) && !is_string(ylab)) refuse(ylab, "ylab", "a string")
  is_range <- is.numeric(ylim) && length(ylim) == 2 && isTRUE(ylim[1] < ylim[2])
  if (!is.null(ylim) && !(is_range && ylim[1] >= 0 && ylim[2] <= 1)) {
    refuse(ylim, "ylim", "two proportions, the smaller first, such as c(0, 1) for 0% to 100%")
  }
  list(
    ylab = if (!is.null(ylab)) gsub("\n", " ", ylab, fixed = TRUE), ylim = ylim,
    curve = if (!is.null(curve)) check_choice(curve, "curve", c("risk", "survival")),
    bands = check_flag(bands, "bands")
  )
}

plot_survival <- function(fit, style) {
  leaves <- which(is_leaf(fit))
  table <- leaf_rows(fit, contrast_table(fit, style$level))
  table$panel <- match(table$node, unique(table$node))
  groups <- list(
    rows = reporting_rows(fit), group = match(fit$where, leaves),
    means = reported_means(fit, table, table$panel)
  )
  cautioned <- table[order(is.na(table$caution)), ]
  cautioned <- cautioned[match(unique(table$node), cautioned$node), ]
  notes <- c(
    interval_note(fit), describe_rescaling(fit),
    if (length(leaves) > 1 && !isFALSE(style$bands)) "The bands take the subgroups as given.",
    caution_note(cautioned$node, cautioned$caution)
  )
  curves <- survival_curves(fit, groups, style$level)
  curves$panel <- curves$group
  at_risk <- function(panel, arm, times) {
    count_at_risk(fit$study$follow_up$time[curve_rows(fit, groups, panel, arm)], times)
  }
  plot_curves(
    fit_outline(fit), table, curves, at_risk, subgroup_labels(fit), c("node", "rule"), notes, style
  )
}

# The curves of planned subgroups. `table`: data frame of their effects, term by term, with each
# group's contrasts together. `by_term`: list of each term's curves.
plot_planned_curves <- function(fit, table, by_term, style) {
  table <- as.data.frame(table)
  counts <- vapply(by_term, function(curves) max(curves$group), 0)
  table$panel <- rep(seq_len(sum(counts)), each = nrow(table) / sum(counts))
  curves <- do.call(rbind, Map(function(curves, before) {
    cbind(curves, panel = curves$group + before)
  }, by_term, cumsum(counts) - counts))
  at_risk <- function(panel, arm, times) {
    own <- curves[curves$panel == panel & curves$arm == arm, ]
    own$n_risk[match(signif(times, 12), signif(own$time, 12))]
  }
  plot_curves(
    fit, table, curves, at_risk, table$rule[!duplicated(table$panel)], c("term", "level", "rule"),
    caution_note(table$rule, table$caution), style
  )
}

# Draw a panel of curves for each group. `fit`: an outline. `table` and `curves`: data frames of
# effects and from `survival_curves()`, with the number of each row's `panel`. `at_risk`: function
# that counts a panel's rows in one arm at some times, or gives NA. `keys`: the columns of `table`
# that say who is in a group.
plot_curves <- function(fit, table, curves, at_risk, titles, keys, notes, style) {
  style <- curve_defaults(fit, style)
  curves <- with_heights(curves, style$curve)

  area <- open_survival_canvas(fit, style, notes)
  cautioned <- seq_along(titles) %in% table$panel[!is.na(table$caution)]
  panels <- draw_panels(area, paste0(ifelse(cautioned, "! ", ""), titles), least_width = 1.5)
  effects <- effect_lines(fit, table, style$digits)
  style$arm_labels <- arm_labels(fit)[style$arms + 1L]
  axes <- survival_axes(curves, fit$study$follow_up$horizon, style)
  for (i in seq_along(panels)) {
    own <- table$panel == i
    panel <- draw_effect_lines(panels[[i]], lapply(effects, `[`, own), style)
    scales <- draw_survival_axes(panel, axes, style, function(times) {
      lapply(style$arms, at_risk, panel = i, times = times)
    })
    draw_curves(curves[curves$panel == i, ], axes, scales, style)
  }
  curve_table(fit, curves, table[match(curves$panel, table$panel), keys])
}

# Fill in what the user left to us.
curve_defaults <- function(fit, style) {
  study <- fit$study
  if (has_competing_events(study) && identical(style$curve, "survival")) {
    abort(
      "argument", "`curve = \"survival\"` cannot be drawn with competing events, since those ",
      "without this event have not all survived. Use `curve = \"risk\"`."
    )
  }
  # The curve that is higher where the effect is positive.
  style$curve <- style$curve %||% if (study$follow_up$measure == "rmst") "survival" else "risk"
  style$bands <- !isFALSE(style$bands)
  with_arm_styles(study, style)
}

# Returns the style, with the `arms` in the order of the key, and a `col` and `lty` for each.
with_arm_styles <- function(study, style) {
  count <- arm_count(study)
  style$arms <- if (count == 2) 1:0 else seq_len(count) - 1L
  if (length(style$col) != count) {
    style$col <- unname(grDevices::palette.colors(NULL, "Okabe-Ito"))[c(6, 2, 4, 8, 7, 3, 1, 9)]
    style$col <- rep_len(style$col, count)
  }
  # The arms differ in print without colour too.
  style$lty <- rep_len(c("solid", "32", "12", "62", "1232"), count)
  style
}

# Add the `estimate` that is drawn, and make the limits its own.
with_heights <- function(curves, curve) {
  curves$estimate <- curves$risk
  if (curve == "survival") {
    curves[c("estimate", "conf.low", "conf.high")] <- 1 - curves[c("risk", "conf.high", "conf.low")]
  }
  curves
}

# The curves as users get them.
curve_table <- function(fit, curves, keys) {
  study <- fit$study
  list2DF(c(
    keys, if (!has_several_arms(study)) list(treated = curves$arm == fit$contrast[["arm"]]),
    curves[c("time", "risk", "n_risk")],
    if (!has_competing_events(study)) list(survival = 1 - curves$risk),
    list(arm = as.character(study$treatment$levels)[curves$arm + 1L]),
    curves[c("estimate", "std.error", "conf.low", "conf.high")]
  ))
}

# Draw the title, the key, the names of the axes and the footnote.
open_survival_canvas <- function(fit, style, notes) {
  follow_up <- fit$study$follow_up
  quantity <- if (style$curve == "survival") {
    "survival"
  } else if (has_competing_events(fit$study)) {
    paste("incidence of", follow_up$event)
  } else {
    paste(c("risk", follow_up$event), collapse = " of ")
  }
  level <- as_percent(style$level)
  area <- open_canvas(style, paste("Adjusted", quantity), paste(collapse = " ", c(
    fit$words$analysis, "The numbers at risk are not weighted.",
    if (style$bands) paste("Intervals and pointwise bands are", paste0(level, ".")),
    if (!style$bands) paste("Intervals are", paste0(level, ".")), notes
  )))
  area <- draw_key(area, describe_arms(fit)[style$arms + 1L], style$col, lty = style$lty)
  area <- draw_time_title(area, style$xlab, follow_up$units)
  step <- line_height(area$cex)
  ylab <- style$ylab %||% c(risk = "Cumulative risk", survival = "Survival")[[style$curve]]
  if (nzchar(ylab)) {
    room <- max(area$top - area$bottom, 0.01)
    graphics::text(area$left + 0.4 * step, area$bottom + room / 2, ylab,
      srt = 90, cex = area$cex * min(1, room / text_width(ylab, area$cex))
    )
    area$left <- area$left + 1.2 * step
  }
  area
}

# The ways to write a group's effects, longest first. Returns a list of character vectors, with a
# line for each contrast.
effect_lines <- function(fit, table, digits) {
  # The axis is in percent.
  in_points <- !is_ratio(fit) && fit$study$follow_up$measure == "risk"
  values <- table[c("estimate", "conf.low", "conf.high")] *
    if (in_points) 100 / shown_per(fit) else 1
  effects <- format_effects(values$estimate, values$conf.low, values$conf.high, digits)
  effects <- paste0(effects$estimate, " (", effects$interval, ")")
  if (has_several_arms(fit$study)) {
    effects <- paste0(table$arm, " ", contrast_operator(fit), " ", table$versus, ": ", effects)
  }
  if (!in_points) {
    return(list(paste(effect_name(fit), effects), effects))
  }
  list(
    paste("Risk difference", effects, "percentage points"), paste(effects, "percentage points"),
    paste(effects, "% points")
  )
}

# Each arm's own name if that is a short word, and otherwise its role.
arm_labels <- function(fit) {
  if (has_several_arms(fit$study)) {
    return(arm_names(fit$study))
  }
  vapply(c("control", "treated"), with_arm_heading, "", fit, USE.NAMES = FALSE)
}
