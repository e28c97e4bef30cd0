# Covariates that add nothing, and are left out of the study.

# Find covariates that add nothing, and refuse copies of the treatment or the outcome. Returns
# character vector: for each covariate, why it is ignored, or NA.
screen_covariates <- function(covariates, study) {
  arm <- study$arm
  answers <- c(list(study$y), lapply(study$follow_up[c("time", "status")], as.double))
  # Most columns are cleared by a look at a few rows.
  probes <- c(match(unique(arm), arm), spread_rows(length(arm), 30))
  glimpses <- lapply(covariates, function(covariate) covariate$values[probes])
  echoes <- duplicated(lapply(c(lapply(answers, `[`, probes), glimpses), signif, 9))
  echoes <- echoes[-seq_along(answers)]
  reasons <- stats::setNames(rep(NA_character_, length(covariates)), names(covariates))
  is_arm <- function(values, arm) identical(match(values, values), match(arm, arm))
  for (j in seq_along(covariates)) {
    values <- covariates[[j]]$values
    refuse_copy <- function(role) {
      abort(
        "column", in_ticks(names(reasons)[j]), " is a copy of the ", role, ", so it cannot be a ",
        "covariate. Leave it out, as in y ~ . - ", as_code(names(reasons)[j]), "."
      )
    }
    if (all(is.na(glimpses[[j]])) && all(is.na(values))) {
      reasons[j] <- "empty"
    } else if (all(match(glimpses[[j]], glimpses[[j]]) == 1) && length(unique(values)) == 1) {
      reasons[j] <- "constant"
    } else if (is_arm(glimpses[[j]], arm[probes]) && is_arm(values, arm)) {
      refuse_copy(utils::tail(c("treatment", names(study[["exposures"]])), 1))
    } else if (echoes[j] && any(vapply(answers, function(x) isTRUE(all.equal(x, values)), NA))) {
      refuse_copy("outcome")
    } else if (echoes[j]) {
      same <- function(other) other$kind == covariates[[j]]$kind && identical(other$values, values)
      twin <- Position(same, covariates[seq_len(j - 1)])
      if (!is.na(twin)) reasons[j] <- paste("a copy of", names(covariates)[twin])
    }
  }
  reasons
}

# About so many positions, evenly spread. They draw nothing from the random number generator.
# `size`, `count`: the positions to choose from, and how many to choose at most.
spread_rows <- function(size, count) {
  if (size <= count) seq_len(size) else as.integer(seq.int(1, size, length.out = count))
}
