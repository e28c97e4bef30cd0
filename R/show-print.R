#' Print or summarise a tree
#'
#' `print()` says what was estimated, from which rows and with what adjustment, and shows the tree
#' with the size of each arm. An effect that cannot be trusted is marked "!", with the reason below.
#' With `selection = "test"`, it gives the p-value for any heterogeneity, whether or not subgroups
#' were found, and calls the finding borderline if a p-value lies near `alpha`.
#'
#' With several arms, it says which comparison each split rests on. Every arm then has a line,
#' overall and in each subgroup, with its adjusted mean and its effect against the reference.
#'
#' `summary()` shows each subgroup's rule and adjusted means, and the splits. For an honest fit it
#' also tests whether the subgroups' effects are equal, and compares each pair. Where a test found
#' no subgroups, it lists the splits that came closest.
#'
#' @section Rules:
#' A cut has just the digits that it needs to divide the data as the tree does. A column of whole
#' numbers has whole cuts, and one that is 0 or 1 reads `diabetes = 1`. The tree itself cuts midway
#' between values, so `age < 60` is 59.5 in `frame$cut`, and [predict()] sends an age of 59.7 the
#' way of 60.
#'
#' @section E-values:
#' For ratios, `summary()` gives each subgroup's E-value, `RR + sqrt(RR * (RR - 1))`, where
#' `RR` is the ratio or its inverse, whichever is above 1. An unmeasured confounder could explain
#' the effect away only if its risk ratio with the treatment or with the outcome were at least this
#' large. `e.value.limit` is the same for the confidence limit nearer to 1, and is 1 if the interval
#' includes 1.
#'
#' @param x,object A fit from [cit()].
#' @param level Number: the confidence level.
#' @param digits Integer: the significant digits to show.
#' @param ... Not used.
#' @param labels `TRUE` to show variables by the labels that haven or Hmisc gave them, in place of
#'   their names. Or a named character vector, such as `c(bmi = "Body mass index")`, which adds to
#'   those labels or replaces them.
#' @param adjust Logical: whether the intervals allow for the search, as they can with
#'   `selection = "test"` and no `honest`. `FALSE` gives the plain ones, which are exploratory.
#' @param contrasts String, for several arms: each arm against the `"reference"`, or `"pairwise"`
#'   for every pair.
#' @param simultaneous Logical: whether the intervals hold for all the subgroups and contrasts at
#'   once.
#' @return `print()` returns the fit, invisibly. `summary()` returns a list of class
#'   `"summary.cit"`, with these data frames:
#' \describe{
#'   \item{`subgroups`}{As from [subgroups()]; for ratios, with `e.value` and `e.value.limit`.}
#'   \item{`splits`}{Each split, with its statistics; with several arms, also the `arm` and
#'     `versus` whose comparison it rests on.}
#'   \item{`candidates`}{With `selection = "test"`: the best first split on each `variable`,
#'     strongest first. It has the `left` side, the `statistic`, and the `p.value`, adjusted for the
#'     whole search.}
#'   \item{`followed`}{With several rows per person: [cit_followed()] at the horizon.}
#'   \item{`equality`, `pairwise`}{For an honest or independently refitted tree with two or more
#'     estimated effects: a test that they are equal, and each pair's difference (for ratios, their
#'     ratio) with Holm-adjusted p-values.}
#' }
#' @examples
#' set.seed(1)
#' data <- cit_simulate(2000)$data
#' fit <- cit(Y ~ ., data, "A", nuisance = "crossfit", selection = "test")
#' fit
#' summary(fit)
#' @export
print.cit <- function(x, level = 0.95, digits = 3, ..., labels = FALSE, adjust = TRUE,
                      contrasts = c("reference", "pairwise"), simultaneous = FALSE) {
  fit <- with_adjust(with_labels(check_fit(x, "x"), labels), adjust)
  warn_of_slips(...names(), "print", names(formals()))
  digits <- check_count(digits, "digits", 1, 15)
  table <- contrast_table(fit, level, contrasts, simultaneous)
  print_heading(fit_title(fit), describe_fit(fit))
  print_effects <- if (has_several_arms(fit$study)) print_several_arms else print_two_arms
  print_effects(fit, table, level, digits)
  notes <- c(
    describe_borderline(fit), describe_intervals(fit), describe_family(fit, contrasts, simultaneous)
  )
  if (length(notes) > 0) say(paste(notes, collapse = " "))
  invisible(x)
}

