#' The effect by baseline risk
#'
#' A treatment with the same risk ratio in everyone prevents the most events in those most likely to
#' have one. No single variable need show that, so the PATH statement on trials (Kent and others,
#' 2020) asks for the effect by predicted risk. This gives it in groups and as a curve, as a
#' difference and, unless the outcome can be negative, as a ratio.
#'
#' A row's risk is the outcome that the fit's model predicts for it, averaged over the arms in
#' proportion to their sizes. That model never saw the row, and the row's own treatment plays no
#' part. For a measured outcome, "risk" is its predicted mean. A fit without cross-fitted models has
#' them made, with a message.
#'
#' The groups hold equal shares of the estimand's population. The curve is a restricted cubic spline
#' with four knots. Neither was searched for, so the intervals are the plain ones.
#'
#' @param fit A fit from [cit()].
#' @param groups Integer from 2 to 10: the number of groups. Equal risks stay together, which can
#'   leave fewer.
#' @param risk Your own score, such as a published one, in place of the predicted risk: a column's
#'   name, quoted or bare, or a numeric vector. It must have been made without these rows' outcomes.
#'   The models are refitted with it if they lacked it.
#' @param data The data frame that the fit was given, if `risk` names a column that is not among the
#'   fit's covariates.
#' @param x A result of `cit_risk()`.
#' @param type String: whether `tidy()` gives the `"groups"` or the `"curve"`.
#' @param conf.int Logical: whether to include the confidence limits.
#' @inheritParams subgroups
#' @inheritParams print.cit
#' @param main,xlab,xlim,col,note As in [plot.cit()].
#' @return An object of class `"cit_risk"`, which holds no row's data.
#'
#'   `tidy()` has a row for each group, lowest risk first, and each contrast: its mean `risk`; the
#'   columns of [subgroups()], whose `estimate` is on the fit's scale; and the `difference` and the
#'   `ratio`, with their limits. For the curve it has `risk`, `scale`, `estimate` and the limits of
#'   a band that covers the whole curve at once.
#'
#'   `glance()` has a row for each `scale` and contrast, with `p.value` for equal effects in the
#'   groups, and `p.trend` for a steady rise or fall with the rank of the risk.
#' @examples
#' set.seed(1)
#' fit <- cit(death30 ~ ., rhc, "rhc", selection = "evidence", repeats = 1)
#' plot(cit_risk(fit))
#' @export
cit_risk <- function(fit, groups = 4, risk = NULL, data = NULL, level = 0.95,
                     contrasts = c("reference", "pairwise")) {
  fit <- check_verb(check_fit(fit), "cit_risk")
  count <- check_count(groups, "groups", 2, 10)
  check_level(level)
  contrasts <- check_contrasts(contrasts)
  score <- read_risk_score(fit, substitute(risk), risk, data, parent.frame())
  if (is.null(score)) {
    fit <- with_cross_fitting(fit, "cit_risk")
  } else {
    fit <- with_planned_variables(fit, list(variables = list(score), env = parent.frame()), data)
    if (fit$settings$estimator != "dr") fit <- with_cross_fitting(fit, "cit_risk")
  }
  # The tests here were never given in another form.
  fit$settings$wald_tests <- NULL
  scores <- fit_scores(fit)
  values <- score$values %||% predicted_risk(fit)
  ranks <- population_ranks(values, scores$population)
  group <- dense_ranks(pmin(floor(count * ranks), count - 1))
  if (max(group) == 1) abort("argument", "The risk is the same in nearly every row.")

  scales <- c("difference", if (!any(fit$study$y < 0, na.rm = TRUE)) "ratio")
  found <- lapply(contrast_views(fit, contrasts), function(view) {
    by_scale <- lapply(stats::setNames(nm = scales), function(scale) {
      view$settings$scale <- scale
      risk_effects(view, scores, values, ranks, group, level)
    })
    stacked <- function(part) do.call(rbind, unname(lapply(by_scale, `[[`, part)))
    tables <- list(
      groups = risk_table(by_scale, view, values, scores$population, group),
      tests = stacked("test"), curve = stacked("curve")
    )
    lapply(Filter(length, tables), with_arm_names, view)
  })
  structure(class = "cit_risk", list(
    groups = interleaved(lapply(found, `[[`, "groups")),
    tests = do.call(rbind, lapply(found, `[[`, "tests")),
    curve = do.call(rbind, lapply(found, `[[`, "curve")), level = level,
    name = score$name %||% if (is_risk(fit)) "Predicted risk" else "Predicted outcome",
    is_own = !is.null(score),
    mean_name = outcome_of(fit$study)$mean_name(fit$study), heading = describe_design(fit),
    note = describe_analysis(fit), refitted = describe_refitting(fit),
    cautions = unadjusted_caution(fit, score$name),
    percentiles = signif(stats::quantile(values, 1:19 / 20, names = FALSE), 3)
  ))
}

