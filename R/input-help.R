#' Data as it comes
#'
#' How [cit()] and [predict.cit()] read data. What cannot be analysed stops before any fitting, with
#' an error that names the argument or column.
#'
#' @section Tables and columns:
#' A data frame, tibble, data.table or matrix with column names will do, and no name is reserved.
#'
#' * Numeric, integer64 and difftime columns are numbers.
#' * Factor, character and logical columns are categories, without their unused levels. An ordered
#'   factor splits in order.
#' * Date and POSIXct columns are shown as such in the rules.
#' * A column labelled by haven is categories named by their labels if every value has one, and
#'   otherwise numbers, with a warning. Values declared missing in SPSS are missing.
#'
#' A constant column, or a copy of another, is ignored, and `print()` lists it. A copy of the
#' treatment or of the outcome is an error, as is an infinite value.
#'
#' @section Treatment and outcome:
#' The treatment has two values. The second level, or the larger value, is the treated arm unless
#' `treated` names the other; `event` does the same for a two-level outcome. Text is sorted
#' alphabetically, so `"untreated"` comes after `"treated"`: such a pair gets a warning, and the
#' contrast is always printed. Case weights, `Surv()` outcomes and more than two arms are not
#' supported yet.
#'
#' @section Text that was meant as something else:
#' Blank text is read as missing, while a level such as `"n/a"`, or `"late."` beside `"late"`, is
#' kept; each gets a warning. These are errors:
#' * values that differ only in case or spaces, such as `"Yes"` and `"yes "`;
#' * numbers or dates stored as text, as when one `"1,5"` or `"n/a"` is among them;
#' * an identifier or free text: nearly every row different, or more than 100 different strings.
#'
#' If the values really are categories, write `factor(x)` in the formula. A numeric identifier
#' cannot be told from a measurement, nor a code such as -99 from a value: leave out the one with
#' `. - id`, and set the other to `NA`.
#'
#' @section Missing values:
#' Rows without the outcome or the treatment are dropped and counted. Rows with missing covariates
#' stay, unless `na.action` drops them. At a split they go together to the better side, or stand
#' alone. The models fill them in and add an indicator, which removes confounding only if the
#' unrecorded values did not affect the treatment.
#'
#' @section Limits:
#' | what | limit |
#' | --- | --- |
#' | rows | 100 million |
#' | covariates | 2,000 |
#' | levels of a factor | 1,000 |
#' | columns of a model | 5,000 |
#' | rows times columns of a model | 2 billion |
#' | size of a number | 1e100 |
#'
#' @section Conditions:
#' Errors have the class `causalit_error`, and warnings `causalit_warning`. Each also has a class
#' for its kind, such as `causalit_warning_overlap`, for [tryCatch()] and [suppressWarnings()].
#' @name causalit-data
NULL
