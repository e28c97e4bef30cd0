# Covariates that add nothing, or that give the treatment away.

#' Find covariates that add nothing, and refuse copies of the treatment or the outcome
#'
#' @param covariates Named list of covariates.
#' @param study List from `read_responses()`.
#' @return Character vector: for each covariate, why it is ignored, or NA.
#' @noRd
screen_covariates <- function(covariates, study) {
  arm <- study$arm
  answers <- c(list(study$y), lapply(study$follow_up[c("time", "status")], as.double))
  # Most columns are cleared by a look at a few rows.
  probes <- c(match(unique(arm), arm), spread_rows(length(arm), 30))
  glimpses <- lapply(covariates, function(covariate) covariate$values[probes])
  echoes <- duplicated(lapply(c(lapply(answers, `[`, probes), glimpses), signif, 9))
  echoes <- echoes[-seq_along(answers)]
  reasons <- stats::setNames(rep(NA_character_, length(covariates)), names(covariates))
  for (j in seq_along(covariates)) {
    values <- covariates[[j]]$values
    if (all(is.na(glimpses[[j]])) && all(is.na(values))) {
      reasons[j] <- "empty"
    } else if (length(unique(glimpses[[j]])) == 1 && length(unique(values)) == 1) {
      reasons[j] <- "constant"
    } else if (is_relabelling(glimpses[[j]], arm[probes]) && is_relabelling(values, arm)) {
      refuse_copy(names(covariates)[j], "treatment")
    } else if (echoes[j] && any(vapply(answers, function(x) isTRUE(all.equal(x, values)), NA))) {
      refuse_copy(names(covariates)[j], "outcome")
    } else if (echoes[j]) {
      same <- function(other) other$kind == covariates[[j]]$kind && identical(other$values, values)
      twin <- Position(same, covariates[seq_len(j - 1)])
      if (!is.na(twin)) reasons[j] <- paste("a copy of", names(covariates)[twin])
    }
  }
  reasons
}

#' About so many positions, evenly spread. They draw nothing from the random number generator.
#'
#' @param size,count Integers: the positions to choose from, and how many to choose at most.
#' @noRd
spread_rows <- function(size, count) {
  if (size <= count) seq_len(size) else as.integer(seq.int(1, size, length.out = count))
}

#' @param values Numeric vector.
#' @param arm Integer vector.
#' @noRd
is_relabelling <- function(values, arm) {
  labels <- values[match(0:max(arm), arm)]
  !anyDuplicated(labels) && identical(values, labels[arm + 1L])
}

#' @param name String.
#' @param role String: "treatment" or "outcome".
#' @noRd
refuse_copy <- function(name, role) {
  abort(
    "column", in_ticks(name), " is a copy of the ", role, ", so it cannot be a covariate. ",
    "Leave it out, as in y ~ . - ", as_code(name), "."
  )
}

#' Name the mistakes that would make the analysis meaningless
#'
#' @param study List from `read_study()`.
#' @param settings List from `check_settings()`.
#' @noRd
check_meaning <- function(study, settings) {
  covariates <- c(study$covariates, study$models$propensity$covariates)
  covariates <- c(covariates, study$models$outcome$covariates)
  covariates <- covariates[!duplicated(names(covariates))]
  if (length(covariates) > 0) {
    check_not_dose(covariates, study)
    warn_if_outcome_determined(covariates, study)
  }
  # With clusters, rows that are copies of each other are allowed for.
  if (is.null(study$cluster_name)) warn_if_repeated(covariates, study)
  is_coded <- settings$scale == "ratio" && study$family == "gaussian" && is.null(study$follow_up)
  codes <- if (is_coded && is.null(study$outcome$levels)) sort(unique(study$y))
  if (length(codes) == 2 && codes[1] != 0) {
    warn(
      "outcome", "The outcome ", in_ticks(study$outcome$name), " has only the two values ",
      listing(codes), ", so `scale = \"ratio\"` gives a ratio of mean codes. For a risk ratio, ",
      "name the value that is the event, as with `event = ", codes[2], "`."
    )
  }
  if (length(study$covariates) > study$n_split) warn_if_unadjusted(study, settings)
}

