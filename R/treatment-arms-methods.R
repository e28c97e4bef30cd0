# The methods and assumptions of a treatment with arms, as sentences for a paper.

arm_methods <- function(fit) {
  estimator <- switch(fit$settings$estimator,
    dr = "a doubly robust estimator (augmented inverse probability weighting)",
    ipw = "inverse probability weighting",
    g = "the g-formula (standardisation)"
  )
  paste0("Effects were estimated by ", estimator, ".")
}

arm_assumptions <- function(fit) {
  is_known <- is_randomised(fit$study)
  right <- switch(fit$settings$estimator,
    dr = if (!is_known) "that at least one of the two models is right",
    ipw = if (!is_known) "that the propensity model is right",
    g = "that the outcome model is right"
  )
  assumed <- c(
    if (is_known) {
      "that treatment was assigned at random with the stated chances"
    } else {
      c("that no confounder is unmeasured", "that all in that population could have had each arm")
    },
    "that the covariates precede the treatment", right
  )
  paste0("A causal reading assumes ", listing(assumed), ".")
}
