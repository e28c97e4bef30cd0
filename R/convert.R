#' Convert a tree for rpart's or partykit's tools
#'
#' The converted trees show and predict treatment effects, not mean outcomes. They send every row
#' where [predict.cit()] does, missing values included, except that a level which the fit never saw
#' is an error. A date appears in them as days since 1970, and a time as seconds.
#'
#' An effect that has a caution is marked "!" in print and in the plots. In an honest fit, every
#' node's count is of the held-out rows.
#'
#' `as_rpart()` suits `rpart.plot::rpart.plot()`, [rpart::printcp()], and rpart's `plot()`, `text()`
#' and `predict()`. rpart's "deviance" and "error" hold the sum of the split statistics below a
#' node.
#'
#' `as.party()` is a method for partykit's generic, so call it with partykit attached or as
#' `partykit::as.party()`. It prints and plots the fit's node numbers, which are its `names()`.
#' partykit's own ids count the nodes from 1.
#'
#' @param fit,obj A fit from [cit()].
#' @param contrast String. These trees hold one effect for each node, so with several arms name
#'   the one to show, such as `"B - A"`, or for a ratio `"B / A"`.
#' @param ... Not used.
#' @return An object of class `"rpart"`, or of class `"simpleparty"`. Either holds every row's
#'   values of the split variables, so share it only as you would those.
#' @examplesIf requireNamespace("rpart.plot") && requireNamespace("partykit")
#' set.seed(1)
#' fit <- cit(Y ~ ., cit_simulate(1000)$data, "A", selection = "evidence")
#' rpart.plot::rpart.plot(as_rpart(fit))
#' plot(partykit::as.party(fit))
#' @export
as_rpart <- function(fit, contrast = NULL) {
  fit <- choose_contrast(check_fit(fit), contrast)
  need_package("rpart", "as_rpart()")
  portable <- portable_tree(fit, parent.frame())
  data <- portable$data
  split <- !is_leaf(fit)
  notes <- conversion_notes(fit)
  if (length(notes$cautions) > 0) message(paste("!", notes$cautions, collapse = "\n"))
  cautioned <- fit$frame$yval[!is.na(fit$frame$caution)]
  frame <- rpart_frame(fit, names(data)[vapply(portable$splits, `[[`, 0L, "column")])
  structure(
    c(rpart_splits(portable, frame$n[split], fit$frame$statistic[split]), list(
      frame = frame, where = fit$where, call = fit$call, terms = attr(data, "terms"),
      # rpart.plot wants two columns even of a tree with no split.
      model = if (any(split)) data else cbind(data, node = 1L),
      cptable = fit$cptable[seq_len(fit$candidate), , drop = FALSE], method = "anova",
      control = rpart::rpart.control(usesurrogate = 2), functions = rpart_functions(cautioned),
      numresp = 1L, variable.importance = fit$variable.importance,
      ordered = vapply(data[-1], is.ordered, NA), notes = notes
    )),
    xlevels = lapply(Filter(is.factor, data), levels), class = c("cit_rpart", "rpart")
  )
}

# What a converted tree should print under its nodes.
conversion_notes <- function(fit) {
  shown <- comparison_names(treatment_of(fit$study)$contrast_columns(fit$study, fit$contrast))
  list(
    analysis = paste0(describe_analysis(fit), sprintf(" The effects shown are %s.", shown)),
    cautions = grouped_cautions(node_numbers(fit), fit$frame$caution)
  )
}

#' @export
print.cit_rpart <- function(x, ...) {
  NextMethod()
  if (!is.null(x$notes)) say(x$notes$analysis)
  print_cautions(as.integer(rownames(x$frame)), x$frame$caution)
  invisible(x)
}

# Attaching this package masks rpart's `prune()` with that of generics, which lacks this method.
#' @method prune rpart
#' @export
prune.rpart <- function(tree, ...) {
  need_package("rpart", "prune()")
  rpart::prune.rpart(tree, ...)
}

