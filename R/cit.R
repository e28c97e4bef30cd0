#' Fit a causal interaction tree
#'
#' Finds the subgroups whose treatment effects differ, adjusting for confounding. An effect compares
#' the mean outcome under treatment with that under control. By default it is their difference; for
#' a binary outcome, a risk difference.
#'
#' @section Which call to use:
#' The recommended call is `selection = "evidence"`. It needs no model formulas, splits only on
#' significant evidence, and gives intervals that allow for the search. [causalit-options] says
#' which options combine.
#'
#' A bare call runs the paper's algorithm, with the safeguards that `vignette("methods")` lists. Its
#' subgroups' intervals are exploratory, unless `honest` keeps some rows out of the search.
#'
#' Under any call, the search favours differences that luck has enlarged, so the subgroups'
#' estimates tend to lie too far apart unless `honest` is set. No option removes bias from
#' confounders that were not measured.
#'
#' @section Kinds of study:
#' | for | give | see |
#' | --- | --- | --- |
#' | a randomised trial | `propensity = 0.5` | `vignette("trials")` |
#' | three to ten arms | a factor as `treatment`; `reference` | `vignette("arms")` |
#' | a survey | `weights`, `cluster`, `strata`; or a design as `data` | `vignette("surveys")` |
#' | matched or clustered rows | `weights`, `cluster` | `vignette("estimands")` |
#' | a time to an event | `Surv(time, status)`, `horizon` | [causalit-censoring] |
#' | a dose, or an instrument | `dose = TRUE`; `instrument` | [causalit-doses] |
#' | a rate, or recurrent events | `offset(log(time))` | [causalit-rates] |
#' | several rows per person | `id`, `time`, `origin`, `horizon`, `strategy` | [causalit-visits] |
#'
#' @param formula A formula: the outcome, and the variables that the tree may split on. `.` never
#'   includes the columns that other arguments name, such as the treatment. `. - id` and `log(x)`
#'   work.
#' @param data A data frame, a matrix with column names, or a design object of the survey package,
#'   as in [causalit-data]. Without it, variables come from the formula's environment.
#' @param treatment A column's name, quoted or bare, or a vector. It has two values, or is a
#'   factor or text with 3 to 10, one for each arm. Numbers with more than two values need
#'   `dose = TRUE`.
#' @param estimator String: `"dr"` (doubly robust), `"ipw"` (inverse probability weighting) or `"g"`
#'   (g-formula).
#' @param confounders A one-sided formula of variables that the default models and the learners
#'   adjust for, but that the tree never splits on. It may have splines, and its `.` is the columns
#'   that `formula` neither has nor takes away.
#' @param propensity,outcome The two models: of who is treated, and of the outcome. By default the
#'   first has the main effects of `formula` and `confounders`, and the second also has the
#'   treatment and its interaction with each; with `nuisance = "crossfit"`, both are
#'   [learner_boosted()]. An estimator ignores a model that it does not use. Either may be:
#'   * A formula, such as `~ X1 + X2` or `~ A + exp(X2) + A:I(X4 > 0)`. There, `.` is the terms of
#'     `formula` and `confounders`, and the treatment is 1 or 0, or a factor if there are more arms.
#'   * For `propensity`, a trial's known allocation: the chance of being treated, or a chance for
#'     each arm, such as `c(0.25, 0.25, 0.5)`, named or in the order of the levels.
#'   * With `nuisance = "crossfit"`, a [learner].
#'   * Ready predictions for each row of `data`: a numeric matrix with a column for each arm,
#'     control first, or a vector of the chances of being treated. Those of the outcome need
#'     `"crossfit"`. Columns of `data` may be named, as in `propensity = ps`.
#' @param family String or family object: gaussian, binomial or poisson, with its canonical link. By
#'   default binomial for a 0/1, logical or two-level outcome, and otherwise gaussian.
#' @param nuisance String: where the two models are fitted. `"node"` refits them in each node,
#'   `"root"` fits them once, `"child"` refits them in both children of every candidate split (slow,
#'   and prone to false splits), and `"crossfit"` predicts each row from learners that never saw it.
#' @param selection String: how the final tree is chosen. `"evidence"` splits a node only where a
#'   test finds that its effect varies, in any of the shapes of [cit_evidence()]; it implies
#'   `nuisance = "crossfit"` unless you give another. `"test"` looks only for cuts. `"validation"`
#'   scores the pruned candidates on held-out rows, `"forest"` compares them with a random forest,
#'   and `"none"` keeps the maximal tree.
#' @param validation For `selection = "validation"`: a number, the share of rows to hold out; or an
#'   integer or logical vector of rows of `data`.
#' @param lambda Number: for `selection = "validation"`, the penalty for each split.
#' @param alpha Number: for `selection = "evidence"` or `"test"`, the chance of reporting any
#'   subgroup when the effect is constant.
#' @param honest Number from 0 to below 1: the share of rows set aside to estimate the effects. The
#'   intervals are then valid under any `selection`, but fewer subgroups are found.
#' @param treated,event One value each: the treated level of the treatment, and the level of a
#'   two-level outcome that is the event. By default the second level, or the larger value. With
#'   several arms, `treated` serves only `estimand = "ATT"`, and names the arm whose people the
#'   effects are for. With competing events, `event` names the cause of interest, and has no
#'   default.
#' @param subset A logical or integer vector, evaluated in `data`: the rows to use.
#' @param na.action A function, such as [na.omit] or [na.exclude], for rows with missing covariates.
#'   By default they stay.
#' @param control A list from [cit_control()].
#' @param ... Arguments of [cit_control()], which override `control`.
#' @param estimand String: whose effect is estimated. `"ATE"` is everyone's, `"ATT"` that of the
#'   treated, `"ATC"` that of the controls (the reference arm), and `"ATO"` that of those who could
#'   well have had any arm.
#' @param scale String: whether an effect is the `"difference"` or the `"ratio"` of the two means.
#'   The tree looks for subgroups that differ on that scale. [causalit-scales] has the others.
#' @param weights Sampling or matching weights: a column's name, quoted or bare, or a numeric
#'   vector. Only their ratios matter, and a weight of 0 drops the row. They are not counts of
#'   identical rows, nor inverse probabilities of treatment, which are computed for you.
#' @param cluster The groups, such as schools or matched sets, within which rows may depend on each
#'   other: a column's name, quoted or bare, or a vector. Standard errors allow for them, and every
#'   random division of the rows keeps them whole. A formula such as `~ firm + year` clusters in
#'   two ways.
#' @param horizon For a `Surv()` outcome, or with `id`, the time at which effects are measured: a
#'   number in the unit of the times, or a difftime if they are. It has no default.
#' @param measure String, for a `Surv()` outcome: the `"risk"` of the event by the horizon;
#'   `"rmst"`, the mean time without it up to then; or `"rmtl"`, the mean time lost to it up to
#'   then, which allows competing events.
#' @param censoring A one-sided formula for the model of who is censored, or lacks the outcome. The
#'   treatment is coded as in `outcome`. By default, and as `.`, it has the treatment and all
#'   covariates.
#' @param missing_outcome String: `"drop"` rows without the outcome, or `"adjust"` for their loss,
#'   assuming that it is at random given the treatment and the covariates.
#' @param reference One value: the arm that the others are compared with. By default the first. With
#'   several arms, the choice changes no split, unless `estimand` is `"ATC"`.
#' @param strata A survey's strata: a column's name, quoted or bare, a vector, or a formula such as
#'   `~ region + wave`, whose variables are crossed. Cluster codes are taken within them.
#' @param id,time For several rows per person: who, and when the row starts. Each is a column's
#'   name, quoted or bare, or a vector. `Surv(start, stop, status)` needs no `time`.
#' @param strategy String, with `id`: `"initial"` for the effect of the first treatment, whatever
#'   followed, or `"sustained"` for that of staying on it. It has no default if anyone switches.
#' @param origin With `id`, where time starts, on the scale of `time`: one time, such as `0`; a
#'   column's name or a vector, such as the date of randomisation; or `"first"`, each person's first
#'   row. That is the default, with a warning if the times suggest another start.
#' @param dose Logical: whether the treatment is an amount, whose effect is a slope.
#' @param instrument A column's name, quoted or bare, or a vector: something that moves the
#'   treatment and nothing else, such as a trial's allocation. With it or `dose`, `selection` is
#'   `"evidence"` by default. See [causalit-doses].
#' @return An object of class `"cit"`: the selected tree, with its whole pruning sequence.
#' \describe{
#'   \item{`frame`}{A data frame with one row per node, in preorder. Row names are node numbers: the
#'     root is 1, and the children of `k` are `2k` (left) and `2k + 1`. `var` is the split variable
#'     or `"<leaf>"`, and values below `cut` go left. `yval` and `se` are the effect and its
#'     standard error, from `n` rows, `n_treated` of them treated; `mean_treated` and `mean_control`
#'     are the adjusted means. `statistic` is the split statistic on the `n_build` building rows,
#'     and `validation_statistic` that on the validation rows. A tested split's `p.value` is
#'     adjusted for the search, to be compared with `alpha`. `propensity_fallback`,
#'     `outcome_fallback` and `split_fallback` mark where the root's model stood in for the node's
#'     own, for the effect and for the split. `caution`, `df`, and each arm's events and effective
#'     size are as in [subgroups()]. With several arms, it describes the first contrast, whose arms
#'     are `arm` and `versus`; and `split_arm` and `split_versus` name the comparison on which each
#'     split rests.}
#'   \item{`frames`}{With several arms, a list of such data frames, one for each pair of arms: first
#'     each against the reference, and then the others. [subgroups()] has them in one table.}
#'   \item{`where`}{For each row used, or with `id` each person, its leaf, as a row of `frame`.}
#'   \item{`cptable`}{A matrix with one row per candidate tree, root first: `CP`, the mean statistic
#'     of the branch whose removal gives it; `nsplit`; and the selection `score`, which
#'     `"validation"` maximises and `"forest"` minimises.}
#'   \item{`variable.importance`}{The sum of each variable's split statistics, or `NULL` for the
#'     root alone.}
#' }
#' The fit can be saved with [saveRDS()]. Like a [glm()] fit, it contains its data: [cit_share()]
#' makes a copy without them.
#' @references Yang J, Dahabreh IJ, Steingrimsson JA (2022). Causal interaction trees: finding
#'   subgroups with heterogeneous treatment effects in observational data. *Biometrics* 78, 624-635.
#'   \doi{10.1111/biom.13432}
#' @seealso [subgroups()], [plot.cit()], [cit_report()], `vignette("causalit")`
#' @examples
#' set.seed(1)
#' # The recommended call. In these data the effect is 2, or 5 where X4 > 0.
#' data <- cit_simulate(1000)$data
#' cit(Y ~ ., data, treatment = "A", selection = "evidence")
#'
#' # The paper's algorithm, with safeguards
#' cit(death30 ~ ., data = rhc, treatment = "rhc")
#' @export
cit <- function(formula, data, treatment, estimator = c("dr", "ipw", "g"),
                confounders = NULL, propensity = NULL, outcome = NULL, family = NULL,
                nuisance = c("node", "root", "child", "crossfit"),
                selection = c("validation", "forest", "test", "none", "evidence"),
                validation = 0.2, lambda = stats::qchisq(0.95, 1), alpha = 0.05, honest = 0,
                treated = NULL, subset, na.action, control = cit_control(), ..., event = NULL,
                estimand = c("ATE", "ATT", "ATC", "ATO"), scale = c("difference", "ratio"),
                weights = NULL, cluster = NULL, horizon = NULL, measure = c("risk", "rmst"),
                censoring = NULL, missing_outcome = c("drop", "adjust"), reference = NULL,
                strata = NULL, id = NULL, time = NULL, strategy = NULL, origin = NULL,
                dose = FALSE, instrument = NULL) {
  check_dots(..., .caller = "cit", .allowed = names(formals(cit_control)))
  absent <- c(formula = missing(formula), treatment = missing(treatment))
  if (any(absent)) abort("argument", "cit() needs ", listing(in_ticks(names(which(absent)))), ".")
  check_formulas(formula, confounders, censoring)
  models <- list(
    propensity = model_or_fault(propensity), outcome = model_or_fault(outcome),
    censoring = censoring
  )
  measures <- c("risk", "rmst")
  options <- list(
    family = check_family(family), treated = treated, event = event, horizon = horizon,
    measure = if (!is.null(measure) && !identical(measure, measures)) {
      check_choice(measure, "measure", c(measures, "rmtl"))
    },
    missing_outcome = check_choice(missing_outcome, "missing_outcome", c("drop", "adjust")),
    reference = reference, dose = if (check_flag(dose, "dose")) TRUE,
    strategy = if (!is.null(strategy)) check_choice(strategy, "strategy", c("initial", "sustained"))
  )

  code <- list(
    treatment = substitute(treatment), weights = substitute(weights), cluster = substitute(cluster),
    strata = substitute(strata), id = substitute(id), time = substitute(time),
    origin = substitute(origin), instrument = substitute(instrument),
    subset = if (!missing(subset)) substitute(subset)
  )
  data <- study_columns(
    if (!missing(data)) data %||% refuse(data, "data", "a data frame"),
    c(formula, confounders, unlist(lapply(models, model_formula))),
    unlist(lapply(code, free_symbols)), parent.frame()
  )
  code[c("propensity", "outcome")] <- list(substitute(propensity), substitute(outcome))
  frame <- sys.nframe()
  find <- function(name, value, read = find_column) {
    read(code[[name]], value, data, written_in(code[[name]], frame, environment(formula)), name)
  }
  instrument <- find("instrument", instrument)
  # The paper's algorithm, which is the default, serves only arms.
  if (dose || !is.null(instrument)) {
    if (missing(selection)) selection <- "evidence"
    if (missing(nuisance)) nuisance <- "crossfit"
  }
  settings <- check_settings(
    estimator, nuisance, selection, lambda, alpha, honest, merge_control(control, list(...)),
    estimand, scale
  )
  study <- warning_once({
    given <- list(
      treatment = find("treatment", treatment), weights = find("weights", weights),
      strata = find("strata", strata, find_strata), id = find("id", id), time = find("time", time),
      origin = find("origin", origin, find_origin), instrument = instrument,
      subset = if (!is.null(code$subset)) find("subset", subset, evaluate_argument),
      na.action = if (!missing(na.action)) na.action
    )
    given[c("cluster", "second_cluster")] <- find("cluster", cluster, find_clusters)
    for (role in c("propensity", "outcome")) {
      found <- if (!is.null(models[[role]])) find(role, models[[role]], find_model)
      models[role] <- list(found$model)
      given$predictions <- c(given$predictions, found$columns)
    }
    given <- with_survey(given, data)
    given$offset <- find_offset(formula, data)
    blueprint <- draft_blueprint(formula, confounders, data, given, options)
    read_study(blueprint, data, given, models, settings)
  })
  validation <- read_validation(validation, attr(data, "size"), study$rows$kept)
  call <- written_call(match.call(), environment())
  if (is.function(call[[1]])) call[[1]] <- quote(causalit::cit)
  fit <- fit_study(study, settings, validation, plain_code(call))
  fit$study <- with_own_columns(with_own_learners(fit$study))
  fit$versions <- software_versions(fit)
  fit
}
