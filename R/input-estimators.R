# What each estimator is called, and which models it uses.
estimators <- list(
  dr = list(label = "doubly robust", models = c("propensity", "outcome")),
  ipw = list(label = "inverse probability weighting", models = "propensity"),
  g = list(label = "g-formula", models = "outcome")
)