# Each node's total over the leaves under it, and over the splits too where those have values.
branch_totals <- function(values, nodes) {
  parents <- match(nodes %/% 2L, nodes)
  for (i in rev(seq_along(nodes)[-1])) values[parents[i]] <- values[parents[i]] + values[i]
  values
}

# Counts of rows that add up, though an honest fit's overall effect has more rows than its leaves.
nested_counts <- function(fit) branch_totals(fit$frame$n * is_leaf(fit), node_numbers(fit))

# rpart's table of nodes.
rpart_frame <- function(fit, split_on) {
  tree <- selected_tree(fit)
  split <- !is_leaf(fit)
  counts <- nested_counts(fit)
  data.frame(
    var = replace(fit$frame$var, split, split_on), n = counts, wt = as.double(counts),
    dev = branch_totals(replace(tree$statistic, !split, 0), tree$node), yval = fit$frame$yval,
    complexity = unname(fit$cptable[ifelse(split, tree$candidate - 1L, fit$candidate), "CP"]),
    ncompete = 0L, nsurrogate = as.integer(split), caution = fit$frame$caution,
    row.names = tree$node
  )
}

# rpart's `splits` and `csplit`. rpart sends missing values by surrogate splits, so each split gets
# one that always applies.
rpart_splits <- function(portable, counts, statistics) {
  steps <- unlist(recursive = FALSE, lapply(portable$splits, function(split) {
    list(
      split, list(column = split$indicator, levels_left = xor(c(TRUE, FALSE), split$missing_left))
    )
  }))
  if (length(steps) == 0) {
    return(list())
  }
  sides <- lapply(steps, `[[`, "levels_left")
  by_level <- lengths(sides) > 0
  cuts <- vapply(steps, function(step) c(step$cut, NA_real_)[1], 0)
  splits <- cbind(
    count = rep(counts, each = 2), ncat = ifelse(by_level, lengths(sides), -1),
    improve = c(rbind(statistics, 1)), index = ifelse(by_level, cumsum(by_level), cuts),
    adj = 0
  )
  rownames(splits) <- names(portable$data)[vapply(steps, `[[`, 0L, "column")]
  direction <- c(left = 1L, absent = 2L, right = 3L)
  csplit <- matrix(direction[["absent"]], sum(by_level), max(lengths(sides)))
  for (i in seq_len(nrow(csplit))) {
    left <- sides[by_level][[i]]
    csplit[i, seq_along(left)] <- ifelse(left, direction[["left"]], direction[["right"]])
  }
  list(splits = splits, csplit = csplit)
}

# How rpart is to show a node. It tells these functions the effect, but not the node's number.
rpart_functions <- function(cautioned) {
  force(cautioned)
  mark <- function(yval) ifelse(yval %in% cautioned, " !", "")
  list(
    summary = function(yval, dev, wt, ylevel, digits) {
      paste0("  effect=", signif(yval, digits), mark(yval))
    },
    print = function(yval, ylevel, digits, ...) paste0(format(signif(yval, digits)), mark(yval)),
    text = function(yval, dev, wt, ylevel, digits, n, use.n) {
      paste0(signif(yval, digits), mark(yval), if (use.n) paste0("\nn=", n))
    }
  )
}

# rpart.plot ignores those functions, and calls format() on each element of `frame$yval`. It first
# stores `varinfo` in its own copy of the tree, so that copy alone gets effects that format with
# their marks. The user's tree keeps plain numbers.

#' @export
`$<-.cit_rpart` <- function(x, name, value) { # nolint: object_name_linter.
  x[[name]] <- value
  marked <- !is.na(x$frame$caution)
  if (name == "varinfo" && any(marked)) {
    x[["frame"]]$yval <- structure(x$frame$yval, marked = marked, class = "cit_marked")
  }
  x
}

#' @export
as.list.cit_marked <- function(x, ...) {
  marked <- attr(x, "marked") %||% FALSE
  Map(structure, as.double(x), marked = marked, class = "cit_marked")
}

#' @export
format.cit_marked <- function(x, ...) {
  paste0(format(as.double(x), ...), ifelse(attr(x, "marked") %||% FALSE, "!", ""))
}
