#' Each row's weight, for your own checks
#'
#' `weights()` gives the weight that makes each arm stand for the estimand's population, times any
#' sampling weight. With the propensity `e`, clipped as in the fit, the treated and the controls get
#' `1 / e` and `1 / (1 - e)` for the ATE; 1 and `e / (1 - e)` for the ATT; `(1 - e) / e` and 1 for
#' the ATC; and `1 - e` and `e` for the ATO. With several arms, a row's weight is 1 (ATE), the
#' chance of the treated arm (ATT) or of the reference (ATC), or `1 / sum(1 / e)` (ATO), divided by
#' the chance of its own arm. The weights do not correct for censored or missing outcomes.
#'
#' The propensities are those behind the estimate of the row's subgroup. In an honest fit, the rows
#' that chose the tree have those of the overall effect.
#'
#' `bal.tab()` is a method for cobalt's generic. It gives cobalt the fit's covariates, treatment,
#' weights and estimand, for all rows.
#'
#' @param object,x A fit from [cit()].
#' @param by_subgroup Logical: whether to give balance within each subgroup, as cobalt's clusters,
#'   on the rows behind its estimate. These are the comparisons of [cit_diagnostics()].
#' @param ... For `bal.tab()`, arguments of cobalt's method for data frames, such as `un = TRUE`.
#'   The first may be `stats`, without its name.
#' @return `weights()` gives a number for each row used, in order. With `na.action = na.exclude`,
#'   dropped rows have NA. [augment()][tidy.cit] has the propensities too.
#' @examples
#' set.seed(1)
#' fit <- cit(Y ~ ., cit_simulate(1000)$data, "A", selection = "evidence")
#' if (requireNamespace("cobalt", quietly = TRUE)) cobalt::bal.tab(fit, un = TRUE)
#' @importFrom stats weights
#' @export
weights.cit <- function(object, ...) {
  fit <- check_verb(check_fit(object, "object"), "row_weights")
  check_dots(..., .caller = "weights")
  stats::napredict(fit$na.action, row_details(fit)$weight)
}

#' @rdname weights.cit
#' @exportS3Method cobalt::bal.tab
bal.tab.cit <- function(x, ..., by_subgroup = FALSE) {
  fit <- check_verb(check_fit(x, "x"), "row_weights")
  covariates <- list2DF(lapply(checked_covariates(fit$study), function(covariate) {
    if (is_categorical(covariate)) decode_covariate(covariate) else covariate$values
  }))
  if (ncol(covariates) == 0) abort("argument", "The fit has no covariates to check for balance.")
  rows <- if (check_flag(by_subgroup, "by_subgroup")) reporting_rows(fit) else seq_along(fit$where)
  sampling <- score_weights(fit$study)[rows]
  arguments <- list(
    weights = row_details(fit)$weight[rows] / sampling,
    s.weights = if (!is.null(fitting_weights(fit$study))) sampling, method = "weighting",
    cluster = if (by_subgroup && nrow(fit$frame) > 1) {
      factor(fit$where[rows], which(is_leaf(fit)), subgroup_labels(fit))
    }
  )
  given <- cobalt_arguments(list(...), by_subgroup)
  arguments <- utils::modifyList(c(cobalt_arms(fit, rows), Filter(length, arguments)), given)
  do.call(cobalt::bal.tab, c(list(covariates[rows, , drop = FALSE]), arguments))
}

# The treatment as cobalt takes it, and whose standard deviation is the unit.
cobalt_arms <- function(fit, rows) {
  study <- fit$study
  estimand <- fit$settings$estimand
  names <- arm_names(study)
  target <- names[target_arm(study, estimand) + 1L]
  arm <- study$arm[rows]
  list(
    treat = if (has_several_arms(study)) factor(names[arm + 1L], names) else arm,
    s.d.denom = switch(estimand, ATE = "pooled", ATO = "weighted", target)
  )
}

# The user's arguments for cobalt, all named. Its methods for fitted objects take `stats` second.
cobalt_arguments <- function(given, by_subgroup) {
  names <- names(given) %||% character(length(given))
  if (!"stats" %in% names) names[utils::head(which(names == ""), 1)] <- "stats"
  if (any(names == "")) {
    abort("argument", "bal.tab() needs a name for every argument after `stats`, as in `un = TRUE`.")
  }
  if (by_subgroup && "cluster" %in% names) {
    abort("argument", "`by_subgroup` makes the subgroups cobalt's `cluster`. Give one of the two.")
  }
  stats::setNames(given, names)
}
