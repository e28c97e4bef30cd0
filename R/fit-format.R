# Anything that changes what a fit stores needs a new format version, and a migration here. Every
# function that takes a fit upgrades it first, so no other code knows of the older formats.
format_version <- 4L

# Refuse anything but a fit that has its rows and that this release can read, and bring an older one
# up to date. An old fit may be in print, so it keeps its numbers and rules.
check_fit <- function(fit, name = "fit") {
  if (!inherits(fit, "cit") || !is_number(fit$format_version)) refuse(fit, name, "a fit from cit()")
  if (is_shared(fit)) refuse_shared()
  saved_in <- fit$format_version
  if (saved_in > format_version) {
    abort(
      "format", "This fit was saved in format ", saved_in, " by a newer release of ",
      "causalit; this one reads formats up to ", format_version, ". Update the package."
    )
  }
  if (saved_in == format_version) {
    return(fit)
  }
  for (migrate in list(
    from_format_1, from_format_2, from_format_3
  )[saved_in:(format_version - 1)]) {
    fit <- migrate(fit)
  }
  fit$format_version <- format_version
  if (saved_in == 1) with_cautions(fit) else fit
}

from_format_1 <- function(fit) {
  fit$settings[c("estimand", "scale", "safeguards", "default_clip")] <-
    list("ATE", "difference", FALSE, FALSE)
  fit$settings$control[c("repeats", "trees")] <- list(1L, 500L)
  fit$first_reported <- fit$selected
  fit$wording <- list(whole = FALSE)
  # Rows without the outcome were counted together with those without the treatment.
  fit$study$rows$missing_outcomes <- 0L
  if (!is.na(fit$tree$p.value[1])) fit$heterogeneity <- list(p.value = fit$tree$p.value[1])
  fit
}

# Add the columns that format 1 lacked, which only today's code can compute.
with_cautions <- function(fit) {
  columns <- fit_effects(fit)$columns
  added <- setdiff(names(columns), names(fit$frame))
  fit$frame[added] <- columns[added]
  fit
}

from_format_2 <- function(fit) {
  fit$settings$default_repeats <- FALSE
  with_blueprint(with_indexed_arms(fit))
}

from_format_3 <- function(fit) {
  # The ranks of cross-fitted values depend on the folds, and not on the outcome's unit.
  drawn <- fit$completed$y %||% rowSums(fit$predictions$outcome %||% matrix(0))
  first <- utils::head(rank(signif(utils::head(drawn, 1000), 6), ties.method = "min"), 6)
  fit$stream <- sum(first * 31^(seq_along(first) - 1)) %% .Machine$integer.max
  # Its tests of equal effects stay those that it gave, wherever every group could take part.
  fit$settings$wald_tests <- TRUE
  # Where `subset` was used, the numbers of the rows that were left out are not known.
  if (inherits(fit$na.action, "exclude")) {
    fit$study$rows$left_out <- c(fit$na.action) + if (fit$study$rows$dropped[[1]] > 0) NA else 0L
  }
  fit
}

# Formats 1 and 2 knew two arms by name, and kept only the chance of being treated.
with_indexed_arms <- function(fit) {
  fit$contrast <- arm_pairs(fit$study)[[1]]
  with_contrast <- function(splits) c(splits, lapply(fit$contrast, rep, length(splits$variable)))
  fit$tree <- with_contrast(fit$tree)
  if (!is.null(fit$heterogeneity$candidates)) {
    fit$heterogeneity$candidates <- with_contrast(fit$heterogeneity$candidates)
  }
  fit$frame$n_control <- fit$frame$n - fit$frame$n_treated
  if (!is.null(fit$predictions$propensity)) {
    fit$predictions$propensity <- both_chances(fit$predictions$propensity[, 1])
  }
  fit$study$models[] <- Map(function(model, role) {
    if (model$kind == "ready" && role == "propensity") {
      model$predictions <- both_chances(model$predictions[, 1])
    }
    if (model$kind == "formula") {
      model$design$under <- unname(model$design[c("control", "treated")])
      model$design[c("control", "treated")] <- NULL
    }
    model
  }, fit$study$models, names(fit$study$models))
  fit
}
