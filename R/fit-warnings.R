# What a user must know before trusting a fit.

# Why no split could have been kept whatever the effects, if `minarm` is why.
describe_rare_arm <- function(fit) {
  control <- fit$settings$control
  validated <- fit$settings$selection == "validation"
  rows <- fit$parts[[if (validated) "validation" else "building"]]
  sizes <- tabulate(fit$study$arm[rows] + 1L, arm_count(fit$study))
  names(sizes) <- arm_words(fit$study)
  searched <- control$maxdepth > 0 && length(fit$parts$building) >= control$minsplit
  if (searched && is.null(fit[["refit"]]) && min(sizes) < 2 * control$minarm) {
    paste0(
      "No split could be kept: there ", if (min(sizes) == 1) "is " else "are ",
      counted(min(sizes), paste(names(which.min(sizes)), "row")), " to ",
      if (validated) "validate" else "grow", " on, and each child needs `minarm` = ",
      control$minarm, ". This is no evidence of a constant effect.",
      if (validated) " Use `selection = \"evidence\"`, which needs no validation rows."
    )
  }
}

warn_of_validation <- function(fit, search) {
  settings <- fit$settings
  # Few rows are plain to see, and print() says so. A rare arm in many rows is a surprise.
  sizes <- tabulate(fit$study$arm + 1L)
  if (settings$selection == "validation" && min(sizes) < mean(sizes) / 2) {
    reason <- describe_rare_arm(fit)
    if (!is.null(reason)) warn("validation", reason)
  }
  if (search$too_few_to_validate && !"propensity" %in% estimators[[settings$estimator]]$models) {
    warn(
      "validation", "The ", with_commas(length(fit$parts$validation)), " validation rows are too ",
      "few for the outcome model, so the choice of tree is unreliable. Use a smaller model, a ",
      "larger `validation` share, or `estimator = \"dr\"`."
    )
  }
}

warn_of_empty_arms <- function(fit) {
  frame <- fit$frame
  empty <- rownames(frame)[is_leaf(fit) & (frame$n_treated == 0 | frame$n_control == 0)]
  if (length(empty) > 0) {
    warn(
      "empty_arm", if (is.null(fit[["refit"]])) "The held-out rows" else "The new rows",
      " lack an arm in ", name_nodes(empty),
      ", so the effect there is NA. Raise `minarm` or `minbucket`, or prune the tree."
    )
  }
}
