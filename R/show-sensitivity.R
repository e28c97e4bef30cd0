#' @rdname cit_sensitivity
#' @export
print.cit_sensitivity <- function(x, digits = 3, ...) {
  check_dots(..., .caller = "print")
  digits <- check_count(digits, "digits", 1, 15)
  print_heading("Sensitivity to unmeasured confounding", x$heading)
  effects <- x$effects
  labels <- sensitivity_labels(effects)
  print_effects(
    effects, c("", labels), x$level, digits, if (x$ratio) "ratio" else "effect",
    after = list(
      c("robustness", share_text(effects$robustness)),
      c("of limit", share_text(effects$robustness.limit))
    )
  )
  print_cautions(labels, effects$caution)
  for (name in unique(x$confounders$confounder)) print_bounds(x, name, digits)
  writeLines("")
  for (text in c(x$sentences, x$notes)) say(text)
  invisible(x)
}

sensitivity_labels <- function(table) {
  if (is.null(table[["versus"]])) table$term else paste0(comparison_names(table), ": ", table$term)
}

# The bounds under one confounder.
print_bounds <- function(x, name, digits) {
  own <- x$confounders[x$confounders$confounder == name, ]
  if (!own$benchmark[1]) own <- own[1, c("benchmark", "outcome", "treatment")]
  shares <- paste0(
    share_text(own$outcome), " of the outcome's residual variance and ", share_text(own$treatment),
    " of the weights'", if (!is.null(own[["versus"]])) paste(" for", comparison_names(own))
  )
  writeLines("")
  say(
    "With a confounder ", if (own$benchmark[1]) paste0("as strong as ", name, ", "),
    "explaining ", paste(shares, collapse = "; "), ":"
  )
  bounds <- x$bounds[x$bounds$confounder == name, ]
  text <- bound_texts(bounds, digits)
  print_labelled_table(character(nrow(bounds) + 1), c("", sensitivity_labels(bounds)), list(
    c("bounds", text$bounds), c(paste(as_percent(x$level), "interval"), text$interval),
    c("", ifelse(is.na(bounds$caution), "", "!"))
  ))
}

#' @rdname cit_sensitivity
#' @method tidy cit_sensitivity
#' @export
tidy.cit_sensitivity <- function(x, type = c("effects", "bounds", "confounders"), ...) {
  for (name in intersect(...names(), c("conf.level", "level"))) {
    abort("argument", "tidy() cannot change ", in_ticks(name), ". Give cit_sensitivity() `level`.")
  }
  warn_of_slips(...names(), "tidy", "type")
  x[[check_choice(type, "type", eval(formals()$type))]]
}