#' Warn of confounders that a model's own formula leaves out
#'
#' @param study List from `read_study()`.
#' @param settings List from `check_settings()`.
#' @noRd
warn_if_unadjusted <- function(study, settings) {
  models <- study$models[estimators[[settings$estimator]]$models]
  confounders <- study$covariates[seq_along(study$covariates) > study$n_split]
  needed <- unlist(lapply(confounders, function(covariate) covariate$recipe$columns))
  left_out <- setdiff(needed, unlist(lapply(models, `[[`, "variables")))
  if (length(left_out) > 0 && all(vapply(models, function(model) model$kind == "formula", NA))) {
    warn(
      "confounders", "`confounders` enter the default models only, and the formulas given leave ",
      "out ", listing(in_ticks(left_out)), ". Add them there to adjust for them."
    )
  }
}

#' Refuse a covariate from which the treatment can be read off
#'
#' @inheritParams screen_covariates
#' @noRd
check_not_dose <- function(covariates, study) {
  name <- separating_covariates(covariates, study$arm, study$cluster)
  if (length(name) > 0) {
    abort(
      "determined", in_ticks(name[1]), " determines the treatment ", in_ticks(study$treatment$name),
      ": the arms have no values of it in common, so no rows can be compared. If it describes the ",
      "treatment, as a dose does, leave it out, as in y ~ . - ", as_code(name[1]), ". If whole ",
      "groups were treated, give them as `cluster`. If it decided who was treated, these data ",
      "cannot tell the treatment's effect from its own."
    )
  }
}

#' The covariates that each tell some two groups of rows apart, beyond what chance would do
#'
#' @param covariates Named list of covariates.
#' @param group Numeric vector of a few whole numbers, and NA.
#' @param cluster Integer vector, or NULL.
#' @return Character vector of names.
#' @noRd
separating_covariates <- function(covariates, group, cluster) {
  members <- unname(split(seq_along(group), as.integer(group)))
  pairs <- if (length(members) > 1) utils::combn(members, 2, simplify = FALSE)
  unlist(lapply(pairs, function(members) {
    probes <- lapply(members, function(rows) rows[spread_rows(length(rows), 25)])
    names(Filter(function(covariate) {
      values <- covariate$values
      are_apart(values[probes[[1]]], values[probes[[2]]], covariate$kind == "factor") &&
        is_separation(covariate, members, cluster)
    }, covariates))
  }))
}

#' Whether two sets of values have nothing in common, missing values aside
#'
#' Numbers are apart if their ranges are, or if one set is a single value that the other lacks.
#'
#' @param a,b Numeric vectors.
#' @param unordered Logical: whether they are the levels of a factor.
#' @noRd
are_apart <- function(a, b, unordered) {
  a <- a[!is.na(a)]
  b <- b[!is.na(b)]
  if (length(a) == 0 || length(b) == 0) {
    return(TRUE)
  }
  if (unordered || min(a) == max(a) || min(b) == max(b)) {
    return(!any(a %in% b))
  }
  max(a) < min(b) || max(b) < min(a)
}

#' @param covariate List: a covariate.
#' @param members List of two integer vectors: the rows of each group.
#' @inheritParams separating_covariates
#' @noRd
is_separation <- function(covariate, members, cluster) {
  values <- lapply(members, function(rows) covariate$values[rows])
  absent <- vapply(values, function(x) mean(is.na(x)), 0)
  # Missing is a value like another if only one group has it; otherwise it must be the exception.
  if (all(absent > 0)) {
    partly <- absent < 1
    if (!any(partly) || any(absent[partly] > 0.25)) {
      return(FALSE)
    }
    members[partly] <- Map(function(rows, x) rows[!is.na(x)], members[partly], values[partly])
  }
  unordered <- covariate$kind == "factor"
  if (!are_apart(values[[1]], values[[2]], unordered)) {
    return(FALSE)
  }
  units <- if (is.null(cluster)) members else lapply(members, function(rows) unique(cluster[rows]))
  units <- lengths(units)
  distinct <- vapply(values, function(x) length(unique(x)), 0)
  # The ways in which this covariate could have split the rows, against all the ways to split them.
  log_chance <- (if (unordered) sum(distinct) else 1) * log(2) - lchoose(sum(units), units[1])
  # A few rows at the far end of a strong confounder are poor overlap, not a rule.
  is_rule <- distinct[which.max(units)] == 1
  min(units) >= (if (is_rule) 5 else 15) && log_chance < log(1e-8)
}
