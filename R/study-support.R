# What combines with what. R/base-features.R says how a family's members declare it.

# Options that do not combine, whatever the study: any of `options` with any of `with`.
conflicts <- list(
  list(
    options = "crossfit", with = "g", why = "it has no variance formula for flexible learners",
    instead = "`estimator = \"dr\"`"
  ),
  list(
    options = c("test", "evidence"), with = c("ipw", "g"),
    why = "the test needs `estimator = \"dr\"`, the only score for which its p-values hold",
    instead = "that, or `selection = \"validation\"`"
  ),
  list(
    options = c("estimand", "ratio", "weights"), with = c("ipw", "g"),
    why = "its split statistic is defined only for a difference in plain means of independent rows",
    instead = "`estimator = \"dr\"`"
  ),
  list(
    options = c("test", "evidence"), with = "child",
    why = "the p-values need the same scores at every cut", instead = "`nuisance = \"crossfit\"`"
  ),
  list(
    options = "ratio", with = "forest",
    why = "a forest's ratio is undefined wherever it predicts no events",
    instead = "`selection = \"evidence\"` or `\"validation\"`"
  )
)

# The options in use, by their names in `option_labels`.
chosen_options <- function(study, settings) {
  in_use <- c(
    estimand = settings$estimand != "ATE", ratio = settings$scale == "ratio",
    weights = !is.null(study[["weights"]]), honest = settings$honest > 0,
    trim = is_trimmed(settings),
    additive = "additive" %in% vapply(study$models, `[[`, "", "kind")
  )
  c(settings$estimator, settings$nuisance, settings$selection, names(which(in_use)))
}

study_members <- function(study) {
  list(treatment_members(study), outcome_members(study), sampling_members(study))
}

refuse_together <- function(first, second, reason) {
  abort(
    "unsupported", capitalised_unless_code(first), " cannot be used with ", second, ": ",
    reason$why, ".", if (!is.null(reason$instead)) paste0(" Use ", reason$instead, ".")
  )
}

capitalised_unless_code <- function(text) if (grepl("^[a-z]+ ", text)) capitalised(text) else text

# Why a member does not work with an option, a verb or another member; NULL if it does.
reason_against <- function(member, name, is_supported = name %in% member$supports) {
  for (refusal in member$refuses) {
    if (name %in% refusal$with) {
      return(refusal)
    }
  }
  untried <- list(why = "the two have not been shown to work together")
  if (!is_supported) member$otherwise %||% untried
}

check_members <- function(study, options) {
  families <- study_members(study)
  for (member in unlist(families, recursive = FALSE)) {
    for (option in options[!options %in% member$supports | length(member$refuses) > 0]) {
      reason <- reason_against(member, option)
      if (!is.null(reason)) refuse_together(member$label, option_labels[[option]], reason)
    }
  }
  # A member stands for those that it refines.
  for (pair in list(1:2, c(1, 3), 2:3)) {
    check_member_pair(families[[pair[1]]][[1]], families[[pair[2]]][[1]])
  }
}

check_member_pair <- function(a, b) {
  is_supported <- a$name %in% b$supports || b$name %in% a$supports
  reason <- reason_against(a, b$name, TRUE) %||% reason_against(b, a$name, TRUE) %||%
    reason_against(if (is.null(b$otherwise)) a else b, "", is_supported)
  if (!is.null(reason)) refuse_together(a$label, b$label, reason)
}

# Refuse a verb, by its name in `verb_labels`, that the fit's kind of study does not support.
check_verb <- function(fit, verb) {
  for (member in unlist(study_members(fit$study), recursive = FALSE)) {
    reason <- reason_against(member, verb)
    if (!is.null(reason)) refuse_together(verb_labels[[verb]], member$label, reason)
  }
  fit
}

check_options <- function(options) {
  for (conflict in conflicts) {
    if (any(conflict$options %in% options) && any(conflict$with %in% options)) {
      first <- function(names) option_labels[[intersect(names, options)[1]]]
      refuse_together(first(conflict$options), first(conflict$with), conflict)
    }
  }
}

# Refuse what does not combine. Without a `study`, the settings are checked alone.
check_support <- function(study, settings) {
  options <- chosen_options(study, settings)
  check_options(options)
  if (is.null(study)) {
    return(invisible())
  }
  check_members(study, options)
  if (isTRUE(settings$control$repeats > 1) && !is_cross_fitted(study, settings)) {
    abort(
      "argument", "`repeats` repeats the cross-fitting, so it needs `nuisance = \"crossfit\"`, or ",
      "outcomes that are censored or missing."
    )
  }
  if (settings$scale == "ratio") check_has_ratio(study)
}

check_has_ratio <- function(study) {
  if (any(study$y < 0, na.rm = TRUE)) {
    abort(
      "outcome", "The outcome ", in_ticks(study$outcome$name), " has negative values, so a ratio ",
      "of its means has no meaning. Use `scale = \"difference\"`."
    )
  }
}

# Whether any model is cross-fitted, so that it must be fitted again on other rows.
is_cross_fitted <- function(study, settings) settings$nuisance == "crossfit" || anyNA(study$y)

# The conflicts and the members' refusals, as a section of the help page.
support_table <- function() {
  labels <- c(option_labels, verb_labels)
  item <- function(subject, reason) {
    with <- ifelse(reason$with %in% names(labels), labels[reason$with], reason$with)
    again <- duplicated(sub(" = .*", "", with))
    with[again] <- sub("^`.* = ", "`", with[again])
    c(subject, sprintf("%s: %s.", toString(with), reason$why))
  }
  members <- Filter(function(x) is.list(x) && !is.null(x[["supports"]]), as.list(topenv()))
  items <- do.call(rbind, c(
    lapply(conflicts, function(conflict) item(toString(labels[conflict$options]), conflict)),
    do.call(c, lapply(members[sort(names(members), method = "radix")], function(x) {
      lapply(x$refuses, item, subject = x$label)
    }))
  ))
  subjects <- split(items[, 1], factor(items[, 2], unique(items[, 2])))
  c(
    "@section Options that do not combine:",
    sprintf("* %s **with** %s", vapply(subjects, paste, "", collapse = " or "), names(subjects))
  )
}
