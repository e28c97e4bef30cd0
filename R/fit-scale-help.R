#' Odds ratios, hazard ratios and numbers needed to treat
#'
#' A tree is grown on differences or on ratios. Its subgroups, and planned ones, can then be shown
#' on another scale: give `scale` to [subgroups()], `tidy()`, `print()`, `summary()` or `plot()`.
#'
#' | `scale` | needs | is |
#' | --- | --- | --- |
#' | `"difference"`, `"ratio"` | `estimator = "dr"` | that of the two adjusted means |
#' | `"odds"` | the same, and risks | the odds ratio of the two adjusted risks |
#' | `"hazard"` | `Surv()`, without `id` | that of [survival::coxph()] on the treatment alone |
#'
#' Both ratios are marginal, so they lie nearer to 1 than those of a regression with covariates. The
#' Cox model runs to the horizon, with the estimand's weights and a robust variance. Competing
#' events are censored. Unlike the risks, it is not doubly robust, and it takes censoring as random
#' within each arm of a subgroup.
#'
#' @section Why no tree is grown on them:
#' An odds ratio or a hazard ratio can differ between subgroups merely because their risks do, even
#' if the treatment acts alike on everyone. A search would report those as findings.
#'
#' @section Intervals and tests:
#' Only intervals on the fit's own scale can allow for the search. On another, those of a tree's
#' subgroups are exploratory, unless the fit is honest or comes from [cit_refit()]; the column
#' `intervals` says which. Planned subgroups need no allowance, and their test of interaction is on
#' the scale shown. For odds and hazards it is a Wald test of the levels that have an interval.
#'
#' @section Per 100, and the number needed to treat:
#' `per` multiplies risks, rates and their differences: `per = 100` gives percentage points.
#'
#' `nnt = TRUE` adds `nnt`, one over the risk difference: how many must be treated for one event
#' more or fewer, as `nnt.for` says. Its interval is `nnt.low` to `nnt.high`. If the difference
#' could be 0, `nnt.high` is infinite, and the interval goes on from there to `nnt.opposite` for the
#' opposite result.
#' @name causalit-scales
#' @examples
#' set.seed(1)
#' fit <- cit(death30 ~ ., rhc, "rhc", maxdepth = 0)
#' subgroups(fit, by = ~sex, scale = "odds")
#' subgroups(fit, by = ~sex, per = 100, nnt = TRUE)
NULL