# The user's score, as a variable for `with_planned_variables()`; or NULL.
read_risk_score <- function(fit, code, value, data, env) {
  known <- c(names(fit$study$covariates), if (!is.null(data)) names(as_columns(data, "data")))
  if (is.name(code) && as.character(code) %in% known) value <- as.character(code)
  value <- with_context(value, "argument", "`risk` is not among the fit's covariates or in `data`")
  if (is.null(value)) {
    if (!is.null(data)) abort("argument", "`data` serves only `risk`.")
    return(NULL)
  }
  name <- as.name(if (is_string(value)) value else "the given score")
  covariate <- if (is_string(value)) {
    planned_covariates(fit, list(name), data, env, "risk")[[1]]
  } else {
    values <- score_at_rows(fit, value)
    list(kind = "numeric", values = values, recipe = list(expression = name, columns = character()))
  }
  if (covariate$kind != "numeric" || !all(is.finite(covariate$values))) {
    abort(
      "argument", "`risk` must be a finite number in every row used. For categories, or with ",
      "missing values, use subgroups(by = )."
    )
  }
  variable <- term_variable(name, covariate)
  c(variable, list(covariate = stats::setNames(list(covariate), variable$name)))
}

# A vector with a value for each row of the data, or for each row used.
score_at_rows <- function(fit, value) {
  rows <- fit$study$rows
  size <- length(unique(rows$kept)) + sum(rows$dropped)
  if (!is.numeric(value) || NCOL(value) > 1 || !length(value) %in% c(size, length(rows$kept))) {
    refuse(value, "risk", paste("a column's name, or a number for each of", counted(size, "row")))
  }
  as.double(if (length(value) == size) value[rows$kept] else value)
}

predicted_risk <- function(fit) {
  shares <- rowsum(row_weights(fit$study), fit$study$arm)
  drop(fit$predictions$outcome %*% proportions(shares))
}

# The share of the population that lies below each value, with half of those equal to it.
population_ranks <- function(values, population) {
  place <- dense_ranks(values)
  shares <- drop(proportions(rowsum(population, place)))
  unname((cumsum(shares) - shares / 2)[place])
}

# One contrast on one scale: the `columns` of the groups' table, the `test` and the `curve`.
risk_effects <- function(fit, scores, values, ranks, group, level) {
  groups <- as_groups(group)
  effects <- group_effects(fit, groups, TRUE)
  trend <- score_test(fit, scores, as_sparse(cbind(1, ranks)), groups$rows)
  list(
    columns = reported_columns(fit, effects$columns, level),
    test = data.frame(
      scale = fit$settings$scale, p.value = equality_test(fit, groups, list(effects))$test$p.value,
      p.trend = trend$p.value
    ),
    curve = risk_curve(fit, scores, values, level)
  )
}

risk_table <- function(by_scale, fit, values, population, group) {
  both <- Map(function(own, scale) {
    columns <- own$columns[c("estimate", "conf.low", "conf.high")]
    stats::setNames(columns, paste0(scale, c("", ".low", ".high")))
  }, by_scale, names(by_scale))
  data.frame(
    term = group_names(max(group)),
    risk = drop(rowsum(population * values, group) / rowsum(population, group)),
    by_scale[[fit$settings$scale]]$columns, unname(both),
    row.names = NULL
  )
}
