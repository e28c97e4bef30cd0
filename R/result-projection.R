#' The effect along chosen variables
#'
#' Regresses the treatment effect on terms of your choice. With `~ age + sex`, each coefficient is
#' the change in the effect for one unit of that term. With `~ splines::ns(age, 3)`, it is the
#' effect along age as a curve, and `plot()` draws it with a band.
#'
#' The result is the best approximation of that form to the true effects, in the fit's estimand's
#' population, so the formula need not be right. All the fit's covariates are still adjusted for.
#' The intervals are valid if the terms were chosen in advance, not after seeing the tree or the
#' ensemble.
#'
#' Terms that give each group its own effect, such as `~ sex` or `~ sex * stage`, have the effects,
#' intervals and test of [subgroups()] with `by`. For others, the fit's doubly robust scores are
#' regressed by least squares, with a sandwich variance that allows for leverage and the sampling
#' design; a fit without cross-fitted models has them made, with a message. A variable that the
#' fit's models lack may confound, so they are refitted with it.
#'
#' @param fit A fit from [cit()].
#' @param formula A one-sided formula. Rows in which a term is missing are left out, and counted.
#' @param data The data frame that the fit was given, if `formula` uses a column that is not among
#'   the fit's covariates.
#' @param x,object A projection.
#' @param newdata A data frame with the variables of `formula`. By default, the rows used.
#' @param interval String: `"none"`; `"confidence"` for each row on its own; or `"simultaneous"`,
#'   for a band that covers all the rows of `newdata` at once, within each contrast.
#' @param level,conf.level Number: the confidence level.
#' @param conf.int Logical: whether to include the confidence limits.
#' @param parm Character or integer vector: which coefficients. By default, all.
#' @inheritParams print.cit
#' @return An object of class `"cit_projection"`, with methods for `coef()`, `vcov()`, `confint()`,
#'   `nobs()` and `df.residual()`. It holds every row's values of the formula's variables, so to
#'   pass on its results, give the table from `tidy()`.
#'
#'   `tidy()` gives each `term` with its `estimate`, `std.error`, `statistic`, `p.value` and limits.
#'
#'   `glance()` gives `nobs` and a test that the effect is the same whatever the terms: the F
#'   `statistic`, `df`, `df.residual` and `p.value`. It is a score test, which a rare level cannot
#'   mislead. With one term, `tidy()` gives the same p-value.
#'
#'   `predict()` gives each row's effect, with a column for each contrast if there are several arms.
#'   With an `interval` it gives a data frame of `estimate`, `std.error`, `conf.low` and
#'   `conf.high`.
#' @examples
#' set.seed(1)
#' fit <- cit(death30 ~ ., rhc, "rhc", selection = "evidence", repeats = 1)
#' cit_projection(fit, ~ I(age / 10) + sex)
#' plot(cit_projection(fit, ~ splines::ns(age, 3)))
#' @export
cit_projection <- function(fit, formula, data = NULL, contrasts = "reference") {
  fit <- check_verb(check_fit(fit), "cit_projection")
  if (missing(formula)) abort("argument", "cit_projection() needs `formula`, such as ~ age + sex.")
  check_difference_scale(fit, "cit_projection", "it is a regression of differences")
  check_contrasts(contrasts)
  plan <- read_terms(formula, "formula", "~ age + sex")
  design <- projection_design(fit, formula, data)
  plan$variables <- projection_variables(fit, plan, design, data)
  fit <- with_planned_variables(fit, plan, data)
  if (is.null(design$by_group)) fit <- with_cross_fitting(fit, "cit_projection")
  project <- if (is.null(design$by_group)) project_on_terms else project_on_groups
  found <- project(fit, design, contrasts)

  terms <- do.call(rbind, lapply(contrast_views(fit, contrasts), function(view) {
    with_arm_names(data.frame(term = design$names), view)
  }))
  names <- paste0(row_contrasts(terms), if (ncol(terms) > 1) ": ", terms$term)
  sets <- with_covariances(found$sets, found$covariance)
  own <- do.call(Map, c(c, lapply(sets, combined_estimates, found$coefficients)))
  covariance <- mapped_covariance(diag(length(sets)) %x% found$coefficients, found$covariance)
  structure(class = "cit_projection", list(
    coefficients = stats::setNames(own$yval, names),
    covariance = structure(covariance, dimnames = list(names, names)), rows = terms, df = own$df,
    first_stages = first_stages(own), sets = sets, map = found$coefficients, test = found$test,
    untested = found$untested,
    bounds = effect_bounds(fit), design = design$recipe, nobs = length(design$rows),
    left_out = length(fit$where) - length(design$rows), heading = describe_design(fit),
    note = describe_analysis(fit), refitted = describe_refitting(fit),
    effect_name = effect_name(fit),
    cautions = unique(c(
      overall_cautions(fit), found$cautions, thin_term_caution(terms$term, own$df),
      unadjusted_caution(fit, vapply(plan$variables, `[[`, "", "name"))
    ))
  ))
}

