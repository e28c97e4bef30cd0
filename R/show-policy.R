#' @rdname cit_policy
#' @method tidy cit_policy
#' @export
tidy.cit_policy <- function(x, conf.int = TRUE, conf.level = 0.95, ...) {
  warn_of_slips(...names(), "tidy", c("conf.int", "conf.level"))
  values <- x$values
  fit <- policy_fit(x)
  level <- check_level(conf.level, "conf.level")
  own <- list(yval = values$estimate, se = values$std.error, df = values$df)
  apart <- list(yval = values$difference, se = values$difference.se, df = pmin(own$df, own$df[1]))
  table <- data.frame(
    term = c("the rule", paste("everyone:", describe_arms(fit))),
    arm = c(NA, fit$study$treatment$levels), share = c(NA, x$shares),
    values[c("estimate", "std.error")],
    interval_limits(own, level, bounds = mean_bounds(working_study(fit))),
    values[c("difference", "difference.se")],
    stats::setNames(interval_limits(apart, level), c("difference.low", "difference.high"))
  )
  with_limits_if(table, conf.int)
}

#' @rdname cit_policy
#' @export
print.cit_policy <- function(x, level = 0.95, digits = 3, ..., labels = FALSE) {
  fit <- with_labels(policy_fit(x), labels)
  digits <- check_count(digits, "digits", 1, 15)
  table <- tidy.cit_policy(x, conf.level = check_level(level))
  arms <- describe_arms(fit)
  is_tree <- inherits(x$source, "cit")
  print_heading(paste("Treatment rule from", if (is_tree) "a tree" else "an ensemble"), c(
    Aim = paste0(
      x$better, " ", describe_measure(fit), ", in ", describe_population(fit),
      if (x$minimum > 0) {
        paste0(
          "; ", arms[reference_arm(fit$study) + 1L], " unless another arm is better by at least ",
          format(x$minimum)
        )
      }
    ),
    x$heading[!names(x$heading) %in% c("Effect", "Estimand")],
    Gives = listing(paste(arms, "to", whole_percent(x$shares)), Inf)
  ))
  if (is_tree && nrow(fit$frame) > 1) {
    leaves <- node_rules(fit)$rule[is_leaf(fit)]
    given <- arms[best_arm(node_arm_effects(fit), x, fit)[is_leaf(fit)]]
    rules <- paste0(node_numbers(fit)[is_leaf(fit)], ") ", leaves)
    print_labelled_table("", c("node) rule", rules), list(c("give", given)))
    writeLines("")
  }
  apart <- format_effects(table$difference, table$difference.low, table$difference.high, digits)
  labels <- c("", "the rule", paste("everyone:", arms))
  print_effects(table, labels, level, digits, "value", after = list(
    c("rule - this", "", apart$estimate[-1]),
    c(paste(as_percent(level), "interval"), "", apart$interval[-1])
  ))
  print_overall_cautions(overall_cautions(fit))
  say(
    "A value is the ", describe_measure(fit), " if everyone were so treated. The rule's was ",
    "estimated by learning it afresh on some rows and applying it to others.",
    if (max(x$shares) == 1 && abs(table$difference[1 + which.max(x$shares)]) > 1e-12) {
      " It gives everyone one arm, but did not always do so when learnt from fewer rows."
    }
  )
  invisible(x)
}
