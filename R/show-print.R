#' Print or summarise a tree
#'
#' `print()` says what was estimated, from which rows and with what adjustment, and shows the tree.
#' `summary()` shows each subgroup's rule and adjusted means, and the splits. For an honest fit it
#' also tests whether the subgroups' effects are equal, and compares each pair.
#'
#' @param x,object A fit from [cit()].
#' @param level Number: the confidence level.
#' @param digits Integer: the significant digits to show.
#' @param ... Not used.
#' @return `print()` returns the fit, invisibly. `summary()` returns a list of class
#'   `"summary.cit"`, with the data frames `subgroups` (as from [subgroups()]) and `splits`. For an
#'   honest fit with two or more estimated effects, it also has `equality`, a Wald test, and
#'   `pairwise`, the differences with Holm-adjusted p-values.
#' @examples
#' set.seed(1)
#' data <- cit_simulate(2000)$data
#' fit <- cit(Y ~ ., data, "A", nuisance = "crossfit", selection = "test", honest = 0.5)
#' fit
#' summary(fit)
#' @export
print.cit <- function(x, level = 0.95, digits = 3, ...) {
  fit <- check_fit(x, "x")
  nodes <- node_table(fit, level, node_rules(fit)$edge)
  shown <- format_effects(nodes$estimate, nodes$conf.low, nodes$conf.high, digits)
  print_heading(fit_title(fit), describe_fit(fit))
  if (nrow(nodes) == 1) {
    say(
      describe_no_split(fit), " The overall effect is ", shown$estimate, " (", as_percent(level),
      " interval ", shown$interval, ")."
    )
  } else {
    leaf <- is_leaf(fit)
    print_tree_table(
      indent = strrep("  ", node_depth(nodes$node)), label = paste0(nodes$node, ") ", nodes$rule),
      columns = list(
        c("n", with_commas(nodes$n)), c("effect", shown$estimate),
        c(paste(as_percent(level), "interval"), shown$interval), c("", ifelse(leaf, "*", ""))
      )
    )
    say("* marks the ", sum(leaf), " subgroups.")
  }
  say(describe_intervals(fit))
  invisible(x)
}

#' @param fit A `"cit"` object.
#' @noRd
fit_title <- function(fit) {
  paste0("Causal interaction tree (", estimators[[fit$settings$estimator]]$label, ")")
}

#' @param fit A `"cit"` object.
#' @noRd
describe_no_split <- function(fit) {
  control <- fit$settings$control
  if (fit$candidate != fit$selected) {
    "The tree is pruned to its root, with no subgroups."
  } else if (length(fit$parts$building) < max(control$minsplit, 2 * control$minbucket)) {
    "No subgroups were found: there are too few rows to split."
  } else {
    "No subgroups were found with different treatment effects."
  }
}

#' @param title String.
#' @param lines Named character vector.
#' @noRd
print_heading <- function(title, lines) {
  writeLines(c(title, ""))
  labels <- format(paste0(names(lines), ": "))
  for (i in seq_along(lines)) say(lines[[i]], label = labels[i])
  writeLines("")
}

#' Print indented labels beside right-aligned columns, wrapping labels that are too long
#'
#' @param indent,label Character vectors.
#' @param columns List of character vectors, each starting with its heading.
#' @noRd
print_tree_table <- function(indent, label, columns) {
  right <- do.call(paste, c(lapply(columns, format, justify = "right"), sep = "  "))
  room <- getOption("width") - nchar(right[1], "width") - 2
  wrapped <- Map(function(text, space) {
    width <- max(24, room - nchar(space))
    paste0(space, if (nchar(text, "width") <= width) text else strwrap(text, width, exdent = 4))
  }, c("node) rule", label), c("", indent))
  beside <- character(sum(lengths(wrapped)))
  beside[cumsum(lengths(wrapped))] <- right
  writeLines(trimws(paste(format(unlist(wrapped)), beside, sep = "  "), "right"))
}
