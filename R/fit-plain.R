# A fit is plain data of its own: it holds no environment, and shares no column with the table.

# Strip code of anything that would drag an environment into a saved fit.
plain_code <- function(code) {
  if (is.function(code) || is.environment(code) || inherits(code, "cit_learner")) {
    return(quote(.not_stored))
  }
  if (inherits(code, "family")) {
    return(code$family)
  }
  if (!is.call(code)) {
    return(code)
  }
  parts <- as.list(code)
  # A sum of thousands of terms is nested too deeply for recursion, and only a formula has one.
  if (identical(parts[[1]], quote(`~`)) && length(all.names(code)) > 200) {
    return(as.call(parts))
  }
  if (identical(parts[[1]], quote(`function`))) parts <- parts[1:3]
  nested <- vapply(parts, function(part) is.call(part) || is.recursive(part), NA)
  parts[nested] <- lapply(parts[nested], plain_code)
  as.call(parts)
}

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
