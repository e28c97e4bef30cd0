#' @importFrom generics tidy
#' @export
generics::tidy

#' @importFrom generics glance
#' @export
generics::glance

#' @importFrom generics augment
#' @export
generics::augment

#' Tidy a tree, as broom does
#'
#' @section Multiple imputation:
#' Choose one tree, estimate its effects in each completed data set with
#' `cit_refit(fit, data, independent = FALSE)`, and give the list of fits to `mice::pool()`. Its
#' terms are the rules. Ratios are pooled on the log scale, so summarise them with
#' `exponentiate = TRUE`. Trees grown afresh in each data set usually have different subgroups.
#' Those cannot be pooled, and draw a warning. mice builds its intervals from the standard
#' errors, so they do not allow for the search.
#'
#' @param x A fit from [cit()].
#' @param conf.int Logical: whether to include the confidence limits.
#' @param conf.level Number: their level.
#' @param exponentiate Logical, for `scale = "ratio"`. As for broom's other models, `FALSE` gives
#'   the logarithms of the ratios and of their limits, with the logarithms' standard errors. `TRUE`
#'   gives the ratios, as [subgroups()] does.
#' @param by A one-sided formula: planned subgroups to give in place of the tree's, as in
#'   [subgroups()].
#' @param data,newdata A data frame. For `tidy()`, the one that holds the columns of `by`. For
#'   `augment()`, the one to add the predictions to. By default, the fit's own rows of its
#'   outcome, treatment and covariates, with any `.sampling_weight` (scaled to a mean of 1) and
#'   `.cluster` number. A `Surv()` outcome is then `.time`, `.status` (0 censored, 1 the event, 2 a
#'   competing event) and `.outcome`, its value at the horizon where that is known.
#' @inheritParams print.cit
#' @param ... Ignored, since other packages pass arguments meant for other classes. One that looks
#'   like a slip, or that only [subgroups()] takes, draws a warning.
#' @return A data frame.
#'
#'   `tidy()` gives the columns of [subgroups()], after a `term` that matches the names of `coef()`.
#'   For a fit from [cit_refit()], and whenever mice calls, `term` is the rule. For any effect but a
#'   difference in the whole population, `estimand` and `scale` follow.
#'
#'   `glance()` gives one row: the `estimator`, `nuisance` and `selection`; the kind of the
#'   subgroups' `intervals` (`"adjusted"` for the search, `"honest"`, `"independent"` or
#'   `"exploratory"`; a tree without a split has `"overall"` in place of the first and the last);
#'   `nobs` and `n_treated`; the number of `subgroups`; the overall `estimate` (a ratio, not its
#'   logarithm) and its `std.error`; the share of the root's propensities that were `clipped`; the
#'   `p.value` for any heterogeneity, if it was tested; the overall effect's `conf.low`, `conf.high`
#'   and `caution`; `n_control`; the `estimand`, `scale` and `measure`; the names of the `weights`
#'   and the `cluster`; `n_clusters`; `n_unknown`, the censored or missing outcomes that were
#'   adjusted for; `df.residual`, the fewest degrees of freedom of any subgroup; whether a test was
#'   `borderline`; and the name of the `strata`. With several arms it adds their number, `arms`, and
#'   the `reference`. The overall effect and the sizes of two arms are then `NA`: the overall
#'   contrasts are those of `tidy(prune(fit, nsplit = 0))`. With several rows per person it adds
#'   `n_visits` and the `strategy`. Last are `range.low` and `range.high`, for two arms and a tree
#'   grown by test: see "What may be hiding" in [print.cit()].
#'
#'   `augment()` adds each row's `.node` and `.rule`, and its subgroup's effect `.fitted` with the
#'   standard error `.se.fit` and any `.caution`. For the fit's own rows, by default or when `data`
#'   is the data that it was fitted to, it also adds:
#' \describe{
#'   \item{`.propensity`}{Before clipping.}
#'   \item{`.weight`}{As from [weights.cit()].}
#'   \item{`.score`}{The row's share of the estimate. Its mean over a subgroup, with any sampling
#'     weights, is that subgroup's effect, but for the corrections made in small arms.}
#'   \item{`.held_out`}{In an honest fit, whether the row is among those behind the subgroups'
#'     effects. The others have the values of the overall analysis.}
#' }
#' With several arms, these columns end in an arm's name: `.propensity_B` is the chance of B, and
#' `.fitted_B` its effect against the reference.
#' @examples
#' set.seed(1)
#' fit <- cit(Y ~ ., cit_simulate(1000)$data, "A", selection = "evidence")
#' tidy(fit)
#' glance(fit)
#' @method tidy cit
#' @export
tidy.cit <- function(x, conf.int = TRUE, conf.level = 0.95, ..., exponentiate = FALSE,
                     labels = FALSE, adjust = TRUE, contrasts = c("reference", "pairwise"),
                     simultaneous = FALSE, by = NULL, data = NULL, scale = NULL, per = 1,
                     nnt = FALSE) {
  warn_of_slips(...names(), "tidy", names(formals()))
  level <- check_level(conf.level, "conf.level")
  if (!is.null(by)) {
    planned <- subgroups(
      x, level, by, data, labels, adjust, contrasts, simultaneous, scale, per, nnt
    )
    return(tidy(planned, conf.int = conf.int, exponentiate = exponentiate))
  }
  if (!is.null(data)) warn("argument", "tidy() ignores `data` without `by`. See cit_refit().")
  fit <- with_adjust(with_labels(check_fit(x, "x"), labels), adjust)
  fit <- with_scale(fit, scale, per, nnt)
  table <- with_scale_columns(leaf_table(fit, level, contrasts, simultaneous), fit)
  table <- as_tidy(table, fit, conf.int, exponentiate)
  by_rule <- !is.null(fit[["refit"]]) || called_by_mice()
  if (called_by_mice()) warn_of_unlike_trees(x)
  data.frame(term = term_names(fit, table, if (by_rule) table$rule else table$node), table)
}

