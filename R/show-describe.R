# A fit's analysis in words, for print(), summary() and the plots.

#' The labelled lines at the head of the printed fit
#'
#' @param fit A `"cit"` object.
#' @noRd
describe_fit <- function(fit) {
  study <- fit$study
  c(
    Effect = describe_contrast(study),
    "Adjusted for" = describe_adjustment(fit),
    Models = describe_models(fit),
    Rows = describe_rows(fit),
    Missing = describe_missing(fit),
    Ignored = if (length(study$ignored) > 0) {
      listing(paste0(names(study$ignored), " (", study$ignored, ")"))
    },
    Overlap = if (isTRUE(fit$overlap[["clipped"]] > 0)) {
      describe_clipping(fit$overlap, fit$settings$control$clip)
    },
    Selection = describe_selection(fit)
  )
}

#' @param study List from `read_study()`.
#' @noRd
describe_measure <- function(study) {
  outcome <- study$outcome
  if (is.null(outcome$levels)) {
    paste("mean", outcome$name)
  } else {
    paste("risk of", outcome$name, "=", outcome$levels[2])
  }
}

#' @param study List from `read_study()`.
#' @noRd
describe_arms <- function(study) paste(study$treatment$name, "=", study$treatment$levels)

#' @param study List from `read_study()`.
#' @noRd
describe_contrast <- function(study) {
  arms <- describe_arms(study)
  paste0(
    "difference in ", describe_measure(study), ", with ", arms[2], " (treated) minus with ",
    arms[1], " (control)"
  )
}

#' @param fit A `"cit"` object.
#' @noRd
used_models <- function(fit) fit$study$models[estimators[[fit$settings$estimator]]$models]

#' @param fit A `"cit"` object.
#' @noRd
describe_adjustment <- function(fit) {
  variables <- lapply(used_models(fit), function(model) {
    switch(model$kind,
      formula = model$variables,
      ready = NULL,
      names(fit$study$covariates)
    )
  })
  variables <- unique(unlist(variables))
  ready <- any(vapply(used_models(fit), function(model) model$kind == "ready", NA))
  parts <- c(
    if (length(variables) > 0) {
      paste0(counted(length(variables), "covariate"), ": ", listing(variables, 8))
    },
    if (ready) "whatever the supplied predictions reflect"
  )
  if (length(parts) == 0) "nothing" else paste(parts, collapse = "; and ")
}

#' @param fit A `"cit"` object.
#' @noRd
describe_models <- function(fit) {
  defaults <- c(
    propensity = "logistic regression on main effects",
    outcome = paste(fit$study$family, "regression with treatment interactions")
  )
  models <- used_models(fit)
  labels <- vapply(models, `[[`, "", "label")
  is_default <- vapply(models, function(model) model$kind == "default", NA)
  labels[is_default] <- defaults[names(models)][is_default]
  where <- switch(fit$settings$nuisance,
    node = "refitted in each node",
    root = "fitted once",
    child = "refitted in each child",
    crossfit = paste("cross-fitted in", fit$settings$control$folds, "folds")
  )
  all_ready <- all(vapply(models, function(model) model$kind == "ready", NA))
  paste(c(paste0(names(models), ": ", labels), if (!all_ready) where), collapse = "; ")
}

#' @param fit A `"cit"` object.
#' @noRd
describe_rows <- function(fit) {
  dropped <- fit$study$rows$dropped
  reasons <- c(
    subset = "outside `subset`", response = "dropped for a missing outcome or treatment",
    covariates = "dropped for missing covariates"
  )
  paste0(
    with_commas(length(fit$where)), " used (", with_commas(sum(fit$study$arm)), " treated); ",
    if (any(dropped > 0)) {
      listing(paste(with_commas(dropped), reasons[names(dropped)])[dropped > 0])
    } else {
      "none dropped"
    }
  )
}

#' @param fit A `"cit"` object.
#' @noRd
describe_missing <- function(fit) {
  incomplete <- Filter(anyNA, lapply(fit$study$covariates, `[[`, "values"))
  if (length(incomplete) > 0) {
    rows <- sum(!do.call(stats::complete.cases, unname(incomplete)))
    subject <- paste(counted(rows, "row"), "with missing values of", listing(names(incomplete)))
  } else if (any(unlist(lapply(used_models(fit), `[[`, "has_missing")))) {
    subject <- "rows with missing values in the models' covariates"
  } else {
    return(NULL)
  }
  paste0(
    subject, " kept; the models fill them and add indicators, which assumes that the unrecorded ",
    "values do not confound"
  )
}

#' @param fit A `"cit"` object.
#' @noRd
describe_selection <- function(fit) {
  settings <- fit$settings
  if (fit$candidate != fit$selected) {
    return("chosen with prune()")
  }
  switch(settings$selection,
    validation = paste0(
      "grown on ", counted(length(fit$parts$building), "row"), " and selected on ",
      with_commas(length(fit$parts$validation)), " others (lambda = ", signif(settings$lambda, 3),
      ")"
    ),
    forest = paste0(settings$control$folds, "-fold cross-validation against a random forest"),
    test = paste0("splits significant at alpha = ", settings$alpha, ", allowing for the search"),
    none = "none; this is the maximal tree"
  )
}

#' @param fit A `"cit"` object.
#' @noRd
interval_kind <- function(fit) if (fit$settings$honest > 0) "honest" else "exploratory"

#' @param fit A `"cit"` object.
#' @noRd
describe_intervals <- function(fit) {
  if (fit$settings$honest > 0) {
    paste0(
      "Intervals are honest: the effects come from ",
      counted(length(fit$parts$estimation), "held-out row"),
      ", which took no part in choosing the tree."
    )
  } else {
    "Intervals are exploratory: the same rows chose the tree and estimated its effects."
  }
}
