# A fit as it is to be shown: on another scale, for so many people, or with numbers needed to treat.

# A copy of a fit whose frames have the effects on `scale`, and whose tables will have the rest.
with_scale <- function(fit, scale = NULL, per = 1, nnt = FALSE) {
  scale <- check_choice(scale %||% fit$settings$scale, "scale", names(core_scales))
  if (scale != fit$settings$scale) {
    check_scale(fit, scale)
    # The limits of the search belong to the effects that were searched.
    fit[c("searched_scale", "shown_plain")] <- list(fit$settings$scale, TRUE)
    fit$settings$scale <- scale
    fit <- with_frame(fit)
  }
  if (check_number(per, "per", 1, open = "upper") != 1) {
    if (is.null(outcome_of(fit$study)$per(fit$study, per))) {
      abort(
        "argument", "`per` serves risks and rates, and the fit has the ", describe_measure(fit), "."
      )
    }
    fit$settings$per <- per
  }
  if (check_flag(nnt, "nnt")) {
    check_has_risks(fit, "A number needed to treat")
    check_verb(fit, "nnt")
    if (scale != "difference") {
      abort("argument", "`nnt` is one over a risk difference. Add `scale = \"difference\"`.")
    }
    fit$settings$nnt <- TRUE
  }
  fit
}

check_scale <- function(fit, scale) {
  check_verb(fit, if (scale == "hazard") "hazard" else "rescale")
  estimator <- fit$settings$estimator
  if (estimator == "g" || (estimator == "ipw" && scale != "hazard")) {
    abort(
      "unsupported", "`scale = \"", scale, "\"` cannot be used with ", option_labels[[estimator]],
      ": its variance is that of a difference. Use `estimator = \"dr\"`."
    )
  }
  if (scale == "ratio") check_has_ratio(fit$study)
  if (scale == "odds") check_has_risks(fit, "An odds ratio")
  if (scale == "hazard") {
    check_timed(fit$study, "`scale = \"hazard\"`")
    need_package("survival", "A hazard ratio")
  }
}

# What an arm's mean is, such as "risk of death = 1".
describe_measure <- function(fit) outcome_of(fit$study)$measure(fit)

check_has_risks <- function(fit, what) {
  if (!has_risk_outcome(working_study(fit))) {
    abort(
      "argument", what, " needs a fit of risks, and this one has the ", describe_measure(fit), "."
    )
  }
}

# The number needed to treat is one over the risk difference, so its interval is that of the
# difference turned inside out. Where that holds 0, it runs from `nnt.low` to infinity, and comes
# back to `nnt.opposite` for the opposite result.
nnt_columns <- function(table, per) {
  direction <- ifelse(table$estimate < 0, -1, 1)
  far <- pmax(direction * table$conf.low, direction * table$conf.high)
  near <- pmin(direction * table$conf.low, direction * table$conf.high)
  list(
    nnt = per / abs(table$estimate), nnt.for = ifelse(direction < 0, "one fewer", "one more"),
    nnt.low = ifelse(far > 0, per / far, Inf), nnt.high = ifelse(near > 0, per / near, Inf),
    nnt.opposite = ifelse(near < 0, -per / near, NA_real_)
  )
}

with_nnt <- function(table, fit) {
  more <- if (isTRUE(fit$settings[["nnt"]])) nnt_columns(table, shown_per(fit))
  replace(table, names(more), more)
}

# Say in a table what differs from the fit's own effects.
with_scale_columns <- function(table, fit, intervals = interval_kind(fit)) {
  if (!is.null(fit[["searched_scale"]])) {
    table$scale <- scale_names[[fit$settings$scale]]
    table$intervals <- intervals
  }
  table$per <- fit$settings[["per"]]
  table
}

scale_names <- c(
  difference = "difference", ratio = "ratio", odds = "odds ratio", hazard = "hazard ratio"
)
