#' Plot a tree, its effects, or its diagnostics
#'
#' Text is wrapped, and shrunk if need be, to fit the device: a tree with many leaves or long level
#' names is best given a larger one. A label that still does not fit ends in "...", and
#' [print.cit()] has it in full. The colours stay distinct for colour-blind readers.
#'
#' @param x A fit from [cit()].
#' @param type String:
#' \describe{
#'   \item{`"tree"`}{The tree, with each leaf's size, effect and interval on a shared axis.}
#'   \item{`"effects"`}{A forest plot of the subgroups, with their whole rules.}
#'   \item{`"path"`}{The candidate trees' selection scores, or their `CP` if they have none.}
#'   \item{`"overlap"`}{Each subgroup's propensities, by arm.}
#'   \item{`"balance"`}{Each subgroup's standardised differences before and after weighting, for the
#'     25 covariates that are least balanced.}
#' }
#' @param level Number: the confidence level.
#' @param main String: a title, in place of the default. `""` leaves it out.
#' @param digits Integer: the significant digits to show.
#' @param ... Graphical parameters for [par()], such as `cex` or `family`.
#' @return The fit, invisibly.
#' @examples
#' set.seed(1)
#' fit <- cit(Y ~ ., cit_simulate(1000)$data, treatment = "A")
#' plot(prune(fit, nsplit = 4))
#' plot(fit, type = "path")
#' plot(fit, type = "overlap")
#' @export
plot.cit <- function(x, type = c("tree", "effects", "path", "overlap", "balance"), level = 0.95,
                     main = NULL, digits = 3, ...) {
  fit <- check_fit(x, "x")
  type <- check_choice(type, "type", c("tree", "effects", "path", "overlap", "balance"))
  if (!is.null(main) && !is_string(main)) refuse(main, "main", "a string")
  check_dots(..., .caller = "plot", .allowed = names(graphics::par(no.readonly = TRUE)))
  style <- list(
    level = check_level(level), main = main, digits = check_count(digits, "digits", 1, 15)
  )
  old <- graphics::par(c(list(mar = c(0, 0, 0, 0), xpd = NA), list(...)))
  on.exit(graphics::par(old))
  switch(type,
    tree = plot_tree(fit, style),
    effects = plot_effects(fit, style),
    path = plot_path(fit, style),
    overlap = plot_overlap(fit, style),
    balance = plot_balance(fit, style)
  )
  invisible(x)
}

#' Draw one kind of plot
#'
#' @param fit A `"cit"` object.
#' @param style List: `level`, `main` and `digits`.
#' @noRd
plot_path <- function(fit, style) {
  selection <- fit$settings$selection
  splits <- fit$cptable[, "nsplit"]
  measure <- if (anyNA(fit$cptable[, "score"])) "CP" else "score"
  values <- fit$cptable[, measure]
  note <- switch(selection,
    validation = "Validation score of each candidate tree; the highest is selected.",
    forest = "Mean squared distance of each candidate from the forest; the lowest is selected.",
    "Mean statistic of the next branch that each candidate tree could add (CP)."
  )
  area <- open_canvas(c(style$main, "Selection path")[1], paste(note, "The ring marks this tree."))
  ticks <- pretty(values)
  labels <- format(ticks, trim = TRUE)
  graphics::text(
    area$left, (area$bottom + area$top) / 2, measure,
    srt = 90, adj = c(0.5, 1), cex = area$cex
  )
  area$left <- area$left + text_width(labels, area$cex) + 2 * line_height(area$cex)
  area$top <- area$top - 0.1
  whole <- Filter(function(tick) tick == round(tick), pretty(c(0, splits, 1)))
  area$bottom <- area$bottom + axis_height(area$cex)
  to_x <- draw_axis(area, whole, "Number of splits", area$cex)
  to_y <- linear_scale(range(ticks, values), c(area$bottom + 0.15, area$top))
  graphics::segments(area$left, to_y(ticks), area$right, col = colours[["grid"]])
  graphics::text(area$left - 0.05, to_y(ticks), labels, adj = 1, cex = area$cex)
  graphics::lines(to_x(splits), to_y(values), type = "o", pch = 20, col = colours[["blue"]])
  chosen <- fit$candidate
  graphics::points(
    to_x(splits[chosen]), to_y(values[chosen]),
    cex = 2.2, lwd = 2, col = colours[["orange"]]
  )
}
