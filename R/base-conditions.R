#' Signal a classed error or warning
#'
#' @param kind String: the class is `causalit_error_<kind>` or `causalit_warning_<kind>`.
#' @param ... Strings, pasted into the message.
#' @noRd
abort <- function(kind, ...) {
  stop(errorCondition(paste0(...), class = paste0("causalit_error", c(paste0("_", kind), ""))))
}

#' @param kind String.
#' @param ... Strings, pasted into the message.
#' @noRd
warn <- function(kind, ...) {
  classes <- paste0("causalit_warning", c(paste0("_", kind), ""))
  warning(warningCondition(paste0(...), class = classes))
}

#' Stop unless a suggested package is installed
#'
#' @param package String.
#' @param purpose String: what needs it.
#' @noRd
need_package <- function(package, purpose) {
  if (!requireNamespace(package, quietly = TRUE)) {
    abort(
      "package", purpose, " needs the package ", package, ". Install it with install.packages(\"",
      package, "\")."
    )
  }
}

#' Evaluate a user's code, turning its failure into one of our errors
#'
#' @param code An expression.
#' @param kind String: as in `abort()`.
#' @param context String: what was being done.
#' @noRd
with_context <- function(code, kind, context) {
  withCallingHandlers(code, error = function(condition) {
    if (!inherits(condition, "causalit_error")) {
      abort(kind, context, ": ", conditionMessage(condition))
    }
  })
}

#' Give each of the package's warnings once, however many terms read the column that it is about
#'
#' @param code An expression.
#' @noRd
warning_once <- function(code) {
  given <- character()
  withCallingHandlers(code, causalit_warning = function(condition) {
    if (conditionMessage(condition) %in% given) invokeRestart("muffleWarning")
    given <<- c(given, conditionMessage(condition))
  })
}

#' @param code An expression.
#' @param message String: the one warning to hold back.
#' @noRd
without_warning <- function(code, message) {
  withCallingHandlers(code, warning = function(condition) {
    if (conditionMessage(condition) == message) invokeRestart("muffleWarning")
  })
}
