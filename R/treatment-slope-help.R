#' Doses and instruments
#'
#' [cit()] takes an exposure that is an amount, with `dose = TRUE`, and a treatment that an
#' `instrument` moves. Tables have `ess`, the effective number of rows. `vignette("doses")` has
#' examples.
#'
#' @section A dose:
#' A subgroup's effect is its average slope: the change in the mean outcome for each unit of dose.
#' This assumes no unmeasured confounding. If the response bends, people with higher doses have
#' another slope although everyone has the same curve. So one curve is first fitted for all, and the
#' search and the tests of interaction look at what it leaves. Extreme doses count less in the
#' search. `plot(fit, "dose")` draws each subgroup's curve, and returns its points.
#'
#' Tables have the 10th, 50th and 90th percentiles of the dose, and `variance_left`, the share of
#' its variance that the covariates leave. Under a tenth gets a caution.
#'
#' @section An instrument:
#' A subgroup's effect is that in its compliers, whose treatment the instrument changes. The
#' instrument has two values, or is a number or an ordered factor. It must be as good as random
#' given the covariates, affect the outcome only through the treatment, and move nobody the other
#' way.
#'
#' Tables have `compliance`, the rise in the chance of treatment for each unit of the instrument;
#' `first_stage_f`, with a caution under 10; and the `error_correlation` of the two stages. From
#' these come Anderson-Rubin intervals, which stay valid for a weak instrument and may then be
#' infinite. Differences between subgroups, a projection's slopes, and whatever is made from
#' `std.error`, as in `mice::pool()`, have Wald's intervals, which need a strong one.
#' @name causalit-doses
NULL
