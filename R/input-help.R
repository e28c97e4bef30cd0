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
#' * Date and POSIXct columns, and times of day (hms, ITime), are shown as such in the rules.
#' * A column labelled by haven is categories named by their labels if every value has one, and
#'   otherwise numbers, with a warning. Values declared missing in SPSS are missing. In a call,
#'   R's own functions see the codes, and others, such as `haven::as_factor()`, the labels too.
#'
#' A constant or empty column, or a copy of another, is ignored, and `print()` lists it. An infinite
#' value is an error.
#'
#' @section Formulas and rows:
#' Terms, `subset` and `na.action` mean what they do in [glm()]: a term is computed on all rows, and
#' only the rows used are checked. These are the differences:
#' * `formula` and `confounders` list variables, without interactions. Only `confounders` and the
#'   models may have a matrix, such as `splines::ns(age, 3)`.
#' * Taking away what is not there, as a misspelt `- id` would, is an error.
#' * `cluster()`, `(1 | id)`, `strata()`, `s()` and the like are errors. For `offset()`, see
#'   [causalit-rates].
#' * A term that is NaN where its columns are known, such as the logarithm of a negative number, is
#'   an error. It is not a missing value.
#' * Rows with missing covariates stay unless `na.action` is given, and it does not see a column
#'   that the formula takes away. Missing weights are an error.
#' * Names in `subset`, `treatment`, `weights` and `cluster` are looked for in `data`, then where
#'   the call was written, then in the formula's environment.
#'
#' A column that `confounders` mentions leaves the `.` of `formula`. `factor(site)`, `log(age)` or a
#' spline then stands for the column; with `I(age^2)`, the column is adjusted for as well. To split
#' on `age` and adjust for a spline of it, name both.
#'
#' @section Treatment and outcome:
#' With two arms, the second level, or the larger value, is the treated arm unless
#' `treated` names the other; `event` does the same for a two-level outcome. Text is sorted
#' alphabetically in every locale, so `"untreated"` comes after `"treated"`: such a pair gets a
#' warning, and the contrast is always printed.
#'
#' For 3 to 10 arms, give a factor or text. So that a typo never becomes an arm, these are errors:
#' values that differ only in case, spaces or punctuation; an arm of fewer than 10 rows; a value
#' such as `"unknown"` or `"Screen Failure"`; and numbers (write `treatment = factor(arm)`, or
#' `dose = TRUE`).
#'
#' @section Times to an event:
#' Write `Surv(time, status)` in the formula, with or without attaching survival, or give a `Surv`
#' column. The status is 0 and 1, 1 and 2, or logical. For competing events it is a factor whose
#' first level is censoring, and `event` names the cause. Times may be 0, and may be difftimes.
#' Check the `Status` line of `print()`: it says which values are the event, competing and censored.
#' Times that differ only by rounding are tied, as in `survival::survfit()`.
#'
#' An event at the `horizon` counts as an event by it, and a row censored at or after the horizon
#' has a known outcome. Negative times, and a horizon beyond an arm's follow-up, are errors.
#'
#' @section Weights, clusters and matched data:
#' A row of weight 0 is dropped and counted. A negative, missing or infinite weight is an error, as
#' is a missing cluster. `.` leaves out the columns that hold them, but not one that only helps to
#' compute the weights, as `sex` does in `ifelse(sex == "F", 2, 1)`.
#'
#' For a table from MatchIt, see `vignette("estimands")`.
#'
#' @section Mistakes that are named:
#' | found | result |
#' | --- | --- |
#' | a copy of the treatment, the outcome, or a `Surv()` outcome's time or status | error |
#' | a covariate that alone determines the treatment, such as its dose | error |
#' | covariates that determine the outcome, such as a final weight beside the gain | warning |
#' | rows that repeat others, as after a bad join or in stacked imputations | warning |
#' | several rows of one person, without `id` or `cluster` | warning |
#' | times that are missing mostly for events, or mostly for the censored | warning |
#' | ready predictions that fit another arm better | warning |
#' | treatment weights as `weights`, beside their `propensity` | warning |
#' | a ratio of an outcome that is coded 1 and 2 | warning |
#'
#' These checks find slips. They cannot tell that every covariate was measured before treatment.
#'
#' @section Text that was meant as something else:
#' Blank text is read as missing, while a level such as `"n/a"`, or `"late."` beside `"late"`, is
#' kept; each gets a warning. As in `glm()`, `FLAG == "Y"` is `FALSE` on a blank. These are errors:
#' * values that differ only in case or inner spaces, such as `"Yes"` and `"yes"`;
#' * numbers or dates stored as text, as when one `"1,5"` or `"n/a"` is among them;
#' * an identifier or free text: nearly every row different, or more than 100 different strings.
#'
#' A factor's levels may look like numbers or dates. If text really is categories, write `factor(x)`
#' in the formula. A numeric identifier cannot be told from a measurement, nor a code such as -99
#' from a value: leave out the one with `. - id`, and set the other to `NA`.
#'
#' @section Missing values:
#' Rows without the treatment are dropped and counted. So are rows without the outcome, unless
#' `missing_outcome = "adjust"`.
#'
#' Rows with missing covariates stay, unless `na.action` drops them. At a split they go together to
#' the better side, or stand alone. The models fill them in and add an indicator, which removes
#' confounding only if the unrecorded values did not affect the treatment.
#'
#' @section Limits:
#' The most are 100 million rows, 2,000 covariates, 1,000 levels of a factor, and 1e100 for a
#' number. A model may have 5,000 columns, and 2 billion rows times columns. It has a column for
#' each level but the first, and for each covariate with missing values; the default outcome model
#' has these for each arm.
#'
#' @section Conditions:
#' Errors have the class `causalit_error`, and warnings `causalit_warning`. Each also has a class
#' for its kind, such as `causalit_warning_overlap`, for [tryCatch()] and [suppressWarnings()].
#' @name causalit-data
NULL
