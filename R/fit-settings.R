# What each estimator is called, and which models it uses.
estimators <- list(
  dr = list(label = "doubly robust", models = c("propensity", "outcome")),
  ipw = list(label = "inverse probability weighting", models = "propensity"),
  g = list(label = "g-formula", models = "outcome")
)

# Check the choices of method, each on its own.
check_settings <- function(estimator, nuisance, selection, lambda, alpha, honest, control,
                           estimand = "ATE", scale = "difference") {
  settings <- list(
    estimator = check_choice(estimator, "estimator", names(estimators)),
    nuisance = check_choice(nuisance, "nuisance", c("node", "root", "child", "crossfit")),
    selection = check_choice(selection, "selection", c("validation", "forest", "test", "none")),
    lambda = check_lambda(lambda),
    alpha = check_level(alpha, "alpha"),
    honest = check_number(honest, "honest", 0, 1, open = "upper"),
    control = control,
    estimand = check_choice(estimand, "estimand", c("ATE", "ATT", "ATC", "ATO")),
    scale = check_choice(scale, "scale", c("difference", "ratio"))
  )
  check_support(NULL, settings)
  if (settings$selection == "forest") need_package("ranger", "`selection = \"forest\"`")
  settings
}
