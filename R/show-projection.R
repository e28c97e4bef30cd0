# A projection's coefficients, as tables and in print.

#' @export
coef.cit_projection <- function(object, ...) object$coefficients

#' @export
vcov.cit_projection <- function(object, ...) object$covariance

#' @export
nobs.cit_projection <- function(object, ...) object$nobs

#' @rdname cit_projection
#' @export
confint.cit_projection <- function(object, parm, level = 0.95, ...) {
  check_dots(..., .caller = "confint")
  table <- tidy.cit_projection(object, conf.level = check_level(level))
  limits <- cbind(table$conf.low, table$conf.high)
  dimnames(limits) <- list(
    names(object$coefficients), paste(signif(50 + c(-50, 50) * level, 4), "%")
  )
  if (missing(parm)) {
    return(limits)
  }
  with_context(limits[parm, , drop = FALSE], "argument", "`parm` must pick among the coefficients")
}

#' @rdname cit_projection
#' @method tidy cit_projection
#' @export
tidy.cit_projection <- function(x, conf.int = TRUE, conf.level = 0.95, ...) {
  warn_of_slips(...names(), "tidy", c("conf.int", "conf.level"))
  estimate <- unname(x$coefficients)
  se <- sqrt(unname(diag(x$covariance)))
  margin <- stats::qt((1 + check_level(conf.level, "conf.level")) / 2, x$df) * se
  table <- data.frame(
    x$rows["term"],
    estimate = estimate, std.error = se, statistic = estimate / se,
    p.value = 2 * stats::pt(-abs(estimate / se), x$df),
    conf.low = estimate - margin, conf.high = estimate + margin, x$rows[-1]
  )
  with_limits_if(table, conf.int)
}

#' @rdname cit_projection
#' @method glance cit_projection
#' @export
glance.cit_projection <- function(x, ...) {
  tested <- x$rows$term != "(Intercept)"
  count <- sum(tested)
  df <- stats::median(x$df)
  statistic <- NA_real_
  se <- sqrt(diag(x$covariance))[tested]
  if (count > 0 && !all(tested) && all(se > 0)) {
    # Pairwise contrasts repeat each other, so the covariance may be singular.
    parts <- eigen(x$covariance[tested, tested, drop = FALSE] / outer(se, se), symmetric = TRUE)
    kept <- parts$values > 1e-9
    scores <- crossprod(parts$vectors[, kept, drop = FALSE], x$coefficients[tested] / se)
    count <- sum(kept)
    # Hotelling's correction, since the whole covariance is estimated.
    if (df > count) statistic <- sum(scores^2 / parts$values[kept]) * (df - count + 1) / df / count
    df <- df - count + 1
  }
  data.frame(
    nobs = x$nobs, statistic = statistic, df = count, df.residual = if (df > 0) df else NA_real_,
    p.value = stats::pf(statistic, count, df, lower.tail = FALSE)
  )
}

#' @rdname cit_projection
#' @export
print.cit_projection <- function(x, level = 0.95, digits = 3, ...) {
  digits <- check_count(digits, "digits", 1, 15)
  table <- tidy.cit_projection(x, conf.level = check_level(level))
  print_heading("Projection of the treatment effect", c(
    x$heading,
    Terms = paste0(
      deparse1(x$design$terms[[2]]),
      if (x$left_out > 0) paste0("; ", counted(x$left_out, "row"), " left out for a missing value")
    )
  ))
  # Terms have units of their own, so each gets its own decimals.
  text <- Map(format_effects, table$estimate, table$conf.low, table$conf.high, digits)
  column <- function(name) vapply(text, `[[`, "", name)
  print_labelled_table("", c("term", names(x$coefficients)), list(
    c("estimate", column("estimate")), c(paste(as_percent(level), "interval"), column("interval")),
    c("p", format_p(table$p.value))
  ))
  print_overall_cautions(x$cautions)
  p_value <- glance.cit_projection(x)$p.value
  if (!is.na(p_value)) {
    say("Test that the effect is the same whatever these terms: ", p_equals(p_value), ".")
  }
  invisible(x)
}
