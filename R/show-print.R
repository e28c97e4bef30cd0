#' Print or summarise a tree
#'
#' `print()` says what was estimated, from which rows and with what adjustment, and shows the tree
#' with the size of each arm. An effect that cannot be trusted is marked "!", with the reason below.
#' For a tested tree, it gives the p-value for any heterogeneity, whether or not subgroups were
#' found, and calls the finding borderline if a p-value lies near `alpha`.
#'
#' `summary()` shows each subgroup's rule and adjusted means, and the splits. For an honest fit it
#' also tests whether the subgroups' effects are equal, and compares each pair. Where a test found
#' no subgroups, it lists the splits that came closest.
#'
#' @section What may be hiding:
#' Where a test finds no subgroups, `print()` gives a range. Take every subgroup that one variable
#' defines, by a cut or a set of levels, and that has a fifth of the rows and `minarm` of each arm.
#' The range runs from the lowest limit of their plain intervals to the highest. It holds all their
#' true effects at once, with the stated confidence. It says nothing of smaller subgroups, or of
#' those that need two variables. [glance()][tidy.cit] has it whether or not the tree splits.
#'
#' @section Rules:
#' A cut has just the digits that it needs to divide the data as the tree does. The tree itself cuts
#' midway between values, so for whole numbers `age < 60` is 59.5 in `frame$cut`, and [predict()]
#' sends an age of 59.7 the way of 60.
#'
#' @section E-values:
#' For ratios outside a trial, `summary()` shows each subgroup's E-value: the least risk ratio, with
#' the treatment or the outcome, that an unmeasured confounder would need to explain the effect
#' away. `e.value.limit` is that of the confidence limit nearer to 1. See also [cit_sensitivity()].
#'
#' @param x,object A fit from [cit()].
#' @param level Number: the confidence level.
#' @param digits Integer: the significant digits to show.
#' @inheritParams subgroups
#' @param ... Not used.
#' @param labels `TRUE` to show variables by their haven or Hmisc labels; or your own, as in
#'   `c(bmi = "Body mass index")`.
#' @return `print()` returns the fit, invisibly. `summary()` returns a list of class
#'   `"summary.cit"`, with these data frames:
#' \describe{
#'   \item{`subgroups`}{As from [subgroups()]; for ratios, with `e.value` and `e.value.limit`.}
#'   \item{`splits`}{Each split, with its statistics; with several arms, also the `arm` and
#'     `versus` whose comparison it rests on.}
#'   \item{`candidates`}{For a tested tree: the best first split on each `variable`, strongest
#'     first. It has the `left` side, the `statistic`, and the `p.value`, adjusted for the whole
#'     search.}
#'   \item{`followed`}{With several rows per person: [cit_followed()] at the horizon.}
#'   \item{`equality`, `pairwise`}{For an honest or independently refitted tree with two or more
#'     estimated effects: a test that they are equal, and each pair's difference (for ratios, their
#'     ratio) with Holm-adjusted p-values.}
#' }
#' @examples
#' set.seed(1)
#' summary(cit(Y ~ ., cit_simulate(1000)$data, "A", selection = "evidence"))
#' @export
print.cit <- function(x, level = 0.95, digits = 3, ..., labels = FALSE, adjust = TRUE,
                      contrasts = c("reference", "pairwise"), simultaneous = FALSE, scale = NULL,
                      per = 1, nnt = FALSE) {
  fit <- with_adjust(with_labels(check_fit(x, "x"), labels), adjust)
  fit <- with_scale(fit, scale, per, nnt)
  warn_of_slips(...names(), "print", names(formals()))
  digits <- check_count(digits, "digits", 1, 15)
  table <- contrast_table(fit, level, contrasts, simultaneous)
  print_heading(fit_title(fit), describe_fit(fit))
  print_nodes <- if (is.null(table[["versus"]])) print_two_arms else print_several_arms
  print_nodes(fit, table, level, digits)
  notes <- c(
    describe_findings(fit, level, contrasts, digits),
    describe_borderline(fit), describe_intervals(fit), describe_rescaling(fit),
    describe_family(fit, contrasts, simultaneous)
  )
  if (length(notes) > 0) say(paste(notes, collapse = " "))
  shown <- table[table$node %in% c(1, node_numbers(fit)[is_leaf(fit)]), ]
  print_nnt(
    shown, term_names(fit, shown, ifelse(shown$node == 1, "overall", paste("node", shown$node)))
  )
  invisible(x)
}

print_two_arms <- function(fit, table, level, digits) {
  if (nrow(table) == 1) {
    shown <- effect_texts(table, digits)
    say(
      describe_no_split(fit), " The overall ", treatment_of(fit$study)$noun, " ",
      if (is.na(table$estimate)) "cannot be estimated" else paste("is", shown$estimate), " (",
      if (!is.na(table$conf.low)) paste(as_percent(level), "interval "), shown$interval, ")."
    )
    if (nzchar(shown$mark)) say(table$caution, label = "! ")
  } else {
    leaf <- is_leaf(fit)
    print_effects(
      table, c("node) rule", paste0(table$node, ") ", node_rules(fit)$edge)), level, digits,
      effect_heading(fit), size_columns(table, fit), list(c("", ifelse(leaf, "*", ""))),
      depth = node_depth(table$node)
    )
    say("* marks the ", sum(leaf), " subgroups.")
    first <- order(table$node != 1 & !leaf)
    print_cautions(table$node[first], table$caution[first], most = 8)
  }
}

fit_title <- function(fit) {
  paste0("Causal interaction tree (", treatment_of(fit$study)$method_name(fit), ")")
}

describe_no_split <- function(fit) {
  control <- fit$settings$control
  if (!is.null(fit[["words"]])) {
    fit$words$no_split
  } else if (fit$candidate != fit$selected) {
    "The tree is pruned to its root, with no subgroups."
  } else if (!is.null(fit[["refit"]])) {
    "The tree has no subgroups."
  } else if (length(fit$parts$building) < max(control$minsplit, 2 * control$minbucket)) {
    "No subgroups were found: there are too few rows to split."
  } else if (!is.null(describe_rare_arm(fit))) {
    describe_rare_arm(fit)
  } else if (identical(is.na(fit[["heterogeneity"]]$p.value), TRUE)) {
    "No subgroups were found: no split could be tried, so there is no test of heterogeneity."
  } else {
    paste0("No subgroups were found with different treatment effects.", describe_few_clusters(fit))
  }
}

# A split's statistic cannot much exceed the number of clusters, whatever the effects are. Returns a
# sentence after a space, or NULL.
describe_few_clusters <- function(fit) {
  count <- sampling_of(fit$study)$clusters(fit$study, fit$parts$building)
  if (is_tested(fit$settings) && count < 20) {
    paste0(
      " But the search had only ", count, " clusters, and with so few its test can miss even a ",
      "large difference."
    )
  }
}
