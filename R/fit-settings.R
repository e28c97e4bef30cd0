# What each estimator is called, which models it uses, and which options it supports.
estimators <- list(
  dr = list(
    label = "doubly robust", models = c("propensity", "outcome"), crossfit = TRUE, test = TRUE
  ),
  ipw = list(
    label = "inverse probability weighting", models = "propensity", crossfit = TRUE, test = FALSE
  ),
  g = list(label = "g-formula", models = "outcome", crossfit = FALSE, test = FALSE)
)

#' Check the choices of method, singly and together
#'
#' @inheritParams cit
#' @return A list of the checked values.
#' @noRd
check_settings <- function(estimator, nuisance, selection, lambda, alpha, honest, control) {
  settings <- list(
    estimator = check_choice(estimator, "estimator", names(estimators)),
    nuisance = check_choice(nuisance, "nuisance", c("node", "root", "child", "crossfit")),
    selection = check_choice(selection, "selection", c("validation", "forest", "test", "none")),
    lambda = check_lambda(lambda),
    alpha = check_level(alpha, "alpha"),
    honest = check_number(honest, "honest", 0, 1, open = "upper"),
    control = control
  )
  supports <- estimators[[settings$estimator]]
  if (settings$nuisance == "crossfit" && !supports$crossfit) {
    abort(
      "unsupported", "`nuisance = \"crossfit\"` cannot be used with the ", supports$label, ": it ",
      "has no variance formula for flexible learners. Use `estimator = \"dr\"`."
    )
  }
  if (settings$selection == "test" && !supports$test) {
    abort(
      "unsupported", "`selection = \"test\"` needs `estimator = \"dr\"`: its p-values hold only ",
      "for the doubly robust score."
    )
  }
  if (settings$selection == "test" && settings$nuisance == "child") {
    abort(
      "unsupported", "`selection = \"test\"` cannot be used with `nuisance = \"child\"`: its ",
      "p-values need the same scores at every cut. Use `nuisance = \"crossfit\"`."
    )
  }
  if (settings$selection == "forest") need_package("ranger", "`selection = \"forest\"`")
  settings
}
