#' Which options work together
#'
#' The recommended call, `nuisance = "crossfit", selection = "test"`, takes every kind of study:
#' several arms, estimands, ratios, weights, clusters, surveys, censored or missing outcomes and
#' several rows per person, alone or together. This page lists what [cit()] and the functions that
#' take a fit cannot do. Each is an error that gives the reason. [causalit-data] lists the mistakes
#' in data that are refused.
#'
#' @eval support_table()
#' @section Outcomes, designs and models that are refused:
#' | what | because | use |
#' | --- | --- | --- |
#' | a dose, or over 10 arms | effects compare a few arms | `cut()` or `factor()` |
#' | a ratio, of an outcome with negative values | it has no meaning | a difference |
#' | a `family` with another link | effects are differences or ratios of means | `scale` |
#' | left or interval censoring | only right censoring is modelled | |
#' | `Surv(start, stop, status)` without `id` | late entry is not modelled | `id`, for visits |
#' | `"rmst"` with competing events | one cause's time ends at another's | `measure = "rmtl"` |
#' | `Surv()` with `missing_outcome = "adjust"` | censoring is always adjusted for | the default |
#' | `strata` with two-way clusters | no variance covers both | the first-stage units |
#' | a design with `weights`, `cluster` or `strata` | the design has its own | one or the other |
#' | a design whose data are in a database | its rows cannot be read | a data frame |
#' | `strata()`, `s()` and the like | they are not covariates | [cit()]'s arguments |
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
#' | an ensemble's `predict()`, for intervals | any fit | none would be valid for one person |
#' | [prune()][prune.cit] with `lambda` | a tree not chosen by validation | no rows were held out |
#' | [as_rpart()], without `contrast` | several arms | it holds one effect for each node |
#' @name causalit-options
NULL
