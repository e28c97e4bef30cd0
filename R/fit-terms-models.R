# An effect within a group is right only if the models know the group: it may confound, or decide
# whose outcome is seen. Variables of the terms that they lack are added, and the models fitted
# again.

# The fit, with every variable of `by` in its models. Returns a fit. If any variable was lacking it
# has `planned`: the names of those `added`, and of those left `unadjusted` because the models were
# ready predictions.
with_planned_variables <- function(fit, plan, data) {
  if (fit$settings$nuisance != "crossfit") fit$settings$nuisance <- "root"
  roles <- estimators[[fit$settings$estimator]]$models
  fitted <- Filter(function(role) fit$study$models[[role]]$kind != "ready", roles)
  for (variable in plan$variables) warn_if_left_out(variable, fit$study, fit$study$models[roles])
  lacking <- Filter(function(variable) is_unmodelled(variable, fit$study, fitted), plan$variables)
  if (length(lacking) == 0) {
    return(fit)
  }
  study <- study_with_learners(fit, plan$env)
  added <- character()
  if (length(fitted) > 0 || anyNA(study$y)) {
    for (variable in lacking) {
      covariates <- variable[["covariate"]] %||%
        c(group_covariate(variable), divided_columns(fit, variable, data, plan$env))
      study <- with_more_covariates(study, covariates, variable, fitted)
    }
    added <- unique(unlist(lapply(lacking, function(variable) {
      if (length(variable$columns) > 0) variable$columns else variable$name
    })))
    fit <- estimate_again(replace(fit, c("candidate", "first_reported"), 1L), study)
  }
  is_trial <- "propensity" %in% roles && is_randomised(study)
  fit$planned <- list(added = added, unadjusted = if (length(fitted) == 0 && !is_trial) {
    vapply(lacking, `[[`, "", "name")
  })
  fit
}

is_covariate <- function(variable, study) {
  known <- c(names(study$covariates), vapply(study$covariates, function(covariate) {
    recoded_name(covariate$recipe$expression)
  }, ""))
  variable$written %in% known || is_among(variable, known)
}

is_among <- function(variable, names) {
  length(variable$columns) > 0 && all(variable$columns %in% names)
}

# Whether the models must be refitted for a variable. A covariate that the models' own formulas
# leave out was left out on purpose.
is_unmodelled <- function(variable, study, fitted) {
  if (length(unique(variable$values)) < 2 || is_covariate(variable, study)) {
    return(FALSE)
  }
  has <- vapply(study$models[fitted], function(model) {
    model$kind == "formula" && is_among(variable, model$variables)
  }, NA)
  length(has) == 0 || !all(has) || anyNA(study$y)
}

# Warn of a covariate of `by` that the formulas of all the models leave out. `models`: the models
# that the estimator uses.
warn_if_left_out <- function(variable, study, models) {
  lacks <- function(model) model$kind == "formula" && !is_among(variable, model$variables)
  if (!is_randomised(study) && is_covariate(variable, study) && all(vapply(models, lacks, NA))) {
    warn(
      "confounders", "The models' formulas leave out ", listing(in_ticks(variable$columns)),
      ". If it affects who was treated, the effects in its subgroups are confounded: add it to ",
      "them, and fit again."
    )
  }
}

# Returns a named list of one covariate, whose levels are the variable's groups.
group_covariate <- function(variable) {
  covariate <- list(
    kind = "factor", levels = levels(variable$values), values = as.double(variable$values),
    recipe = list(expression = variable$expression, columns = variable$columns)
  )
  stats::setNames(list(covariate), variable$name)
}

# The numbers behind a variable such as `age >= 65`, which may confound within each group too.
divided_columns <- function(fit, variable, data, env) {
  code <- variable$expression
  columns <- if (is.call(code)) intersect(variable$columns, all.vars(code))
  covariates <- lapply(columns, function(column) {
    # Text that a term only takes apart, such as an identifier, may be no covariate at all.
    tryCatch(
      suppressWarnings(planned_covariates(fit, list(as.name(column)), data, env)),
      causalit_error = function(condition) NULL
    )
  })
  Filter(function(covariate) {
    !is_categorical(covariate) && length(unique(covariate$values)) > nlevels(variable$values) + 1
  }, do.call(c, covariates))
}

# Add covariates to a study, and by arm to the formulas that lack them.
with_more_covariates <- function(study, covariates, variable, fitted) {
  columns <- default_columns(covariates)
  arms <- seq_len(arm_count(study)) - 1L
  by_arm <- function(arm) {
    arm <- rep_len(arm, length(study$arm))
    c(columns, do.call(c, lapply(arms[-1], function(a) lapply(columns, `*`, arm == a))))
  }
  for (role in fitted) {
    model <- study$models[[role]]
    if (model$kind != "formula") next
    model$design$under <- Map(function(own, arm) {
      c(own, if (role == "outcome") by_arm(arm) else columns)
    }, model$design$under, arms)
    model$variables <- union(model$variables, variable$columns)
    study$models[[role]] <- model
  }
  if (!is.null(study[["censoring"]])) {
    study$censoring$columns <- c(study$censoring$columns, by_arm(study$arm))
  }
  new <- setdiff(names(covariates), names(study$covariates))
  study$covariates[new] <- covariates[new]
  study
}

# A caution for those of some variables that the models could not be refitted with, or NULL.
unadjusted_caution <- function(fit, names) {
  unadjusted <- intersect(names, fit[["planned"]]$unadjusted)
  if (length(unadjusted) > 0) {
    paste0(
      "The supplied predictions could not be refitted with ", listing(in_ticks(unadjusted)),
      ". Unless they already allow for it, it may confound the effect."
    )
  }
}