# Each way of projecting gives: a set of estimates for each contrast, and their joint `covariance`;
# the matrix that turns a set into the `coefficients`; the `test`; and any `cautions`.
project_on_groups <- function(fit, design, contrasts) {
  count <- length(design$labels)
  # Rows that lack a term are one more group, as in planned subgroups.
  groups <- as_groups(replace(rep(count + 1L, length(fit$where)), design$rows, design$cell))
  wanted <- seq_along(groups$last) <= count
  effects <- lapply(contrast_views(fit, contrasts), group_effects, groups, TRUE)
  sets <- lapply(effects, `[[`, "estimates")
  covariance <- joint_covariance(fit$study, sets, groups$rows)
  equality <- equality_test(fit, groups, effects, wanted, arm_pairs(fit$study, contrasts))
  kept <- rep(wanted, length(sets))
  cautions <- unlist(lapply(effects, function(own) own$columns$caution[wanted]))
  list(
    sets = lapply(sets, some_estimates, wanted), covariance = covariance[kept, kept, drop = FALSE],
    coefficients = design$by_group, test = equality$test,
    untested = design$labels[equality$untested[wanted] & count > 1],
    cautions = if (count > 1) grouped_cautions(rep(design$labels, length(sets)), cautions)
  )
}

project_on_terms <- function(fit, design, contrasts) {
  scores <- fit_scores(fit)
  pairs <- arm_pairs(fit$study, contrasts)
  x <- c(sparse_rows(design$x, design$cell), design["names"])
  # Terms such as a year and its square are nearly collinear until they are centred.
  constant <- match("(Intercept)", design$names)
  centres <- drop(core_transposed_times(x, rep(1, x$height))) / x$height
  centres[tabulate(x$column, x$width) < x$height | is.na(constant)] <- 0
  centres[constant[!is.na(constant)]] <- 0
  x$value <- x$value - centres[x$column]
  uncentring <- diag(x$width)
  if (!is.na(constant)) uncentring[constant, ] <- uncentring[constant, ] - centres
  c(regress_scores(fit, scores, x, design$rows, pairs), list(
    coefficients = uncentring,
    test = if (spans_constant(x)) score_test(fit, scores, x, design$rows, pairs) else no_test,
    cautions = (treatment_of(fit$study)$term_caution %||% absent_arm_caution)(
      fit, scores, x, design$rows
    )
  ))
}

spans_constant <- function(x) {
  ones <- rep(1, x$height)
  coefficients <- pseudo_inverse(core_cross_product(x, ones)) %*% core_transposed_times(x, ones)
  all(abs(core_times(x, coefficients) - 1) < 1e-6)
}

# Give each set of estimates its block of their joint covariance.
with_covariances <- function(sets, covariance) {
  blocks <- matrix(seq_len(nrow(covariance)), ncol = length(sets))
  lapply(seq_along(sets), function(j) {
    replace(
      sets[[j]], "covariance", list(unname(covariance[blocks[, j], blocks[, j], drop = FALSE]))
    )
  })
}

# Bring a projection of an earlier release up to date. It keeps its numbers, and its test.
check_projection <- function(x) {
  if (!is.null(x[["sets"]])) {
    return(x)
  }
  values <- matrix(x$coefficients, ncol = length(x$weights))
  sets <- lapply(
    seq_along(x$weights), function(j) list(yval = values[, j], weights = x$weights[[j]])
  )
  tested <- x$rows$term != "(Intercept)"
  form <- quadratic_form(x$coefficients[tested], x$covariance[tested, tested, drop = FALSE])
  is_tested <- !all(tested) && stats::median(x$df) > form$rank
  added <- list(
    sets = with_covariances(sets, x$covariance), map = diag(nrow(values)), bounds = c(NA, NA),
    test = if (is_tested) hotelling_test(form, stats::median(x$df)) else no_test
  )
  replace(x, names(added), added)
}

thin_term_caution <- function(terms, df) {
  if (any(df < 3, na.rm = TRUE)) {
    paste0(
      "A few rows or clusters decide ", listing(in_ticks(unique(terms[which(df < 3)]))),
      ", so the ",
      "intervals cannot be trusted. Use fewer terms, merge rare levels, or use ",
      "`estimand = \"ATO\"`."
    )
  }
}