# Put a table of effects on broom's scale.
as_tidy <- function(table, fit, conf.int, exponentiate) {
  if (check_flag(exponentiate, "exponentiate") && !is_ratio(fit)) {
    abort("argument", "`exponentiate` needs a fit with `scale = \"ratio\"`; these are differences.")
  }
  logged <- is_ratio(fit) && !exponentiate
  if (logged) {
    table$std.error <- table$std.error / table$estimate
    columns <- c("estimate", "conf.low", "conf.high")
    table[columns] <- log(table[columns])
  }
  if (is_ratio(fit) || fit$settings$estimand != "ATE") {
    table$estimand <- fit$settings$estimand
    table$scale <- paste0(if (logged) "log ", scale_names[[fit$settings$scale]])
  }
  if (!check_flag(conf.int, "conf.int")) table[c("conf.low", "conf.high")] <- NULL
  table
}

#' @rdname tidy.cit
#' @method glance cit
#' @export
glance.cit <- function(x, conf.level = 0.95, ..., adjust = TRUE) {
  fit <- with_adjust(check_fit(x, "x"), adjust)
  warn_of_slips(...names(), "glance", names(formals()))
  study <- fit$study
  overall <- node_table(fit, check_level(conf.level, "conf.level"), rules = "")[1, ]
  size <- length(fit$where)
  row <- data.frame(
    fit$settings[c("estimator", "nuisance", "selection")],
    intervals = interval_kind(fit), nobs = size, n_treated = sum(study$arm),
    subgroups = sum(is_leaf(fit)), overall[c("estimate", "std.error")],
    clipped = c(fit$overlap[["clipped"]] / fit$overlap[["rows"]], NA_real_)[1],
    p.value = heterogeneity_p(fit),
    overall[c("conf.low", "conf.high", "caution")], n_control = size - sum(study$arm),
    estimand = fit$settings$estimand, scale = fit$settings$scale,
    measure = describe_measure(fit), weights = c(study$weights_name, NA_character_)[1],
    cluster = c(study[["cluster_name"]], NA_character_)[1],
    n_clusters = if (is.null(study[["cluster"]])) NA_integer_ else max(study$cluster),
    n_unknown = sum(is.na(study$y)),
    df.residual = df.residual.cit(fit),
    borderline = nrow(borderline_nodes(fit)) > 0,
    strata = study[["strata_name"]] %||% NA_character_, row.names = NULL
  )
  more <- outcome_of(study)$glance(study)
  row <- treatment_of(study)$glance(fit, replace(row, names(more), more))
  ends <- c("range.low", "range.high")
  has_one_range <- has_range(fit) && !is.na(row$estimate)
  replace(row, ends, if (has_one_range) effect_range(fit, conf.level)[ends] else NA_real_)
}
