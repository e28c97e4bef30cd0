# A projection's coefficients, as tables and in print.

# A projection has the contrasts that it was made with.
warn_of_projection_slips <- function(given, caller, known = character()) {
  if ("contrasts" %in% given) {
    warn("argument", caller, "() ignores `contrasts`. Give it to cit_projection().")
  }
  warn_of_slips(setdiff(given, "contrasts"), caller, known)
}

#' @export
coef.cit_projection <- function(object, ...) {
  warn_of_projection_slips(...names(), "coef")
  object$coefficients
}

#' @export
vcov.cit_projection <- function(object, ...) {
  warn_of_projection_slips(...names(), "vcov")
  object$covariance
}

#' @export
nobs.cit_projection <- function(object, ...) object$nobs

#' @export
df.residual.cit_projection <- function(object, ...) min(object$nobs - 1, object$df, na.rm = TRUE)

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
  warn_of_projection_slips(...names(), "tidy", c("conf.int", "conf.level"))
  own <- list(yval = unname(x$coefficients), se = sqrt(unname(diag(x$covariance))), df = x$df)
  own <- c(own, x[["first_stages"]])
  p_value <- p_against_zero(own)
  # A lone term has the hypothesis of the joint test.
  slopes <- x$rows$term != "(Intercept)"
  if (length(slopes) == 2 && sum(slopes) == 1) p_value[slopes] <- check_projection(x)$test$p.value
  limits <- interval_limits(own, check_level(conf.level, "conf.level"))
  table <- data.frame(
    x$rows["term"],
    estimate = own$yval, std.error = own$se, statistic = own$yval / own$se, p.value = p_value,
    limits, x$rows[-1]
  )
  with_limits_if(table, conf.int)
}

#' @rdname cit_projection
#' @method glance cit_projection
#' @export
glance.cit_projection <- function(x, ...) {
  warn_of_projection_slips(...names(), "glance")
  test <- check_projection(x)$test
  data.frame(nobs = x$nobs, statistic = test$ratio, test[c("df", "df.residual", "p.value")])
}

#' @rdname cit_projection
#' @export
print.cit_projection <- function(x, level = 0.95, digits = 3, ...) {
  warn_of_projection_slips(...names(), "print", c("level", "digits"))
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
  print_effects(
    table, c("term", names(x$coefficients)), level, digits, "estimate",
    after = list(c("p", format_p(table$p.value))), same_decimals = FALSE
  )
  print_overall_cautions(x$cautions, most = 8)
  p_value <- glance.cit_projection(x)$p.value
  if (!is.na(p_value)) {
    say(
      "Test that the effect is the same whatever these terms: ", p_equals(p_value),
      if (length(x[["untested"]]) > 0) paste(", without", listing(x$untested)), "."
    )
  }
  if (!is.null(x[["refitted"]])) say(x$refitted)
  invisible(x)
}
