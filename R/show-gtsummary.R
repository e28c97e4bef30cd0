# gtsummary looks for each term among the columns of a model matrix. It takes any that it does not
# find for an intercept, and drops it, which would leave a tree's table empty.

#' @rawNamespace S3method(gtsummary::tbl_regression, cit, as_regression_table)
#' @rawNamespace S3method(gtsummary::tbl_regression, cit_subgroups, as_regression_table)
#' @rawNamespace S3method(gtsummary::tbl_regression, cit_projection, as_regression_table)
as_regression_table <- function(x, ..., exponentiate = words$ratio, intercept = TRUE,
                                tidy_fun = tidy_by_rule, tidy_post_fun = identity, scale = NULL,
                                per = 1) {
  words <- regression_words(x, scale, per)
  if (check_flag(exponentiate, "exponentiate") && !words$ratio) {
    abort("argument", "`exponentiate` needs a fit with `scale = \"ratio\"`; these are differences.")
  }
  if (!isTRUE(intercept)) abort("argument", "`intercept = FALSE` would drop the effects.")
  label <- if (words$ratio && !exponentiate) paste0("log(", words$effect, ")") else words$effect
  tidier <- if (inherits(x, "cit")) {
    function(...) tidy_fun(..., scale = scale, per = per)
  } else {
    tidy_fun
  }
  labelled <- function(table) tidy_post_fun(structure(table, coefficients_label = label))
  # gtsummary quotes these arguments, and under NextMethod() would look for them in the wrong place.
  default <- utils::getS3method("tbl_regression", "default", envir = get(".GenericDefEnv"))
  default(
    x, ...,
    exponentiate = exponentiate, intercept = TRUE, tidy_fun = tidier, quiet = TRUE, add_n = FALSE,
    tidy_post_fun = labelled
  )
}

regression_words <- function(x, scale, per) {
  if (!inherits(x, "cit") && !(is.null(scale) && identical(per, 1))) {
    abort("argument", "`scale` and `per` serve only a fit. Give them to subgroups().")
  }
  if (inherits(x, "cit_projection")) {
    return(list(ratio = FALSE, effect = "Coefficient"))
  }
  outline <- if (is.data.frame(x)) {
    check_planned_table(x)
  } else {
    fit_outline(with_scale(check_fit(x, "x"), scale, per))
  }
  list(ratio = is_ratio(outline), effect = outline$words$effect)
}

# gtsummary has no place for cautions, so they become a warning.
tidy_by_rule <- function(x, ...) {
  table <- tidy(x, ...)
  if (inherits(x, "cit")) {
    comparison <- if (!is.null(table[["versus"]])) paste0(": ", comparison_names(table))
    table$term <- paste0(table$rule, comparison)
  }
  cautions <- c(x[["cautions"]], grouped_cautions(table$term, table[["caution"]]))
  if (length(cautions) > 0) warn("caution", paste(cautions, collapse = " "))
  columns <- c("term", "estimate", "std.error", "conf.low", "conf.high", "p.value")
  table[intersect(columns, names(table))]
}
