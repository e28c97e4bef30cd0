#' @rdname cit_validate
#' @param digits Integer: the significant digits to show.
#' @export
print.cit_validation <- function(x, digits = 3, ...) {
  refuse_settled(...names(), "print", "digits")
  digits <- check_count(digits, "digits", 1, 15)
  print_heading(validation_title(x), x$outline$words$design)
  contrasts <- row_contrasts(x$summary)
  for (contrast in contrasts) {
    if (nzchar(contrast)) writeLines(c(if (contrast != contrasts[1]) "", contrast, ""))
    own <- function(table) table[row_contrasts(table) == contrast, ]
    groups <- own(x$groups)
    predicted <- format_effects(groups$predicted, NA, NA, digits)$estimate
    print_effects(
      groups, c("group", groups$term), x$level, digits, effect_heading(x$outline),
      c(arm_size_columns(groups), list(c("predicted", predicted)))
    )
    print_cautions(paste("group", groups$term), groups$caution, most = 8)
    writeLines("")
    lines <- describe_validation(own(x$summary), x, digits)
    labels <- format(paste0(names(lines), ": "))
    for (k in seq_along(lines)) say(lines[[k]], label = labels[k])
  }
  if (!is.null(x[["values"]])) print_cohort_values(x, digits)
  if (length(x[["absent"]]) > 0) say("No row of these data is in ", name_nodes(x$absent), ".")
  if (x$is_internal) say(paste(c(internal_note, x$ranked), collapse = " "))
  print_overall_cautions(x$cautions)
  invisible(x)
}

internal_note <- paste(
  "Each row was ranked by an ensemble learnt from fewer rows, which understates the final one. The",
  "calibration slope needs a new cohort."
)

validation_title <- function(x) {
  model <- c(tree = "a tree", ensemble = "an ensemble", rule = "a treatment rule")[[x$kind]]
  is_new <- !x$is_internal && x$summary$independent[1]
  paste("Validation of", model, if (is_new) "on a new cohort" else "on its own rows")
}

# The tables were made at one level and for some contrasts, and the rows are gone.
refuse_settled <- function(given, caller, known) {
  for (name in intersect(given, c("level", "conf.level", "contrasts", "groups", "better"))) {
    abort(
      "argument", caller, "() cannot change ", in_ticks(name), ". Give cit_validate() its ",
      in_ticks(sub("conf.", "", name, fixed = TRUE)), "."
    )
  }
  warn_of_slips(given, caller, known)
}

# One of the summary's estimates, with its interval.
estimate_text <- function(summary, columns, level, digits) {
  if (length(columns) == 1) columns <- paste0(columns, c("", ".low", ".high"))
  text <- do.call(format_effects, c(unname(summary[columns]), digits))
  paste0(text$estimate, " (", as_percent(level), " interval ", text$interval, ")")
}

describe_validation <- function(summary, x, digits) {
  text <- function(...) estimate_text(summary, c(...), x$level, digits)
  c(
    Overall = paste0(
      text("estimate", "conf.low", "conf.high"),
      if (!is.na(summary$predicted)) {
        paste("; predicted", format(signif(summary$predicted, digits)))
      },
      "."
    ),
    Calibration = if (!is.na(summary$slope)) paste0("slope ", text("slope"), "; 1 is perfect."),
    Ranking = if (isTRUE(summary$area.se == 0)) {
      "the model predicts the same effect for every row, so it has no slope and gains nothing."
    } else {
      paste0(
        "area ", text("area"), ", ", p_equals(summary$p.value), "; 0 is no better than chance."
      )
    }
  )
}

print_cohort_values <- function(x, digits) {
  table <- x$values
  apart <- format_effects(table$difference, table$difference.low, table$difference.high, digits)
  writeLines("")
  print_effects(table, c("", table$term), x$level, digits, "value", after = list(
    c("rule - this", "", apart$estimate[-1]),
    c(paste(as_percent(x$level), "interval"), "", apart$interval[-1])
  ))
  shares <- paste(describe_arms(x$outline), "to", whole_percent(stats::na.omit(table$share)))
  say(
    "A value is the ", x$measure, " if everyone were so treated; ", x$better, " is better. Here ",
    "the rule gives ", listing(shares, Inf), "."
  )
}

#' @rdname cit_validate
#' @param conf.int Logical: whether to include the confidence limits.
#' @param type String: which table, or which of the plot's panels.
#' @method tidy cit_validation
#' @export
tidy.cit_validation <- function(x, conf.int = TRUE, ..., type = c("groups", "curve", "values")) {
  refuse_settled(...names(), "tidy", c("conf.int", "type"))
  table <- x[[check_choice(type, "type", c("groups", "curve", "values"))]]
  if (is.null(table)) abort("argument", "Only a rule has values. Validate one from cit_policy().")
  with_limits_if(table, conf.int)
}

#' @rdname cit_validate
#' @method glance cit_validation
#' @export
glance.cit_validation <- function(x, ...) {
  refuse_settled(...names(), "glance", character())
  x$summary
}
