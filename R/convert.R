#' Convert a tree for rpart's or partykit's tools
#'
#' The converted trees show and predict treatment effects, not mean outcomes. They send every row
#' where [predict.cit()] does, missing values included, except that a level which the fit never saw
#' is an error. A date appears in them as days since 1970, and a time as seconds.
#'
#' Their `print()` methods say what was estimated, and give any cautions. rpart's `text()` and
#' partykit's plot mark an effect that has one with "!". rpart.plot cannot, so `as_rpart()` gives a
#' message, and keeps the cautions in its `frame`.
#'
#' `as_rpart()` suits `rpart.plot::rpart.plot()`, [rpart::printcp()], and rpart's `plot()`, `text()`
#' and `predict()`. rpart's "deviance" and "error" hold the sum of the split statistics below a
#' node.
#'
#' `as.party()` is a method for partykit's generic, so call it with partykit attached or as
#' `partykit::as.party()`. It prints and plots the fit's node numbers, which are its `names()`,
#' with "!" after any that has a caution. partykit's own ids count the nodes from 1.
#'
#' @param fit,obj A fit from [cit()].
#' @param ... Not used.
#' @return An object of class `"rpart"`, or of class `"simpleparty"`.
#' @examplesIf requireNamespace("rpart.plot") && requireNamespace("partykit")
#' set.seed(1)
#' fit <- cit(Y ~ ., cit_simulate(1000)$data, "A", nuisance = "crossfit", selection = "test")
#' rpart.plot::rpart.plot(as_rpart(fit))
#' plot(partykit::as.party(fit))
#' @export
as_rpart <- function(fit) {
  fit <- check_fit(fit)
  need_package("rpart", "as_rpart()")
  portable <- portable_tree(fit, parent.frame())
  data <- portable$data
  split <- !is_leaf(fit)
  notes <- conversion_notes(fit)
  if (length(notes$cautions) > 0) message(paste("!", notes$cautions, collapse = "\n"))
  cautioned <- fit$frame$yval[!is.na(fit$frame$caution)]
  structure(
    c(rpart_splits(portable, fit$frame[split, ]), list(
      frame = rpart_frame(fit, names(data)[vapply(portable$splits, `[[`, 0L, "column")]),
      where = fit$where, call = fit$call, terms = attr(data, "terms"),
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

#' What a converted tree should print under its nodes
#'
#' @param fit A `"cit"` object.
#' @noRd
conversion_notes <- function(fit) {
  list(
    analysis = describe_analysis(fit),
    cautions = grouped_cautions(node_numbers(fit), fit$frame$caution)
  )
}

#' @param x A converted tree.
#' @param ... Arguments of the other package's method.
#' @noRd
#' @export
print.cit_rpart <- function(x, ...) {
  NextMethod()
  if (!is.null(x$notes)) say(x$notes$analysis)
  for (caution in x$notes$cautions) say(caution, label = "! ")
  invisible(x)
}

#' @noRd
#' @export
print.cit_party <- print.cit_rpart

#' rpart's table of nodes
#'
#' @param fit A `"cit"` object.
#' @param split_on Character vector: each split's column.
#' @noRd
rpart_frame <- function(fit, split_on) {
  tree <- selected_tree(fit)
  split <- !is_leaf(fit)
  below <- replace(tree$statistic, !split, 0)
  parents <- match(tree$node %/% 2L, tree$node)
  for (i in rev(seq_along(below)[-1])) below[parents[i]] <- below[parents[i]] + below[i]
  data.frame(
    var = replace(fit$frame$var, split, split_on), n = fit$frame$n, wt = as.double(fit$frame$n),
    dev = below, yval = fit$frame$yval,
    complexity = unname(fit$cptable[ifelse(split, tree$candidate - 1L, fit$candidate), "CP"]),
    ncompete = 0L, nsurrogate = as.integer(split), caution = fit$frame$caution,
    row.names = tree$node
  )
}

#' rpart's `splits` and `csplit`
#'
#' rpart sends missing values by surrogate splits, so each split gets one that always applies.
#'
#' @param portable List from `portable_tree()`.
#' @param frame Data frame: the fit's frame at its splits.
#' @noRd
rpart_splits <- function(portable, frame) {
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
    count = rep(frame$n, each = 2), ncat = ifelse(by_level, lengths(sides), -1),
    improve = c(rbind(frame$statistic, 1)), index = ifelse(by_level, cumsum(by_level), cuts),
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

#' How rpart is to show a node. It tells these functions the effect, but not the node's number.
#'
#' @param cautioned Numeric vector: the effects that have a caution.
#' @noRd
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

#' @rdname as_rpart
#' @exportS3Method partykit::as.party
as.party.cit <- function(obj, ...) {
  fit <- check_fit(obj, "obj")
  check_dots(..., .caller = "as.party")
  portable <- portable_tree(fit, parent.frame())
  nodes <- node_numbers(fit)
  split_number <- cumsum(!is_leaf(fit))
  branch <- function(i) {
    info <- list(
      prediction = fit$frame$yval[i], n = c(n = fit$frame$n[i]), caution = fit$frame$caution[i]
    )
    if (is_leaf(fit)[i]) {
      return(partykit::partynode(i, info = info))
    }
    kids <- lapply(match(2L * nodes[i] + 0:1, nodes), branch)
    partykit::partynode(i, party_split(portable$splits[[split_number[i]]]), kids, info = info)
  }
  party <- partykit::party(
    branch(1L), portable$data,
    fitted = data.frame("(fitted)" = fit$where, check.names = FALSE),
    terms = attr(portable$data, "terms"),
    names = paste0(nodes, ifelse(is.na(fit$frame$caution), "", "!"))
  )
  party$notes <- conversion_notes(fit)
  structure(party, class = c("cit_party", "simpleparty", class(party)))
}

#' Left to itself, partykit would drop rows with missing values, and would not find its predictions
#' under our node numbers.
#'
#' @param object A converted tree.
#' @param newdata Data frame, or NULL.
#' @param ... Arguments of partykit's method.
#' @noRd
#' @export
predict.cit_party <- function(object, newdata = NULL, ...) {
  object$names <- NULL
  class(object) <- class(object)[-1]
  if (!is.null(newdata)) {
    terms <- stats::delete.response(object$terms)
    newdata <- stats::model.frame(terms, newdata, na.action = stats::na.pass)
  }
  stats::predict(object, newdata, ...)
}

#' @param split List: one of the `splits` of `portable_tree()`.
#' @noRd
party_split <- function(split) {
  where_missing_goes <- as.double(c(split$missing_left, !split$missing_left))
  partykit::partysplit(
    split$column,
    breaks = split$cut, index = if (is.null(split$cut)) 2L - split$levels_left,
    right = is.null(split$cut), prob = where_missing_goes
  )
}
