#' Plot a tree, its effects, or its diagnostics
#'
#' The layout follows the device, down to the 3.5 inches of a journal column. Allow half an inch of
#' height for each subgroup, or with several arms a sixth for each line of figures. Where there is
#' no room, text shrinks and then rules are shortened, marked by "..."; [print.cit()] has them in
#' full.
#'
#' Ratios have a logarithmic axis. An effect with a caution is marked "!" and drawn hollow, and an
#' arrowhead shows where an interval runs off the axis.
#'
#' @param x A fit from [cit()], or a result of [cit_diagnostics()] or [cit_stability()]. For
#'   planned subgroups, plot the result of [subgroups()] with `by`.
#' @param type String:
#' \describe{
#'   \item{`"tree"`}{The tree, with each leaf's arms, effect and interval on a shared axis.}
#'   \item{`"effects"`}{A forest plot of the subgroups, with their whole rules.}
#'   \item{`"path"`}{How the tree was chosen. For a tested tree, the p-values of its splits and of
#'     their rivals. Otherwise the candidate trees' scores, or their `CP`.}
#'   \item{`"overlap"`}{Each subgroup's propensities by arm, before and after weighting. Each arm is
#'     scaled to its own total, so that a rare one shows. With several arms, a panel shows the
#'     chance of one arm, in those who had it and in the others.}
#'   \item{`"balance"`}{A panel for each subgroup, of standardised differences before and after
#'     weighting. It has the least balanced covariates: 25, or as many as fit. With several arms,
#'     each point is the largest difference in any of the `contrasts`.}
#'   \item{`"survival"`}{For a `Surv()` outcome, each subgroup's adjusted curves.}
#'   \item{`"followed"`}{With `id`, the people still followed and on their arm, over time.}
#'   \item{`"dose"`}{Each subgroup's dose-response curve.}
#' }
#' @param level Number: the confidence level.
#' @param main,xlab,note Strings: a title, the axis's name and a footnote. `""` leaves one out.
#' @param xlim Two numbers: the ends of the axis.
#' @param col Colours: for estimates, and the overall effect; or one for each arm.
#' @param ylab,ylim For curves: the vertical axis's name, and its ends, with risks as proportions.
#' @param curve String, for curves: `"risk"` or `"survival"`. By default the one that the effect is
#'   about.
#' @param bands Logical, for curves: whether to shade pointwise confidence bands.
#' @inheritParams print.cit
#' @param scale,per Another scale, and effects per 100 or 1,000: see [causalit-scales].
#' @param ... Graphical parameters for [par()], such as `cex` or `family`.
#' @return Invisibly, a data frame of what was plotted, from which to draw your own figure:
#' \describe{
#'   \item{tree, effects}{The rows of [subgroups()]. The forest plot adds the root.}
#'   \item{path}{The fit's `cptable`, and which candidate is `chosen`.}
#'   \item{overlap}{For each `node`, `arm` and bin of propensities (`from`, `to`): the number of
#'     rows `n`, and their share of the arm `before` and `after` weighting. With several arms,
#'     `chance_of` names the arm whose propensity it is, and `arm` is that or "others".}
#'   \item{balance}{The `balance` of [cit_diagnostics()], with every covariate.}
#'   \item{survival}{The curves: see [causalit-censoring].}
#'   \item{followed}{The table of [cit_followed()].}
#'   \item{dose}{Each curve's points, with their limits.}
#'   \item{stability}{The `variables` of [cit_stability()] that any subsample split on.}
#' }
#' @examples
#' set.seed(1)
#' fit <- cit(Y ~ ., cit_simulate(1000)$data, treatment = "A")
#' plot(prune(fit, nsplit = 4))
#' plot(fit, "effects", xlab = "Change in Y", xlim = c(0, 6), col = "black")
#' plot(fit, "overlap")
#' @export
plot.cit <- function(x,
                     type = c(
                       "tree", "effects", "path", "overlap", "balance", "survival", "followed",
                       "dose"
                     ),
                     level = 0.95, main = NULL, digits = 3, ..., xlab = NULL, xlim = NULL,
                     col = NULL, note = NULL, labels = FALSE, adjust = TRUE,
                     contrasts = c("reference", "pairwise"), simultaneous = FALSE, ylab = NULL,
                     ylim = NULL, curve = NULL, bands = TRUE, scale = NULL, per = 1) {
  fit <- with_adjust(with_labels(check_fit(x, "x"), labels), adjust)
  type <- check_choice(type, "type", eval(formals()$type))
  check_dots(..., .caller = "plot", .allowed = graphical_parameters())
  if (type %in% c("overlap", "survival", "followed")) check_verb(fit, "arm_plots")
  if (type == "survival") check_timed(fit$study, "`type = \"survival\"`")
  check_plot_options(type, names(match.call()))
  fit <- with_scale(fit, scale, per)
  log <- is_ratio(fit) && type %in% c("tree", "effects")
  count <- if (type %in% c("survival", "followed")) arm_count(fit$study) else 2
  style <- check_style(main, xlab, xlim, col, note, level, digits, log, count)
  style[c("contrasts", "simultaneous")] <- list(check_contrasts(contrasts), simultaneous)
  if (type %in% c("tree", "effects")) style$range <- shown_range(fit, level, style$contrasts)
  on_page(list(...), switch(type,
    tree = plot_tree(fit, style),
    effects = plot_effects(fit, style),
    path = plot_path(fit, style),
    overlap = plot_overlap(leaf_weighting(fit), style),
    balance = plot_balance(cit_diagnostics(fit, contrasts = contrasts), style),
    followed = plot_followed(fit, style),
    dose = plot_dose(fit, style, ylab, ylim),
    survival = plot_survival(fit, c(style, check_curve_style(ylab, ylim, curve, bands)))
  ))
}

