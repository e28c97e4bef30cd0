# A study that shares no memory with the data. data.table sorts and edits columns in place, even
# those of a data frame that becomes a table later. Numeric columns are read without a copy, so that
# this one can wait until the fit's working memory is free.
with_own_columns <- function(study) {
  if (sum(study$rows$dropped) > 0) {
    return(study)
  }
  own <- function(covariate) {
    if (!is_categorical(covariate)) covariate$values <- c(covariate$values)
    covariate
  }
  study$y <- c(study$y)
  study$covariates <- lapply(study$covariates, own)
  for (role in names(study$models)) {
    extra <- study$models[[role]][["covariates"]]
    if (length(extra) > 0) study$models[[role]]$covariates <- lapply(extra, own)
  }
  study
}
