#' Which options work together
#'
#' This page lists what [cit()] and the functions that take a fit cannot do. Each is an error that
#' gives the reason. [causalit-data] has the mistakes in data.
#'
#' @eval support_table()
#' @section Outcomes, designs and models that are refused:
#' | what | because | use |
#' | --- | --- | --- |
#' | over 10 arms | effects compare a few arms | `dose`, or fewer |
#' | an `instrument` for a dose or several arms | it identifies one contrast | two arms |
#' | a dose or `instrument` with `id`, `clip` or own models | those serve arms | `confounders` |
#' | a ratio, of an outcome with negative values | it has no meaning | a difference |
#' | a `family` with another link | effects are differences or ratios of means | `scale` |
#' | left or interval censoring | only right censoring is modelled | |
#' | `Surv(start, stop, status)` without `id` | late entry is not modelled | `id`, for visits |
#' | `"rmst"` with competing events | one cause's time ends at another's | `measure = "rmtl"` |
#' | `Surv()` with `missing_outcome = "adjust"` | censoring is always adjusted for | the default |
#' | `strata` with two-way clusters | no variance covers both | the first-stage units |
#' | a design whose data are in a database | its rows cannot be read | a data frame |
#' | an offset with `Surv()`, `id` or adjusted missing outcomes | a rate needs counts | `cluster` |
#' | `weights` with a [learner()] that takes none | it would ignore them | `fit(x, y, weights)` |
#' | `weights` with ranger's own `case.weights` or `inbag` | they would clash | `weights` alone |
#'
#' @section Arguments that need another:
#' | argument | needs |
#' | --- | --- |
#' | a [learner], or ready predictions of the outcome | `nuisance = "crossfit"` |
#' | `repeats` above 1 | `nuisance = "crossfit"`, or censored or missing outcomes |
#' | `horizon` | a `Surv()` outcome, or `id` |
#' | `measure` | a `Surv()` outcome |
#' | `censoring` | a `Surv()` outcome, `id`, or `missing_outcome = "adjust"` |
#' | `time`, `origin`, `strategy` | `id` |
#' | with several arms, `estimand = "ATT"` | `treated`, which serves nothing else |
#'
#' @section What is refused after the fit:
#' | call | on | because |
#' | --- | --- | --- |
#' | the bootstrap of [confint.cit()], with `adjust = TRUE` | any fit | it keeps the tree fixed |
#' | [cit_refit()] | ready predictions | they belong to the fit's own rows |
#' | [cit_horizons()] | ready predictions of the outcome | they belong to one horizon |
#' | [cit_ensemble()], [cit_projection()] | a ratio | they model differences |
#' | [cit_policy()] with `minimum` | a ratio | `minimum` is a difference |
#' | [cit_ensemble()], [cit_policy()] | an arm of under ten units | every fold needs every arm |
#' | [prune()][prune.cit] with `lambda` | a tree not chosen by validation | no rows were held out |
#' | [cit_sensitivity()] | a randomised trial | it has no confounding |
#' @name causalit-options
NULL