# Refuse an option that this type of plot would ignore.
check_plot_options <- function(type, given) {
  effects <- c("tree", "effects")
  served <- list(
    adjust = c(effects, "survival"), simultaneous = effects, contrasts = c(effects, "balance"),
    ylab = c("survival", "dose"), ylim = c("survival", "dose"), curve = "survival",
    bands = "survival",
    scale = c(effects, "survival"), per = effects
  )
  for (name in intersect(given, names(served))) {
    if (!type %in% served[[name]]) {
      abort(
        "argument", in_ticks(name), " has no effect on the ", type, " plot. It serves ",
        listing(in_quotes(served[[name]])), "."
      )
    }
  }
}

graphical_parameters <- function() names(graphics::par(no.readonly = TRUE))

# Draw on the whole figure region, then put the graphical parameters back.
on_page <- function(parameters, drawing) {
  defaults <- list(mar = c(0, 0, 0, 0), xpd = NA)
  old <- graphics::par(c(defaults[!names(defaults) %in% names(parameters)], parameters))
  on.exit(graphics::par(old))
  invisible(data.frame(drawing, row.names = NULL, check.names = FALSE))
}

# Check the arguments that every plot takes. `count`: how many colours the plot can take. Returns a
# list of them. `col` has two colours, or the user's `count`.
check_style <- function(main, xlab, xlim, col, note, level = 0.95, digits = 3, log = FALSE,
                        count = 2) {
  texts <- list(main = main, xlab = xlab, note = note)
  for (name in names(Filter(Negate(is.null), texts))) {
    if (!is_string(texts[[name]])) refuse(texts[[name]], name, "a string")
    texts[[name]] <- gsub("\n", " ", texts[[name]], fixed = TRUE)
  }
  c(texts, list(
    xlim = if (!is.null(xlim)) check_xlim(xlim, log), col = check_colours(col, count),
    level = check_level(level), digits = check_count(digits, "digits", 1, 15)
  ))
}

check_xlim <- function(xlim, log) {
  if (!is.numeric(xlim) || length(xlim) != 2 || !all(is.finite(xlim)) || xlim[1] >= xlim[2]) {
    refuse(xlim, "xlim", "two finite numbers, the smaller first")
  }
  if (log && xlim[1] <= 0) {
    abort("argument", "`xlim` must be above 0, since ratios have a logarithmic axis.")
  }
  as.double(xlim)
}

check_colours <- function(col, count) {
  if (is.null(col)) {
    return(unname(colours[c("blue", "orange")]))
  }
  expected <- if (count == 2) "one or two colours" else paste(count, "colours, one for each arm")
  right_length <- length(col) == count || (length(col) == 1 && count == 2)
  if (!(is.character(col) || is.numeric(col)) || !right_length || anyNA(col)) {
    refuse(col, "col", expected)
  }
  with_context(grDevices::col2rgb(col), "argument", paste("`col` must be", expected))
  unname(c(as.character(col), "grey60")[seq_len(count)])
}
