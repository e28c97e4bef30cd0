# The versions of R and of the packages behind a fit's numbers, by name. Without a `fit`, those of R
# and of this package.
software_versions <- function(fit) {
  models <- fit$study$models
  used <- c(
    causalit = TRUE, survey = !is.null(fit$study[["survey"]]),
    ranger = "ranger" %in% lapply(models, `[[`, "kind") ||
      identical(fit$settings$selection, "forest"),
    SuperLearner = any(startsWith(vapply(models, `[[`, "", "label"), "super learner"))
  )
  packages <- Filter(isNamespaceLoaded, names(which(used)))
  c(
    R = paste(R.version$major, R.version$minor, sep = "."),
    vapply(packages, function(name) unname(getNamespaceVersion(name)), "")
  )
}
