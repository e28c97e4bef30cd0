#' Rates and recurrent events
#'
#' With `offset(log(time))` in the formula of [cit()], the outcome counts each row's events in its
#' time at risk, and the effect is a rate difference or, with `scale = "ratio"`, a rate ratio. Rates
#' are per unit of `time`; `per = 1000` in [subgroups()], `print()` and `plot()` rescales them.
#'
#' For a first event, the outcome is 0 or 1 and the time ends there. For recurrent events it is
#' their number. With several rows for a person, name the person in `cluster`. Never divide the
#' events by the time yourself: the mean of those ratios is ruled by the shortest times.
#'
#' @section What is estimated:
#' Each arm's rate is standardised to the person-time of all arms together or, for the ATT, of the
#' treated. Where a Poisson regression is right, the two agree. The standard errors are robust, so
#' they allow for overdispersion.
#'
#' Follow-up may depend on the arm and the covariates. The propensity is therefore the treated share
#' of the person-time, and [weights()] and the diagnostics balance person-time. A trial's known
#' allocation is converted to that share, with a model of how long each arm is followed.
#'
#' As in a Poisson regression, leaving must not depend on a person's own rate beyond the covariates,
#' and a rate that changes over time is averaged over the time seen. So if one arm is followed for
#' longer, split the time into periods, put the period in `confounders` and the person in `cluster`;
#' or compare risks at a horizon, as in [causalit-censoring].
#'
#' Effective sizes count people, and the cautions count people and events. A time that is missing
#' or 0 is an error.
#' @name causalit-rates
#' @examplesIf requireNamespace("survival", quietly = TRUE)
#' # Serious infections in a trial of interferon
#' set.seed(1)
#' cit(status ~ age + sex + offset(log(tstop - tstart)), survival::cgd, "treat",
#'   cluster = id, scale = "ratio", selection = "evidence", repeats = 1
#' )
NULL
