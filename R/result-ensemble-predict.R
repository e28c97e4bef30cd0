#' @rdname cit_ensemble
#' @param object An ensemble.
#' @param newdata A data frame with the variables of the fit's `formula`. A value beyond the fit's
#'   range counts as the nearest within it, and a new level as missing, with a warning. By default
#'   the fit's own rows, each predicted by models that did not learn from it.
#' @inheritParams subgroups
#' @export
predict.cit_ensemble <- function(object, newdata = NULL, ..., contrasts = "reference") {
  ensemble <- check_ensemble(object, "object")
  if (any(c("se.fit", "interval") %in% ...names())) {
    abort(
      "unsupported", "No interval for one row's effect would be valid, so an ensemble gives none. ",
      "summary() has intervals for groups, and cit_projection() for the effect along a variable."
    )
  }
  check_dots(..., .caller = "predict")
  contrast_columns(arm_effects(ensemble, newdata, parent.frame()), ensemble$fit, contrasts)
}

#' @rdname cit_ensemble
#' @export
fitted.cit_ensemble <- function(object, ..., contrasts = "reference") {
  check_dots(..., .caller = "fitted")
  predict.cit_ensemble(object, contrasts = contrasts)
}

# Each arm's effect in new rows, or in the fit's own.
arm_effects <- function(ensemble, newdata, env) {
  fit <- ensemble$fit
  effects <- if (is.null(newdata)) {
    stats::napredict(fit$na.action, ensemble$out_of_fold)
  } else {
    data <- as_columns(newdata, "newdata")
    values <- read_new_covariates(split_covariates(fit$study), data, env)
    ensemble_effects(ensemble, coded_table(ensemble$coding, values, attr(data, "size")))
  }
  within_widest(unname(effects), fit)
}

# Keep a difference in risks, say, within 1.
within_widest <- function(effects, fit) {
  widest <- diff(mean_bounds(working_study(fit)))
  if (is.na(widest)) {
    return(effects)
  }
  columns <- asplit(effects, 2)
  effects / pmax(1, c(do.call(pmax, columns) - do.call(pmin, columns)) / widest)
}
