# Signal a classed error or warning. `kind`: the class is `causalit_error_<kind>` or
# `causalit_warning_<kind>`.
abort <- function(kind, ...) {
  stop(errorCondition(paste0(...), class = paste0("causalit_error", c(paste0("_", kind), ""))))
}

warn <- function(kind, ...) {
  classes <- paste0("causalit_warning", c(paste0("_", kind), ""))
  warning(warningCondition(paste0(...), class = classes))
}

# Stop unless a suggested package is installed.
need_package <- function(package, purpose) {
  if (!requireNamespace(package, quietly = TRUE)) {
    abort(
      "package", purpose, " needs the package ", package, ". Install it with install.packages(\"",
      package, "\")."
    )
  }
}

# Evaluate a user's code, turning its failure into one of our errors.
with_context <- function(code, kind, context) {
  withCallingHandlers(code, error = function(condition) {
    if (!inherits(condition, "causalit_error")) {
      abort(kind, context, ": ", conditionMessage(condition))
    }
  })
}

# Give each of the package's warnings once, however many terms read the column that it is about.
warning_once <- function(code) {
  given <- character()
  withCallingHandlers(code, causalit_warning = function(condition) {
    if (conditionMessage(condition) %in% given) invokeRestart("muffleWarning")
    given <<- c(given, conditionMessage(condition))
  })
}

without_warning <- function(code, message) {
  withCallingHandlers(code, warning = function(condition) {
    if (conditionMessage(condition) == message) invokeRestart("muffleWarning")
  })
}
