#' Several rows per person
#'
#' With `id`, [cit()] takes long data: a row for each visit, or for each interval between visits,
#' as [survival::tmerge()] and [survival::survSplit()] make them. People may switch treatment and
#' drop out, for reasons that change over time. Subgroups are defined by each person's first row,
#' since later values may be effects of the treatment. Every count is of people, and folds,
#' validation sets and replicates keep them whole.
#'
#' @section The rows:
#' | outcome | also give | each arm's mean |
#' | --- | --- | --- |
#' | `Surv(start, stop, status)` | `horizon` | as in [causalit-censoring] |
#' | `Surv(time, status)`, the same in all of a person's rows | `time`, `horizon` | the same |
#' | any other | `time`, `horizon` | that of the value in the row whose time is the horizon |
#'
#' - A row's treatment and covariates are those at its start: the covariates, and any outcome that
#'   is measured at visits, came first, and then the treatment was chosen. **If your rows record the
#'   treatment taken since the last visit, move it up a row.** Visits may be irregular, and rows in
#'   any order.
#' - **Time runs from `origin`**, which must be when the treatment began: one time, such as 0, or a
#'   column, such as the date of randomisation. The last row at or before it counts as the first.
#'   Someone without one starts with what never changes in their rows; with `Surv()` they are
#'   refused. By default time runs from each person's first row, so with visits numbered 1 to 5 the
#'   last is `horizon = 4`. If people start at different ages or dates, put those in `confounders`.
#' - Gaps, overlaps, repeated visits, rows after the event and a missing `id` are errors. Empty rows
#'   are ignored, and an event on the day of entry is kept.
#' - An outcome measured at a visit needs a row at exactly the horizon, so give planned times such
#'   as the month as `time`. Anyone without it counts as having dropped out, even if they died.
#'   Its earlier values help to predict it; to adjust for its first value too, or split on it, copy
#'   that to a column of its own.
#' - `weights`, `cluster` and `strata` must not change within a person. `subset` should pick whole
#'   people, or one of several endpoints. `na.action` applies to first rows; a later row with a
#'   missing covariate stays, and the models treat missing as one more value.
#' - Ready predictions and the rows of `validation` are read at the first rows. Results for each
#'   row, such as [weights()][weights.cit], are for each person: in the order of the data if that is
#'   by person and then by time, and otherwise in the order of `id`.
#'
#' @section Two questions:
#' `strategy = "initial"` asks for the effect of the first treatment, whatever followed: the
#' intention-to-treat effect. Later rows only help to model who drops out.
#'
#' `strategy = "sustained"` asks for the effect of staying on the first treatment up to the horizon:
#' the per-protocol effect of a target trial. A person is followed to the first row with another
#' treatment, or with none recorded, and then people like them who stayed stand in for them. A
#' row that starts only because the treatment changed has nobody to compare with, so that switch is
#' judged on the row before, as dropping out is, with a caution if its row has new values.
#'
#' @section Assumptions:
#' `vignette("target-trial")` lists them. Every kind of person must have a chance of staying to the
#' horizon, and [cit_followed()] counts those who do. A subgroup gets a caution if over 5% of an
#' arm are lost, and the effective number who stay is under a twentieth of those lost, or under both
#' 30 and the number lost.
#'
#' @section The method:
#' Each person's outcome is replaced by a sequentially doubly robust pseudo-outcome, on which the
#' tree is grown as usual. Going backward from the horizon, at each point where someone could be
#' lost, `Y` becomes `Q + R (Y - Q) / p`. Here `R` marks those who stayed, `p` is the chance of
#' that, and `Q` is the expected `Y` of those who stayed. The result is right if, at each point,
#' either model is.
#'
#' Both are cross-fitted with [learner_boosted()], from the first treatment, the time, and the
#' covariates of the first row, the latest and the one before. A `censoring` formula replaces the
#' two models of `p`, for dropping out and for switching, by logistic regressions on the latest row,
#' with an intercept for each period and arm. The treatment in it is the first. `propensity` and
#' `outcome` concern only the first row.
#'
#' Neighbouring periods share their models where there are many. The product of a person's `1 / p`
#' stops at 10, at half the square root of the number of people, or at four times the arm's average
#' product, whichever is most. If nothing changes between visits, the models are those of
#' [causalit-censoring], so cutting rows into pieces changes nothing.
#'
#' Survival curves weight people by `1 / p`, and are scaled to meet the reported means.
#'
#' @examplesIf requireNamespace("survival", quietly = TRUE)
#' # A trial with laboratory values at each visit. Deaths are status 2.
#' set.seed(1)
#' fit <- cit(survival::Surv(futime, status == 2) ~ age + log(bili), survival::pbcseq, "trt",
#'   id = id, time = day, horizon = 2500, selection = "evidence", repeats = 1
#' )
#' cit_followed(fit)
#' @name causalit-visits
NULL
