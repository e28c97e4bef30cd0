#' Fit a causal interaction tree
#'
#' Finds the subgroups whose treatment effects differ, adjusting for confounding. An effect is a
#' difference in the mean outcome, treated less control; for a binary outcome, a risk difference.
#'
#' @section What comes from the paper, and which to use:
#' A bare call is the published doubly robust algorithm. The three estimators, `nuisance = "node"`,
#' `"root"` and `"child"`, and `selection = "validation"` and `"forest"` are all the paper's. Use
#' them to reproduce it, or when you know the right regression models.
#'
#' `nuisance = "crossfit"`, `selection = "test"` and `honest` are this package's own. For a new
#' analysis, use the first two together: they need no model formulas, grow the tree on all rows, and
#' limit the chance of a false subgroup to about `alpha`. Add `honest = 0.5` if you will report
#' intervals for the subgroups found. It costs power, since half the rows choose the tree and the
#' other half estimate its effects.
#'
#' Without `honest`, the same rows choose the subgroups and estimate their effects, so differences
#' are overstated and the intervals are only exploratory. No option removes bias from confounders
#' that were not measured. `vignette("methods", "causalit")` gives the formulas and the assumptions.
#'
#' @param formula A formula: the outcome, and the variables that the tree may split on. `.` never
#'   includes the treatment or the `confounders`. `. - id` and `log(x)` work.
#' @param data A data frame, or a matrix with column names. See [causalit-data].
#' @param treatment A column's name, quoted or bare, or a vector. It must have two values.
#' @param estimator String: `"dr"` (doubly robust), `"ipw"` (inverse probability weighting) or `"g"`
#'   (g-formula).
#' @param confounders A one-sided formula of variables that the default models and the learners
#'   adjust for, but that the tree never splits on.
#' @param propensity,outcome A formula that replaces the default model, such as `~ X1 + X2` or
#'   `~ A + exp(X2) + A:I(X4 > 0)`. There, the treatment is 1 or 0, and `.` is the covariates. By
#'   default the propensity model has their main effects, and the outcome model also has the
#'   treatment and its interaction with each. With `nuisance = "crossfit"`, also a [learner], or
#'   ready predictions for each row of `data`: a numeric vector of propensities (or one number, as
#'   in a trial), or a numeric matrix of the outcome under control and under treatment. An estimator
#'   ignores a model that it does not use.
#' @param family String or family object: gaussian, binomial or poisson, with its canonical link. By
#'   default binomial for a 0/1, logical or two-level outcome, and otherwise gaussian.
#' @param nuisance String: where the two models are fitted. `"node"` refits them in each node,
#'   `"root"` fits them once, `"child"` refits them in both children of every candidate split (slow,
#'   and prone to false splits), and `"crossfit"` predicts each row from learners that never saw it.
#' @param selection String: how the final tree is chosen. `"validation"` scores the pruned
#'   candidates on held-out rows, `"forest"` compares them with a random forest, `"test"` splits
#'   only where a test is significant (`"dr"` only), and `"none"` keeps the maximal tree.
#' @param validation For `selection = "validation"`: a number, the share of rows to hold out; or an
#'   integer or logical vector of rows of `data`.
#' @param lambda Number: for `selection = "validation"`, the penalty for each split.
#' @param alpha Number: for `selection = "test"`, the chance of reporting any subgroup when the
#'   effect is constant.
#' @param honest Number from 0 to below 1: the share of rows set aside to estimate the effects. They
#'   take no part in growing or selection.
#' @param treated,event One value each: the treated level of the treatment, and the level of a
#'   two-level outcome that is the event. By default the second level, or the larger value.
#' @param subset A logical or integer vector, evaluated in `data`: the rows to use.
#' @param na.action A function, such as [na.omit] or [na.exclude], for rows with missing covariates.
#'   By default they stay. Rows without the outcome or the treatment are always dropped.
#' @param control A list from [cit_control()].
#' @param ... Arguments of [cit_control()], which override `control`.
#' @return An object of class `"cit"`: the selected tree, with its whole pruning sequence.
#' \describe{
#'   \item{`frame`}{A data frame with one row per node, in preorder. Row names are node numbers: the
#'     root is 1, and the children of `k` are `2k` (left) and `2k + 1`. `var` is the split variable
#'     or `"<leaf>"`, and values below `cut` go left. `yval` and `se` are the effect and its
#'     standard error, from `n` rows, `n_treated` of them treated; `mean_treated` and `mean_control`
#'     are the adjusted means. `statistic` is the split statistic on the `n_build` building rows,
#'     and `validation_statistic` that on the validation rows. `p.value`, for `selection = "test"`,
#'     is adjusted for the search, to be compared with `alpha`. `propensity_fallback`,
#'     `outcome_fallback` and `split_fallback` mark where the root's model stood in for the node's
#'     own, for the effect and for the split.}
#'   \item{`where`}{For each row used, its leaf, as a row of `frame`.}
#'   \item{`cptable`}{A matrix with one row per candidate tree, root first: `CP`, the mean statistic
#'     of the branch whose removal gives it; `nsplit`; and the selection `score`, which
#'     `"validation"` maximises and `"forest"` minimises.}
#'   \item{`variable.importance`}{The sum of each variable's split statistics, or `NULL` for the
#'     root alone.}
#' }
#' The fit is plain data, so it can be saved with [saveRDS()]. Like a [glm()] fit, it contains the
#' columns that it was fitted to: share it only as you would share them.
#' @references Yang J, Dahabreh IJ, Steingrimsson JA (2022). Causal interaction trees: finding
#'   subgroups with heterogeneous treatment effects in observational data. *Biometrics* 78, 624-635.
#'   \doi{10.1111/biom.13432}
#' @seealso [subgroups()], [plot.cit()], [predict.cit()], [prune.cit()], [confint.cit()],
#'   [cit_diagnostics()], [cit_stability()]
#' @examples
#' set.seed(1)
#' # The published algorithm
#' cit(death30 ~ ., data = rhc, treatment = "rhc")
#'
#' # No model formulas, and valid intervals. The effect is 2, or 5 where X4 > 0.
#' data <- cit_simulate(1000)$data
#' cit(Y ~ ., data, treatment = "A", nuisance = "crossfit", selection = "test", honest = 0.5)
#' @export
cit <- function(formula, data, treatment, estimator = c("dr", "ipw", "g"),
                confounders = NULL, propensity = NULL, outcome = NULL, family = NULL,
                nuisance = c("node", "root", "child", "crossfit"),
                selection = c("validation", "forest", "test", "none"),
                validation = 0.2, lambda = stats::qchisq(0.95, 1), alpha = 0.05, honest = 0,
                treated = NULL, subset, na.action, control = cit_control(), ..., event = NULL,
                estimand = c("ATE", "ATT", "ATC", "ATO"), scale = c("difference", "ratio"),
                weights = NULL, cluster = NULL, horizon = NULL, measure = c("risk", "rmst"),
                censoring = NULL, missing_outcome = c("drop", "adjust")) {
  check_dots(..., .caller = "cit", .allowed = names(formals(cit_control)))
  absent <- c(formula = missing(formula), treatment = missing(treatment))
  if (any(absent)) abort("argument", "cit() needs ", listing(in_ticks(names(which(absent)))), ".")
  settings <- check_settings(
    estimator, nuisance, selection, lambda, alpha, honest, merge_control(control, list(...)),
    estimand, scale
  )
  check_formulas(formula, confounders, censoring)
  models <- list(propensity = propensity, outcome = outcome, censoring = censoring)
  measures <- c("risk", "rmst")
  options <- list(
    family = check_family(family), treated = treated, event = event, horizon = horizon,
    measure = if (!is.null(measure) && !identical(measure, measures)) {
      check_choice(measure, "measure", measures)
    },
    missing_outcome = check_choice(missing_outcome, "missing_outcome", c("drop", "adjust"))
  )

  code <- list(
    treatment = substitute(treatment), weights = substitute(weights), cluster = substitute(cluster),
    subset = if (!missing(subset)) substitute(subset)
  )
  data <- study_columns(
    if (!missing(data)) data %||% refuse(data, "data", "a data frame"),
    c(formula, confounders, unlist(lapply(models, model_formula))),
    unlist(lapply(code, free_symbols)), parent.frame()
  )
  frame <- sys.nframe()
  find <- function(name, value, read = find_column) {
    read(code[[name]], value, data, written_in(code[[name]], frame, environment(formula)), name)
  }
  study <- warning_once({
    given <- list(
      treatment = find("treatment", treatment), weights = find("weights", weights),
      cluster = find("cluster", cluster),
      subset = if (!is.null(code$subset)) find("subset", subset, evaluate_argument),
      na.action = if (!missing(na.action)) na.action
    )
    read_study(formula, confounders, data, given, models, options, settings)
  })
  validation <- read_validation(validation, attr(data, "size"), study$rows$kept)
  call <- match.call()
  if (is.function(call[[1]])) call[[1]] <- quote(causalit::cit)
  fit <- fit_study(study, settings, validation, plain_code(call))
  fit$study <- with_own_columns(with_own_learners(fit$study))
  fit
}
