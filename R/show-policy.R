#' What a treatment rule gives, and gains
#'
#' `print()` gives the rule and its value. `summary()` adds what each arm is given for, and returns
#' the tables. `plot()` draws the rule's value minus that of each simpler choice. `glance()` gives
#' the `value` in one row.
#'
#' @param x,object A policy from [cit_policy()].
#' @param level,conf.level Number: the confidence level.
#' @param conf.int Logical: whether to include the confidence limits.
#' @inheritParams print.cit
#' @param main,xlab,xlim,col,note As in [plot.cit()].
#' @return `tidy()` gives a row for the rule, one for giving everyone each `arm`, and one for
#'   spending any budget at random. `estimate` is the value, with its `std.error` and limits. For an
#'   arm, `share` is the part of the population to whom the rule gives it. `difference` is the
#'   rule's value minus the row's, with `difference.se`, `difference.low` and `difference.high`.
#'   The rule has a `caution` unless it is significantly better than each affordable choice, after
#'   `minimum` is taken off. With a budget, `cost` is the mean spent for each person.
#'
#'   `summary()` returns a list with that table as `values`; the `arms`, with the mean predicted
#'   `benefit` to those who get each; and a tree's `subgroups`, with what to `give`.
#' @export
summary.cit_policy <- function(object, level = 0.95, ..., labels = FALSE) {
  check_dots(..., .caller = "summary")
  fit <- with_labels(policy_fit(object), labels)
  is_tree <- inherits(object$source, "cit")
  arms <- data.frame(arm = fit$study$treatment$levels, share = object$shares)
  benefits <- object[["benefits"]] %||% NA_real_
  arms$benefit <- replace(benefits, is.nan(benefits), NA)
  arms$spent <- object[["spent"]]
  structure(class = "summary.cit_policy", list(
    values = policy_table(object, fit, check_level(level)), arms = arms,
    subgroups = if (is_tree && nrow(fit$frame) > 1) policy_leaves(object, fit), level = level,
    title = paste("Treatment rule from", if (is_tree) "a tree" else "an ensemble"),
    heading = describe_policy(object, fit), measure = describe_measure(fit),
    budget = object[["budget"]], arm_labels = describe_arms(fit), cautions = overall_cautions(fit)
  ))
}

#' @rdname summary.cit_policy
#' @method tidy cit_policy
#' @export
tidy.cit_policy <- function(x, conf.int = TRUE, conf.level = 0.95, ...) {
  warn_of_slips(...names(), "tidy", c("conf.int", "conf.level"))
  with_limits_if(policy_table(x, policy_fit(x), check_level(conf.level, "conf.level")), conf.int)
}

#' @rdname summary.cit_policy
#' @method glance cit_policy
#' @export
glance.cit_policy <- function(x, conf.level = 0.95, ...) {
  warn_of_slips(...names(), "glance", "conf.level")
  rule <- tidy.cit_policy(x, conf.level = conf.level)[1, ]
  data.frame(better = x$better, named_estimate(rule, "value"), caution = rule$caution)
}

policy_table <- function(policy, fit, level) {
  values <- policy$values
  has_budget <- !is.null(policy[["budget"]])
  own <- list(yval = values$estimate, se = values$std.error, df = values$df)
  apart <- list(yval = values$difference, se = values$difference.se, df = pmin(own$df, own$df[1]))
  by_arm <- function(x) c(NA, x, if (has_budget) NA)
  table <- data.frame(
    term = c("the rule", paste("everyone:", describe_arms(fit)), if (has_budget) "at random"),
    arm = by_arm(fit$study$treatment$levels), share = by_arm(policy$shares),
    values[c("estimate", "std.error")],
    interval_limits(own, level, bounds = mean_bounds(working_study(fit))),
    values[c("difference", "difference.se")],
    stats::setNames(interval_limits(apart, level), c("difference.low", "difference.high")),
    caution = NA_character_
  )
  if (has_budget) table$cost <- c(sum(policy$spent), policy$arm_costs %*% rival_shares(policy))
  table$caution[1] <- policy_caution(policy, fit, table[-1, ])
  table
}

# Name the affordable choices that the rule is not shown to beat. `rivals`: their rows of its table.
policy_caution <- function(policy, fit, rivals) {
  shares <- rival_shares(policy)
  reference <- reference_arm(fit$study) + 1L
  least <- if (policy$better == "higher") rivals$difference.low else -rivals$difference.high
  is_beaten <- least > policy$minimum * (shares[reference, ] - policy$shares[reference])
  is_same <- max(policy$shares) > 1 - 1e-12 & shares[which.max(policy$shares), ] > 1 - 1e-12
  is_open <- !is_same & (rivals[["cost"]] %||% 0) <= (policy[["budget"]] %||% Inf) * (1 + 1e-9)
  unbeaten <- which(is_open & !is_beaten %in% TRUE)
  if (length(unbeaten) == 0) {
    return(NA_character_)
  }
  choices <- c(paste("giving everyone", describe_arms(fit)), "spending the budget at random")
  paste0(
    "The rule ", if (length(unbeaten) == sum(is_open)) "rests on no significant difference: it ",
    "is not significantly better than ", paste(choices[unbeaten], collapse = " or "),
    if (policy$minimum > 0) ", once `minimum` is taken off", "."
  )
}

