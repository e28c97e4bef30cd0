# Anything that changes what a fit stores needs a new format version, and a migration here.
format_version <- 2L

#' Refuse anything but a fit that this release can read, and bring an older one up to date
#'
#' @param fit Any object.
#' @param name String: the argument's name.
#' @noRd
check_fit <- function(fit, name = "fit") {
  if (!inherits(fit, "cit") || !is_number(fit$format_version)) refuse(fit, name, "a fit from cit()")
  if (fit$format_version > format_version) {
    abort(
      "format", "This fit was saved in format ", fit$format_version, " by a newer release of ",
      "causalit; this one reads formats up to ", format_version, ". Update the package."
    )
  }
  if (fit$format_version == 1) from_format_1(fit) else fit
}

#' A format 1 fit may be in print, so it keeps its numbers and rules. It gains the cautions.
#'
#' @param fit A `"cit"` object in format 1.
#' @noRd
from_format_1 <- function(fit) {
  fit$format_version <- 2L
  fit$settings[c("estimand", "scale", "safeguards", "default_clip")] <-
    list("ATE", "difference", FALSE, FALSE)
  fit$settings$control[c("repeats", "trees")] <- list(1L, 500L)
  fit$first_reported <- fit$selected
  fit$wording <- list(whole = FALSE)
  columns <- kept_effects(fit, fit_effects(fit)$nodes, node_rows(fit))
  added <- setdiff(names(columns), names(fit$frame))
  fit$frame[added] <- columns[added]
  fit
}
