# Tables of effects as text, for a paper. The report uses the same cells.

#' @rdname cit_report
#' @export
cit_table <- function(x, ...) UseMethod("cit_table")

#' @export
cit_table.default <- function(x, ...) {
  refuse(x, "x", "a fit, or a result of subgroups(by = ), cit_projection() or cit_risk()")
}

#' @rdname cit_report
#' @export
cit_table.cit <- function(x, level = 0.95, digits = 3, ..., labels = FALSE, adjust = TRUE,
                          contrasts = c("reference", "pairwise"), simultaneous = FALSE,
                          scale = NULL, per = 1, nnt = FALSE) {
  fit <- with_adjust(with_labels(check_fit(x, "x"), labels), adjust)
  check_dots(..., .caller = "cit_table")
  fit <- with_scale(fit, scale, per, nnt)
  table <- leaf_table(fit, level, contrasts, simultaneous, overall = TRUE)
  table <- table[order(table$node != 1), ]
  mean_name <- c(outcome_of(fit$study)$mean_name(fit$study), mean_unit(fit))
  cells <- c(
    list(Subgroup = only_first(ifelse(table$node == 1, "All rows", table$rule), table$node)),
    effect_cells(table, fit, effect_name(fit), level, digits, paste(mean_name, collapse = " "))
  )
  as_text_table(cells, table$caution, c(
    describe_analysis(fit), interval_note(fit), describe_rescaling(fit),
    describe_family(fit, contrasts, simultaneous), cells_note
  ))
}

#' @export
cit_table.cit_subgroups <- function(x, level = NULL, digits = 3, ...) {
  outline <- check_planned_table(x)
  check_dots(..., .caller = "cit_table")
  x <- at_level(x, level, "level")
  lines <- planned_lines(x)
  rows <- lines$rows
  # A term's heading and its test move down to the line of its first level.
  above <- function(values) ifelse(c(FALSE, !rows$figures), c("", values), "")[which(rows$figures)]
  partial <- ifelse(
    nzchar(rows$untested) & !is.na(rows$test), paste(", without", rows$untested), ""
  )
  cells <- c(
    list(
      Variable = above(rows$label),
      Subgroup = ifelse(rows$depth == 0, "All rows", rows$label)[rows$figures]
    ),
    effect_cells(lines$table, outline, outline$words$effect, attr(x, "level"), digits),
    list("P for interaction" = above(paste0(p_texts(rows$test), partial)))
  )
  as_text_table(cells, lines$table$caution, c(
    outline$words$analysis, planned_notes(x), cells_note
  ))
}

#' @export
cit_table.cit_projection <- function(x, level = 0.95, digits = 3, ...) {
  check_dots(..., .caller = "cit_table")
  table <- tidy.cit_projection(x, conf.level = check_level(level))
  # Terms have units of their own, so each gets its own decimals.
  each <- lapply(split(table, seq_len(nrow(table))), interval_cells, "Coefficient", level, digits)
  cells <- c(
    list(Term = table$term), comparison_cells(table), do.call(Map, c(c, unname(each))),
    list(P = p_texts(table$p.value))
  )
  caution <- if (length(x$cautions) > 0) paste(x$cautions, collapse = " ") else NA
  as_text_table(cells, c(caution, rep(NA, nrow(table) - 1)), c(x$note, x[["refitted"]]), FALSE)
}

#' @export
cit_table.cit_risk <- function(x, digits = 3, ...) {
  check_dots(..., .caller = "cit_table")
  table <- x$groups
  scales <- intersect(c("difference", "ratio"), names(table))
  cells <- c(
    list("Baseline risk" = table$term), comparison_cells(table), list(n = with_commas(table$n)),
    unlist(recursive = FALSE, lapply(scales, function(scale) {
      interval_cells(on_risk_scale(table, scale), capitalised(scale), x$level, digits)
    }))
  )
  as_text_table(cells, table$caution, c(as_sentences(x$heading[1:2]), x$cautions, x$refitted))
}

# `brief`: whether a caution keeps only its cause, without the advice.
as_text_table <- function(cells, cautions, notes, brief = TRUE) {
  if (brief) cautions <- sub("[.] [A-Z].*", ".", cautions)
  if (!all(is.na(cautions))) cells$Caution <- replace(cautions, is.na(cautions), "")
  structure(list2DF(lapply(cells, unname)), note = paste(notes, collapse = " "))
}

only_first <- function(text, group = text) replace(text, duplicated(group), "")

p_texts <- function(p) replace(format_p(p), is.na(p), "-")

comparison_cells <- function(table) {
  if (!is.null(table[["versus"]])) list(Comparison = comparison_names(table))
}

# One column, with each estimate before its interval.
interval_cells <- function(table, name, level, digits) {
  text <- effect_texts(table, check_count(digits, "digits", 1, 15))
  cells <- paste0(
    text$estimate, ifelse(is.na(table$estimate), "", paste0(" (", text$interval, ")"))
  )
  stats::setNames(list(cells), paste0(name, " (", as_percent(level), " CI)"))
}

# The arms' sizes, their adjusted means if those have a `mean_name`, and the effect.
effect_cells <- function(table, fit, effect, level, digits, mean_name = NULL) {
  arms <- if (is.null(table[["versus"]])) c("treated", "control") else c("first arm", "second arm")
  columns <- arm_columns(table, fit)
  has_arms <- treatment_of(fit$study)$has_propensities
  sizes <- stats::setNames(lapply(columns, `[`, -1), capitalised(if (has_arms) {
    paste0(arms, ", ", sub("rows", "n", arm_heading(table)))
  } else {
    vapply(columns, `[`, "", 1)
  }))
  means <- if (has_arms && !is.null(mean_name)) {
    values <- c(table$mean_treated, table$mean_control)
    largest <- max(abs(values), 0, na.rm = TRUE)
    text <- replace(format_effects(values, largest, NA, digits)$estimate, is.na(values), "-")
    stats::setNames(split(text, rep(1:2, each = nrow(table))), paste0(mean_name, ", ", arms))
  }
  c(
    comparison_cells(table), sizes, means, interval_cells(table, effect, level, digits),
    if (!is.null(table[["nnt.for"]])) list("Number needed to treat" = nnt_texts(table))
  )
}

cells_note <- "Counts are as observed, without weights."

# kable() is not generic, but it starts by making a data frame of its table. One that is asked to
# round or to name the columns expects the numbers.
as_kable_frame <- function(x, ...) {
  caller <- sys.function(sys.parent())
  is_kable <- isNamespaceLoaded("knitr") && identical(caller, knitr::kable)
  is_plain <- quote(missing(digits) && missing(col.names) && missing(align) && missing(format.args))
  is_whole <- !is.data.frame(x) || is_unchanged_table(x)
  if (is_kable && is_whole && eval(is_plain, parent.frame())) cit_table(x) else NextMethod()
}

#' @export
as.data.frame.cit <- as_kable_frame

#' @export
as.data.frame.cit_subgroups <- as_kable_frame

#' @export
as.data.frame.cit_projection <- as_kable_frame

#' @export
as.data.frame.cit_risk <- as_kable_frame

# Whether a planned table has the columns that it was made with, and none of the user's own.
is_unchanged_table <- function(x) {
  made <- c("term", "level", "p.interaction", "untested", names(attr(x, "overall")))
  is_planned_table(x) && setequal(setdiff(names(x), c("scale", "intervals", "per")), made)
}
