#' Small arms, and when an interval gets a caution
#'
#' An effect's `caution` says why its interval cannot be trusted, and what to do. This page lists
#' every threshold behind the cautions, and behind the corrections for small arms. With several
#' arms, they apply to the two arms that an effect compares.
#'
#' An arm's *effective sample size* is the number of equally weighted rows that would give as
#' precise a mean: the squared sum of its weights, over the sum of their squares. Events and
#' clusters are discounted for unequal weights in the same way.
#'
#' The absence of a caution says nothing of confounders that were not measured.
#'
#' @section No interval:
#' | where an arm has | limit |
#' | --- | --- |
#' | a small effective sample size | under 5 |
#' | few effective clusters | under 1.5 |
#' | few rows for each coefficient of the outcome model | 1 or fewer |
#' | no events, for a ratio | |
#'
#' @section An interval, with a caution:
#' | cause | limit |
#' | --- | --- |
#' | a small arm | an effective sample size under 15 |
#' | few events, or non-events | under 3 in an arm; or under 15, if the pooled risk gives under 5 |
#' | few clusters | under 10, or under 5 effective ones in an arm |
#' | one row or cluster dominates | over a third of the variance; over half, among fewer than 50 |
#' | poor overlap | over 5% of the rows (up to 20% for a small arm) are unlike any row of an arm |
#' | an arm's weights sum to too little | by over 20%, and by over 2.5 standard errors |
#' | a large outcome model | under 5 rows of an arm for each coefficient |
#' | predictions out of the outcome's range | capping moves the effect by 0.25 standard errors |
#' | plain weighting depends on the outcome's zero | by over 2 standard errors |
#' | few remain under observation | see [causalit-censoring] and [causalit-visits] |
#'
#' The caution gives the gravest cause. It names a dominant row by its position in `data`, and a
#' dominant cluster by its label. Beside another cause, it does so above half of the variance.
#'
#' @section Corrections that need no caution:
#' | where an arm has | what is done |
#' | --- | --- |
#' | any size | The interval uses a t distribution, with Satterthwaite's degrees of freedom. |
#' | an effective size under 50 | Its weights are scaled to their expected sum. |
#' | the same, or under 100 with a skewness over 2 | Its variance is at least that of both arms. |
#' | the same, or under 10 events | Its variance allows for one more event and non-event. |
#' | under 25 rows, or 5 events, for each coefficient | Its variance includes the outcome model's. |
#' | under 10 rows or events for each coefficient | The whole sample's model is used. |
#'
#' @seealso `vignette("methods")` for the formulas, and `vignette("simulations")` for the coverage.
#' @name causalit-cautions
NULL
