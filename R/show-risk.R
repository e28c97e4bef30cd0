#' @rdname cit_risk
#' @export
print.cit_risk <- function(x, digits = 3, ...) {
  warn_of_remade(...names(), "print", "digits")
  digits <- check_count(digits, "digits", 1, 15)
  print_heading("The effect by baseline risk", c(x$heading, Risk = if (x$is_own) {
    x$name
  } else {
    "predicted by models that never saw the row, and without its treatment"
  }))
  contrasts <- unique(row_contrasts(x$groups))
  for (contrast in contrasts) {
    if (nzchar(contrast)) writeLines(c(if (contrast != contrasts[1]) "", contrast, ""))
    own <- function(table) table[row_contrasts(table) == contrast, ]
    print_risk_groups(own(x$groups), x, digits)
    say(describe_risk_tests(own(x$tests)))
  }
  print_overall_cautions(x$cautions)
  if (!is.null(x$refitted)) say(x$refitted)
  invisible(x)
}

# The level and the contrasts were settled when the result was made.
warn_of_remade <- function(given, caller, known) {
  for (name in intersect(given, c("level", "conf.level", "contrasts", "groups"))) {
    warn("argument", caller, "() ignores ", in_ticks(name), ". Give it to cit_risk().")
  }
  warn_of_slips(setdiff(given, c("level", "conf.level", "contrasts")), caller, known)
}

# The groups' effects on one scale, under the names that any table of effects has.
on_risk_scale <- function(table, scale) {
  columns <- paste0(scale, c("", ".low", ".high"))
  replace(table, c("estimate", "conf.low", "conf.high"), table[columns])
}

print_risk_groups <- function(table, x, digits) {
  numbers <- function(values) format_effects(values, NA, NA, digits)$estimate
  ratio <- if (!is.null(table[["ratio"]])) effect_texts(on_risk_scale(table, "ratio"), digits)
  print_effects(
    on_risk_scale(table, "difference"), c("group", table$term), x$level, digits, "difference",
    before = list(
      c("n", with_commas(table$n)), c(if (x$is_own) "score" else "predicted", numbers(table$risk))
    ),
    after = if (!is.null(ratio)) {
      list(c("ratio", ratio$estimate), c(paste(as_percent(x$level), "interval"), ratio$interval))
    }
  )
  print_cautions(paste("group", seq_len(nrow(table))), table$caution)
}

describe_risk_tests <- function(tests) {
  tests <- tests[!is.na(tests$p.trend), ]
  if (nrow(tests) == 0) {
    return("No trend with the risk could be tested.")
  }
  findings <- paste(p_equals(tests$p.trend), "for the", tests$scale)
  paste0("Trend with the risk: ", listing(findings), ".")
}

#' @rdname cit_risk
#' @method tidy cit_risk
#' @export
tidy.cit_risk <- function(x, conf.int = TRUE, ..., type = c("groups", "curve")) {
  warn_of_remade(...names(), "tidy", c("conf.int", "type"))
  table <- x[[check_choice(type, "type", c("groups", "curve"))]]
  if (is.null(table)) abort("argument", "The risk has too few different values for a curve.")
  with_limits_if(table, conf.int)
}

#' @rdname cit_risk
#' @method glance cit_risk
#' @export
glance.cit_risk <- function(x, ...) {
  warn_of_remade(...names(), "glance", character())
  x$tests
}
