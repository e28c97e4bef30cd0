#' Search for a tree and estimate its effects
#'
#' @param study List from `read_study()`.
#' @param settings List from `check_settings()`.
#' @param validation List from `read_validation()`.
#' @param call The call to store.
#' @noRd
fit_study <- function(study, settings, validation, call) {
  check_support(study, settings)
  settings$validation <- validation$share
  settings$control$clip <- settings$control$clip %||% default_clip(study)
  parts <- partition_rows(seq_along(study$y), study, settings, validation)
  crossfitted <- if (settings$nuisance == "crossfit") {
    crossfit_models(study, settings, parts[c("search", if (settings$honest > 0) "estimation")])
  }
  data <- estimation_data(study, settings, crossfitted$predictions)
  search <- search_tree(study, settings, parts, data)

  study$models <- lapply(study$models, Filter, f = Negate(is.function))
  fit <- structure(class = "cit", list(
    call = call, cptable = search$cptable, na.action = study$rows$na.action,
    tree = search$tree, candidate = search$candidate, selected = search$candidate,
    study = study, settings = settings, parts = parts[c("building", "validation", "estimation")],
    predictions = crossfitted$predictions, format_version = format_version
  ))
  effects <- fit_effects(fit, data)
  if (length(data$propensity) > 0) {
    fit$overlap <- count_overlap(effects$root_propensity[parts$estimation], settings$control$clip)
  }
  # The building rows' models matter only if they were used to search.
  searched <- length(parts$building) >= settings$control$minsplit
  doubts <- if (is.null(crossfitted)) effects$doubts else crossfitted$doubts
  if (searched) doubts <- pmax(doubts, search$doubts)
  warn_of_doubts(doubts, fit$overlap, settings$control$clip)
  warn_of_validation(search, settings, parts)
  with_frame(fit, effects)
}
