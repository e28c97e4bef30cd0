#' Plot, tidy and pool planned subgroups
#'
#' `plot()` draws the forest plot of a trial's report: the overall effect, and each term's levels
#' and test of interaction. `tidy()` gives the table in the form that broom and mice expect.
#'
#' @section Multiple imputation:
#' Make the table in each completed data set, and give the list of tables to `mice::pool()`.  Use
#' fixed limits in `cut()`, not quantiles, which would differ between data sets. Ratios are pooled
#' on the log scale, so summarise them with `exponentiate = TRUE`. The tests of interaction are not
#' pooled.
#'
#' @param x A table from `subgroups(fit, by = )`, or for `plot()` some of its rows.
#' @param conf.level Number: the limits' level. By default the table's own.
#' @param conf.int,exponentiate As in [tidy.cit()].
#' @param ... For `plot()`, graphical parameters.
#' @return `tidy()` gives a data frame with the table's columns. Its `term` names the row, by its
#'   rule and with several arms its contrast, and `variable` is the term of `by`. `glance()` gives
#'   one row: the overall effect's `estimate` and `std.error` if there are two arms, `nobs`, the
#'   number of `subgroups`, and `df.residual`, the fewest degrees of freedom of any.
#' @examples
#' set.seed(1)
#' fit <- cit(Y ~ ., cit_simulate(500)$data, "A", maxdepth = 0)
#' plot(subgroups(fit, by = ~ I(X4 > 0)))
#' @method tidy cit_subgroups
#' @export
tidy.cit_subgroups <- function(x, conf.int = TRUE, conf.level = NULL, ..., exponentiate = FALSE) {
  fit <- check_planned_table(x)
  warn_of_slips(...names(), "tidy", names(formals()))
  table <- data.frame(unclass(at_level(x, conf.level, "conf.level"))[names(x)], check.names = FALSE)
  names(table)[names(table) == "term"] <- "variable"
  data.frame(term = planned_names(table, fit), as_tidy(table, fit, conf.int, exponentiate))
}

#' @rdname tidy.cit_subgroups
#' @method glance cit_subgroups
#' @export
glance.cit_subgroups <- function(x, ...) {
  fit <- check_planned_table(x)
  warn_of_slips(...names(), "glance", character())
  overall <- fit$frame[if (is.null(x[["versus"]])) 1 else NA_integer_, ] * effect_multiple(fit)
  data.frame(
    estimate = overall$yval, std.error = overall$se, nobs = fit$size,
    subgroups = length(unique(x$rule)), df.residual = df.residual.cit_subgroups(x)
  )
}

#' @export
df.residual.cit_subgroups <- function(object, ...) {
  min(check_planned_table(object)$size - 1, object$df, na.rm = TRUE)
}