print_two_arms <- function(fit, table, level, digits) {
  if (nrow(table) == 1) {
    shown <- effect_texts(table, digits)
    say(
      describe_no_split(fit), " The overall effect ",
      if (is.na(table$estimate)) "cannot be estimated" else paste("is", shown$estimate), " (",
      if (!is.na(table$conf.low)) paste(as_percent(level), "interval "), shown$interval, ")."
    )
    if (nzchar(shown$mark)) say(table$caution, label = "! ")
  } else {
    leaf <- is_leaf(fit)
    print_labelled_table(
      c("", strrep("  ", node_depth(table$node))),
      c("node) rule", paste0(table$node, ") ", node_rules(fit)$edge)),
      c(effect_columns(table, level, digits, fit), list(c("", ifelse(leaf, "*", ""))))
    )
    say("* marks the ", sum(leaf), " subgroups.")
    first <- order(table$node != 1 & !leaf)
    print_cautions(table$node[first], table$caution[first], most = 8)
  }
}

# The printed columns of a table of effects, each starting with its heading.
effect_columns <- function(table, level, digits, fit) {
  text <- effect_texts(table, digits)
  sizes <- lapply(c("treated", "control"), function(arm) c(arm, text[[arm]]))
  c(sizes, estimate_columns(text, level, fit))
}

estimate_columns <- function(text, level, fit) {
  Filter(length, list(
    c(if (is_ratio(fit)) "ratio" else "effect", text$estimate),
    c(paste(as_percent(level), "interval"), text$interval),
    if (any(nzchar(text$mark))) c("", text$mark)
  ))
}

fit_title <- function(fit) {
  paste0("Causal interaction tree (", estimators[[fit$settings$estimator]]$label, ")")
}

describe_no_split <- function(fit) {
  control <- fit$settings$control
  if (fit$candidate != fit$selected) {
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
  kinds <- Filter(length, fit$study[c("cluster", "second_cluster")])
  count <- min(Inf, vapply(kinds, function(codes) length(unique(codes[fit$parts$building])), 0L))
  if (fit$settings$selection == "test" && count < 20) {
    paste0(
      " But the search had only ", count, " clusters, and with so few its test can miss even a ",
      "large difference."
    )
  }
}

print_heading <- function(title, lines) {
  writeLines(c(title, ""))
  labels <- format(paste0(names(lines), ": "))
  for (i in seq_along(lines)) say(lines[[i]], label = labels[i])
  writeLines("")
}

# Print indented labels beside right-aligned columns, or above them if they are too long.
print_labelled_table <- function(indent, label, columns) {
  right <- do.call(paste, c(lapply(columns, format, justify = "right"), sep = "  "))
  room <- max(12, getOption("width") - nchar(right[1], "width") - 2)
  wrapped <- Map(function(text, space, figures) {
    width <- max(24, getOption("width") - nchar(space))
    if (nchar(text, "width") > width) text <- strwrap(text, width, exdent = 4)
    lines <- paste0(space, text)
    c(lines, if (figures && nchar(lines[length(lines)], "width") > room) "")
  }, label, indent, grepl("[^ ]", right))
  left <- unlist(wrapped)
  short <- nchar(left, "width") <= room
  left[short] <- format(left[short], width = if (all(short)) 0 else room)
  beside <- replace(character(length(left)), cumsum(lengths(wrapped)), right)
  writeLines(trimws(paste(left, beside, sep = "  "), "right"))
}
