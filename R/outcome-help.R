#' Censored and missing outcomes
#'
#' [cit()] takes a right-censored `Surv(time, status)` outcome with a `horizon`, and with
#' `missing_outcome = "adjust"` an ordinary outcome that some rows lack. Either way, each row's
#' outcome is replaced by a pseudo-outcome whose mean, given the treatment and the covariates, is
#' that of the outcome that would have been seen. The tree is then grown as for any other outcome.
#' For several rows per person, see [causalit-visits].
#'
#' @section What is measured:
#' | outcome | arguments | each arm's mean |
#' | --- | --- | --- |
#' | `Surv(time, status)` | `horizon` | the risk of the event by the horizon, inclusive |
#' | `Surv(time, status)` | `horizon`, `measure = "rmst"` | the mean event-free time up to it |
#' | `Surv(time, factor)` | `horizon`, `event` | the cumulative incidence of that cause |
#' | either | `horizon`, `measure = "rmtl"` | the mean time lost to the event or cause up to it |
#' | any other | `missing_outcome = "adjust"` | the mean, had every outcome been seen |
#'
#' The first level of a factor status means censored. Competing events are outcomes, not censoring:
#' a treatment can lower the incidence of one cause by raising that of another, so look at each.
#'
#' The restricted mean time lost is the area under the cumulative incidence. With a horizon of 5
#' years, a patient who dies of the cause at 2 years loses 3, and one who dies of another cause, or
#' lives, loses none to it. For the mean time free of every cause, use `measure = "rmst"` and
#' `Surv(time, status != "censored")`.
#'
#' @section Assumptions:
#' Beside those of any fit, which are no unmeasured confounding and overlap of the arms:
#' - Given the treatment and the covariates, being censored or missing says nothing more about the
#'   outcome. This fails if patients leave because they are getting worse in ways that the baseline
#'   covariates do not foretell, and the data cannot show it.
#' - Every kind of row has a chance of being observed up to the horizon. If, say, the last years'
#'   entrants cannot have been followed that long, their outcomes come from the event model alone.
#' - At least one of the two models below is right. The intervals leave out the models' own error,
#'   which is negligible if both are nearly right.
#'
#' @section The pseudo-outcome:
#' Let \eqn{f(T)} be the outcome, \eqn{U} the follow-up cut at the horizon, and \eqn{D} say that
#' \eqn{f(T)} was seen. Given the treatment and the covariates, \eqn{K(u)} is the chance of being
#' uncensored at \eqn{u}, \eqn{\Lambda} the cumulative hazard of censoring, and \eqn{Q(u)} the mean
#' of \eqn{f(T)} among those still free of an event at \eqn{u}. The pseudo-outcome is
#' \deqn{\frac{D f(T)}{K(U-)} + \frac{(1 - D) Q(U)}{K(U)} -
#'   \int_0^U \frac{Q(u)}{K(u)} d\Lambda(u).}{
#' D f(T) / K(U-) + (1 - D) Q(U) / K(U) - integral from 0 to U of Q(u) / K(u) dLambda(u).}
#' An event comes before a censoring at the same time. \eqn{K} uses the exact times, and \eqn{Q} a
#' grid of about 60, so the cost is linear in the rows. If no row is censored before the horizon,
#' the outcome is \eqn{f(T)} itself. Without covariates, the arms' means are those of Kaplan-Meier,
#' or of Aalen-Johansen with competing events.
#'
#' For a missing outcome it is \eqn{g + R (Y - g) / \pi}, where \eqn{R} marks the outcomes seen,
#' \eqn{\pi} is its chance, and \eqn{g} is the predicted outcome.
#'
#' The pseudo-outcome is not confined to the outcome's range, so the `outcome` model of [cit()] is
#' fitted to it by least squares, even for a risk.
#'
#' @section The two models:
#' The event, any competing events and censoring each have a proportional hazards model with a free
#' baseline in each arm, exact for tied times. The log hazard ratio is learnt from the treatment,
#' the split variables and the confounders by [learner_boosted()], so it can curve, step and
#' interact. It is cross-fitted with the `folds` and `repeats` of [cit_control()], whatever
#' `nuisance` is. The baselines, and one slope in each arm that calibrates the log ratios, use all
#' the rows. In an arm with over 5,000 events (or censorings), their log ratio is learnt from part
#' of the rows, at least a third. The two parts of an honest fit share nothing. For missing
#' outcomes, \eqn{g} and \eqn{\pi} are cross-fitted by the same learner.
#'
#' `censoring` replaces the model of who is censored or missing by a ridge regression on a formula's
#' terms. The arms have separate baselines if the treatment is one of them: `~ 1` is one
#' Kaplan-Meier curve for all, and `~ A` is one for each arm. It may use variables that the other
#' models do not.
#'
#' A row's inverse chance of being observed is at most the largest of 20, half the square root of
#' the number of rows, and twice what it would be without covariates.
#'
#' @section Cautions:
#' Beside the cautions of any fit, a subgroup has one if, in either arm:
#' - fewer than 10 rows are followed to the horizon (or have an outcome), and more than half as
#'   many are censored (or missing);
#' - more than 19 are censored (or missing) for each one that is followed; or
#' - more than a tenth of the rows had under a 5% chance of being followed, as a registry's last
#'   entrants have.
#'
#' @section Survival curves:
#' `plot(fit, type = "survival")` draws each subgroup's curve under every treatment, for the fit's
#' estimand, with the rows at risk (not weighted) below. An honest tree's curves use the held-out
#' rows.
#'
#' Each point is a doubly robust mean of the pseudo-outcome at that time. There is one for every
#' time at which a row's follow-up ends, or about 200 if there are more. The curve is then made
#' monotone, and scaled so that its end, or for a restricted mean its area, is the mean that
#' [subgroups()] reports. So at an earlier time it differs from [cit_horizons()], which fits the
#' models afresh for that time and scales nothing; most where events are few. Quote the latter.
#'
#' The plot returns a row for each subgroup, `arm` and `time`: those still followed, `n_risk`; the
#' `risk` and, without competing events, the `survival`; and whichever was drawn as `estimate`, with
#' its `std.error` and limits.
#'
#' @section Bands:
#' The bands are pointwise, and do not allow for the search. They can overlap where the arms do
#' differ, so judge that from the effect's interval.
#'
#' The standard errors come from each row's influence on the curve, and allow for weights, clusters
#' and a survey's design. Without covariates they are Greenwood's, as in `survival::survfit()`. The
#' limits are those of Korn and Graubard: the exact binomial limits of a sample that would give that
#' standard error. Unlike those of `survfit()`, they stay open before an arm's first event. An arm
#' with an effective size under 5 has no band.
#'
#' @examplesIf requireNamespace("survival", quietly = TRUE)
#' deaths <- subset(survival::colon, etype == 2 & rx != "Lev")
#' set.seed(1)
#' fit <- cit(survival::Surv(time, status) ~ age + sex + nodes + extent, deaths, "rx",
#'   treated = "Lev+5FU", horizon = 1826, selection = "evidence"
#' )
#' plot(fit, "survival")
#' cit_horizons(fit, c(365, 1096))
#' @name causalit-censoring
NULL
