#' @rdname summary.cit_policy
#' @export
plot.cit_policy <- function(x, level = 0.95, digits = 3, main = NULL, ..., xlab = NULL, xlim = NULL,
                            col = NULL, note = NULL, labels = FALSE) {
  check_dots(..., .caller = "plot", .allowed = graphical_parameters())
  style <- check_style(main, xlab, xlim, col, note, level, digits)
  summary <- summary.cit_policy(x, level, labels = labels)
  on_page(list(...), plot_policy_gains(summary, x$better, style))
}

plot_policy_gains <- function(summary, better, style) {
  table <- summary$values
  values <- format_effects(table$estimate, table$conf.low, table$conf.high, style$digits)
  area <- open_canvas(style, "The rule against simpler choices", paste(c(
    paste0(
      "The rule gives ", summary$heading[["Gives"]], ". Its value, the ", summary$measure, ", is ",
      values$estimate[1], " (", values$interval[1], "); ", better, " is better."
    ),
    stats::na.omit(table$caution), summary$cautions
  ), collapse = " "))
  gains <- table[-1, c("difference", "difference.low", "difference.high")]
  names(gains) <- c("estimate", "conf.low", "conf.high")
  panel <- difference_panel(
    gains, list(c("Value", values$estimate[-1])), logical(nrow(gains)),
    "The rule's value minus the other's", style, "Rule - this"
  )
  labels <- capitalised(choice_labels(table, summary)[-1])
  draw_forest(area, data.frame(label = labels, depth = 0, figures = TRUE), panel)
  table
}
