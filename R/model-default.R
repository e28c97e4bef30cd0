# The default models' columns. A design is a list: its columns `under` each arm, whether it has an
# `intercept`, and `by_arm`, whether all of them interact with the treatment.

default_design <- function(columns, role, arms) {
  list(under = rep(list(columns), arms), intercept = TRUE, by_arm = role == "outcome")
}

# The main effects of some covariates. `all_levels`: whether a factor with more than two levels
# keeps its first dummy. Returns named list of numeric vectors. A numeric covariate with no missing
# value is not copied.
default_columns <- function(covariates, all_levels = FALSE) {
  expand <- function(covariate, name) {
    values <- covariate$values
    absent <- if (anyNA(values)) is.na(values)
    if (is_categorical(covariate)) {
      values[absent] <- 0
      levels <- seq_along(covariate$levels)
      if (!all_levels || length(levels) <= 2) levels <- levels[-1]
      columns <- lapply(levels, function(level) as.double(values == level))
      names(columns) <- sprintf("%s = %s", name, covariate$levels[levels])
    } else {
      columns <- stats::setNames(list(fill_with_mean(values)), name)
    }
    c(
      columns,
      if (!is.null(absent)) stats::setNames(list(as.double(absent)), paste(name, "missing"))
    )
  }
  as.list(unlist(unname(Map(expand, covariates, names(covariates))), recursive = FALSE))
}

# With an indicator beside it, the value filled in does not affect a fit.
fill_with_mean <- function(values) {
  if (anyNA(values)) {
    values[is.na(values)] <- if (all(is.na(values))) 0 else mean(values, na.rm = TRUE)
  }
  values
}

# Refuse a default model that would be too large, before building it.
check_default_size <- function(study, role) {
  width <- 1 + sum(vapply(study$covariates, function(covariate) {
    (if (is_categorical(covariate)) length(covariate$levels) - 1 else 1) + anyNA(covariate$values)
  }, 0))
  copies <- if (role == "outcome") arm_count(study) else 1
  check_model_size(width * copies, length(study$y), role, stored = width)
}