describe_policy <- function(policy, fit) {
  arms <- describe_arms(fit)
  c(
    Aim = paste0(
      policy$better, " ", describe_measure(fit), ", in ", describe_population(fit),
      if (policy$minimum > 0) {
        paste0(
          "; ", arms[reference_arm(fit$study) + 1L], " unless another arm is better by at least ",
          format(policy$minimum)
        )
      }
    ),
    policy$heading[!names(policy$heading) %in% c("Effect", "Estimand")],
    Budget = if (!is.null(policy[["budget"]])) describe_budget(policy, fit),
    Gives = listing(paste(arms, "to", whole_percent(policy$shares)), Inf)
  )
}

describe_budget <- function(policy, fit) {
  amount <- function(x) format(signif(x, 3), big.mark = ",", decimal.mark = ".")
  price <- policy$rationing$new$prices[2]
  is_share <- identical(policy$cost, costs_by_arm(1, fit$study, 0)) && policy$budget <= 1
  paste0(
    if (is_share) {
      paste("treatment for", as_percent(policy$budget))
    } else {
      paste(amount(policy$budget), "for each person")
    },
    if (price == 0) {
      ", which is more than the rule needs"
    } else if (policy$budget > 0) {
      paste0(
        "; it runs out at a predicted benefit of ", amount(price),
        if (!is_share) " for each unit of cost", if (policy$minimum > 0) " beyond the minimum"
      )
    }
  )
}

# What each of a tree's subgroups is given.
policy_leaves <- function(policy, fit) {
  leaves <- is_leaf(fit)
  effects <- node_arm_effects(fit)[leaves, , drop = FALSE]
  arms <- describe_arms(fit)
  give <- if (is.null(policy[["cost"]]) || is.numeric(policy$cost)) {
    costs <- policy_costs(policy, fit, nrow(effects))
    rationing <- policy[["rationing"]]$new %||% no_rationing
    apply(arm_chances(effects, costs, rationing, policy, fit), 1, function(chances) {
      given <- which(chances > 1e-9)
      lots <- paste(arms[given], "to", whole_percent(chances[given]), collapse = ", ")
      if (length(given) == 1) arms[given] else lots
    })
  } else {
    "by each row's cost"
  }
  data.frame(node = node_numbers(fit)[leaves], rule = node_rules(fit)$rule[leaves], give = give)
}

#' @rdname summary.cit_policy
#' @export
print.cit_policy <- function(x, level = 0.95, digits = 3, ..., labels = FALSE) {
  warn_of_slips(...names(), "print", names(formals()))
  print_policy(summary.cit_policy(x, level, labels = labels), check_count(digits, "digits", 1, 15))
  invisible(x)
}

#' @rdname summary.cit_policy
#' @export
print.summary.cit_policy <- function(x, digits = 3, ...) {
  print_policy(x, check_count(digits, "digits", 1, 15))
  figures <- function(heading, values) {
    known <- !is.na(values)
    text <- replace(character(length(values)), known, format(values[known], digits = digits))
    if (any(known)) list(c(heading, text))
  }
  writeLines("")
  print_labelled_table("", c("those given", x$arm_labels), c(
    list(c("share", whole_percent(x$arms$share))), figures("predicted benefit", x$arms$benefit),
    figures("of the budget", x$arms[["spent"]])
  ))
  invisible(x)
}

print_policy <- function(summary, digits) {
  table <- summary$values
  level <- summary$level
  print_heading(summary$title, summary$heading)
  leaves <- summary$subgroups
  if (!is.null(leaves)) {
    rules <- paste0(leaves$node, ") ", leaves$rule)
    print_labelled_table("", c("node) rule", rules), list(c("give", leaves$give)))
    writeLines("")
  }
  apart <- format_effects(table$difference, table$difference.low, table$difference.high, digits)
  print_effects(table, c("", choice_labels(table, summary)), level, digits, "value", after = list(
    c("rule - this", "", apart$estimate[-1]),
    c(paste(as_percent(level), "interval"), "", apart$interval[-1])
  ))
  print_overall_cautions(c(stats::na.omit(table$caution), summary$cautions))
  shares <- summary$arms$share
  say(
    "A value is the ", summary$measure, " if everyone were so treated. The rule's was ",
    "estimated by learning it afresh on some rows and applying it to others.",
    if (max(shares) > 1 - 1e-12 && abs(table$difference[1 + which.max(shares)]) > 1e-12) {
      " It gives everyone one arm, but did not always do so when learnt from fewer rows."
    }
  )
}

choice_labels <- function(table, summary) {
  labels <- replace(table$term, table$term == "at random", "the budget, at random")
  is_dear <- summary[["budget"]] * (1 + 1e-9) < table[["cost"]]
  labels[is_dear] <- paste(labels[is_dear], "(over budget)")
  labels
}
