# How variables are to be called.
shown_name <- function(fit, names) {
  shown <- fit[["shown_names"]]
  at <- match(names, names(shown))
  replace(as.character(names), !is.na(at), shown[at[!is.na(at)]])
}

# The study's covariates, and those that only a model's formula names.
checked_covariates <- function(study) {
  modelled <- unlist(lapply(unname(study$models), `[[`, "covariates"), recursive = FALSE)
  c(study$covariates, modelled[!duplicated(names(modelled))])
}
