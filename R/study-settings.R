# Check the choices of method, each on its own.
check_settings <- function(estimator, nuisance, selection, lambda, alpha, honest, control,
                           estimand = "ATE", scale = "difference") {
  selection <- check_selection(selection)
  nuisances <- c("node", "root", "child", "crossfit")
  if (selection == "evidence" && identical(nuisance, nuisances)) nuisance <- "crossfit"
  check_searchable(scale)
  settings <- list(
    estimator = check_choice(estimator, "estimator", names(estimators)),
    nuisance = check_choice(nuisance, "nuisance", nuisances),
    selection = selection,
    lambda = check_lambda(lambda),
    alpha = check_level(alpha, "alpha"),
    honest = check_number(honest, "honest", 0, 1, open = "upper"),
    control = control,
    estimand = check_choice(estimand, "estimand", c("ATE", "ATT", "ATC", "ATO")),
    scale = check_choice(scale, "scale", c("difference", "ratio"))
  )
  check_support(NULL, settings)
  if (settings$selection == "forest") need_package("ranger", "`selection = \"forest\"`")
  settings
}

# A wrapper may still pass on the default of an earlier release.
check_selection <- function(selection) {
  earlier <- c("validation", "forest", "test", "none")
  if (identical(selection, earlier)) selection <- earlier[1]
  check_choice(selection, "selection", c(earlier, "evidence"))
}

check_searchable <- function(scale) {
  shown <- c(odds = "odds", or = "odds", hazard = "hazard", hr = "hazard")
  shown <- if (is_string(scale)) shown[sub("[ _.]?ratios?$", "", tolower(scale))] else NA
  if (!is.na(shown)) {
    abort(
      "unsupported", "A tree is never grown on ", shown, " ratios: they can differ between ",
      "subgroups merely because the risks do, even if the treatment acts alike on everyone. Grow ",
      "it on the \"difference\" or the \"ratio\", and then use `subgroups(fit, scale = \"", shown,
      "\")`."
    )
  }
}

# Settle `clip = NULL`, so that a rare treatment is not clipped away.
with_clip <- function(settings, study) {
  if (settings$default_clip) settings$control$clip <- negligible_chance(study)
  with_repeats(settings, study)
}

# Settle `repeats = NULL`.
with_repeats <- function(settings, study) {
  settings$default_repeats <- is.null(settings$control$repeats) || isTRUE(settings$default_repeats)
  if (settings$default_repeats) settings$control$repeats <- affordable_repeats(study, settings)
  settings
}

# Many repeats where they are cheap, which is also where the seed matters most.
affordable_repeats <- function(study, settings) {
  models <- if (settings$nuisance == "crossfit") {
    study$models[estimators[[settings$estimator]]$models]
  }
  kinds <- setdiff(vapply(models, `[[`, "", "kind"), "ready")
  has_unknown_outcomes <- is_cross_fitted(study, list(nuisance = "root"))
  if (any(kinds %in% c("ranger", "custom")) || (length(kinds) == 0 && !has_unknown_outcomes)) {
    return(1L)
  }
  # A regression has a column for each level, and the additive learner several for each number.
  levels <- vapply(study$covariates, function(covariate) length(covariate$levels), 0L)
  width <- if (all(kinds == "boosted")) {
    length(levels)
  } else {
    sum(pmax(levels, if ("additive" %in% kinds) 10 else 1))
  }
  work <- max(length(study$y), study[["visits"]]$size) * max(1, width / 60)^2
  as.integer(max(1, min(20, 60000 %/% work)))
}

# Settings for a fit that is one of many.
replicate_settings <- function(settings) {
  settings$control$progress <- FALSE
  # The replicates average over the draws of the folds themselves.
  if (isTRUE(settings$default_repeats)) settings$control$repeats <- 1L
  settings$default_repeats <- FALSE
  if (has_futures() && future::nbrOfWorkers() > 1) settings$control$threads <- 1L
  settings
}
