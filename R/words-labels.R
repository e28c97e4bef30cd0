# Variable labels in place of names. They change only how a fit reads, never what it computes.

# A copy of a fit that shows labels.
with_labels <- function(fit, labels) {
  if (isFALSE(labels)) {
    return(fit)
  }
  study <- fit$study
  variables <- c(list(study$outcome, study$treatment), checked_covariates(study))
  names(variables)[1:2] <- c(study$outcome$name, study$treatment$name)
  stored <- unlist(lapply(variables, function(variable) unname(variable[["label"]])))
  if (!isTRUE(labels)) check_labels(labels, names(variables))
  shown <- stats::setNames(names(variables), names(variables))
  shown[names(stored)] <- stored
  if (!isTRUE(labels)) shown[names(labels)] <- labels
  shown[] <- trimws(gsub("\\s+", " ", shown))
  shown[!nzchar(shown)] <- names(shown)[!nzchar(shown)]
  shared <- shown %in% shown[duplicated(shown)] & shown != names(shown)
  shown[shared] <- paste0(shown[shared], " (", names(shown)[shared], ")")
  fit$shown_names <- shown
  fit
}

check_labels <- function(labels, known) {
  if (!is.character(labels) || is.null(names(labels)) || anyNA(labels)) {
    refuse(labels, "labels", "TRUE, FALSE, or a named character vector such as c(age = \"Age\")")
  }
  unknown <- setdiff(names(labels), known)
  if (length(unknown) > 0) {
    abort(
      "argument", "`labels` names ", in_ticks(unknown[1]), ", which is not a variable of the fit.",
      did_you_mean(unknown[1], known)
    )
  }
}
