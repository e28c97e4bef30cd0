#' Write a report, or a table for a paper
#'
#' `cit_report()` writes one file for co-authors. It has the findings, the methods in words, what
#' became of the rows, Table 1, the tree, the effects, the checks of overlap and balance, the
#' sensitivity analysis and the versions used. A section that does not apply says why.
#'
#' The report holds no one's rows. Its tables leave out any covariate with more than 20 levels,
#' which could identify people, but they do not hide small counts.
#'
#' `cit_table()` gives effects as text, rounded and with their intervals and any cautions.
#' `knitr::kable()` prints the same table if it is given the fit or the result itself, and no
#' `digits`, `col.names` or `align`. `gtsummary::tbl_regression()` takes a fit, a planned table or a
#' projection.
#'
#' @param fit A fit from [cit()].
#' @param file String: a path ending in `.html` or `.docx`. Any file there is replaced. Word needs
#'   the package rmarkdown and the program pandoc, which comes with RStudio.
#' @param ... Not used.
#' @param title String. By default it names the treatment and the outcome.
#' @param benchmark Covariates to compare an unmeasured confounder with: see [cit_sensitivity()].
#' @param x A fit, or a result of `subgroups(by = )`, [cit_projection()] or [cit_risk()].
#' @inheritParams print.cit
#' @return `cit_report()` returns the path, invisibly. `cit_table()` returns a data frame of text,
#'   whose attribute `note` says what was estimated and which kind of interval it has.
#' @examples
#' set.seed(1)
#' fit <- cit(Y ~ ., cit_simulate(500)$data, "A", selection = "evidence", repeats = 1)
#' cit_table(fit)
#' path <- cit_report(fit, tempfile(fileext = ".html"), labels = c(X4 = "Severity"))
#' unlink(path)
#' @export
cit_report <- function(fit, file, ..., title = NULL, level = 0.95, labels = TRUE, benchmark = NULL,
                       contrasts = c("reference", "pairwise"), per = 1) {
  fit <- with_labels(check_verb(check_fit(fit), "cit_report"), labels)
  check_dots(..., .caller = "cit_report")
  if (missing(file)) abort("argument", "cit_report() needs `file`, such as \"report.docx\".")
  format <- check_report_file(file)
  if (!is.null(title) && !is_string(title)) refuse(title, "title", "a string")
  options <- list(
    level = check_level(level), contrasts = check_contrasts(contrasts), benchmark = benchmark,
    per = per, env = parent.frame()
  )
  if (format == "docx") need_pandoc()
  blocks <- report_blocks(fit, options)
  write_document(title %||% report_title(fit), blocks, file, format)
  invisible(file)
}

# Returns the format: "html" or "docx".
check_report_file <- function(file) {
  if (!is_string(file) || !grepl("[.](html?|docx)$", file, ignore.case = TRUE)) {
    refuse(file, "file", "a path that ends in \".html\" or \".docx\"")
  }
  if (dir.exists(file)) abort("file", "`file` is a folder: ", in_quotes(file), ".")
  if (!dir.exists(dirname(file))) {
    abort("file", "The folder ", in_quotes(dirname(file)), " does not exist. Create it first.")
  }
  if (grepl("x$", file, ignore.case = TRUE)) "docx" else "html"
}

report_title <- function(fit) {
  names <- shown_name(fit, c(fit$study$treatment$name, fit$study$outcome$name))
  if (startsWith(names[2], "Surv(") || startsWith(names[2], "survival::")) {
    names[2] <- paste("the", describe_measure(fit))
  }
  paste("The effect of", names[1], "on", names[2])
}

report_blocks <- function(fit, options) {
  shown <- with_scale(fit, per = options$per)
  # A mistake in the user's own `benchmark` is an error, where any other refusal is a sentence.
  asked <- if (is.null(options$benchmark)) or_reason else identity
  sensitivity <- asked(sensitivity_section(fit, options))
  sections <- list(
    Findings = findings_section(shown, options),
    Methods = text_blocks(describe_methods(fit, options$level, options$contrasts)),
    "Who was analysed" = c(rows_section(fit), or_reason(baseline_section(fit))),
    Subgroups = tree_section(shown, options),
    Effects = effects_section(shown, options),
    Checks = or_reason(checks_section(fit, options)),
    "Sensitivity to unmeasured confounding" = sensitivity,
    "Software and references" = software_section(fit, length(sensitivity) > 1)
  )
  do.call(c, unname(Map(c, lapply(names(sections), heading_block), sections)))
}

# Some blocks, or the reason that this study cannot have them.
or_reason <- function(blocks) {
  tryCatch(blocks, causalit_error = function(condition) {
    if (inherits(condition, "causalit_error_device")) stop(condition)
    paragraph_block("Not given here.", conditionMessage(condition))
  })
}
