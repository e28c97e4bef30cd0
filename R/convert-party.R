# A fit as one of partykit's trees.

#' @rdname as_rpart
#' @exportS3Method partykit::as.party
as.party.cit <- function(obj, ..., contrast = NULL) {
  fit <- choose_contrast(check_fit(obj, "obj"), contrast)
  check_dots(..., .caller = "as.party")
  portable <- portable_tree(fit, parent.frame())
  nodes <- node_numbers(fit)
  split_number <- cumsum(!is_leaf(fit))
  counts <- nested_counts(fit)
  branch <- function(i) {
    info <- list(
      prediction = fit$frame$yval[i], n = c(n = counts[i]), caution = fit$frame$caution[i]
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
    terms = attr(portable$data, "terms"), names = as.character(nodes)
  )
  party$notes <- conversion_notes(fit)
  structure(party, class = c("cit_party", "simpleparty", class(party)))
}

#' @export
print.cit_party <- function(x, ...) {
  lines <- utils::capture.output(NextMethod())
  cautions <- unlist(partykit::nodeapply(x, partykit::nodeids(x), function(node) {
    partykit::info_node(node)$caution
  }))
  marked <- sub("^[| ]*\\[([0-9]+)\\] .*", "\\1", lines) %in% names(x)[!is.na(cautions)]
  writeLines(paste0(lines, ifelse(marked, " !", "")))
  if (!is.null(x$notes)) say(x$notes$analysis)
  print_cautions(as.integer(names(x)), cautions)
  invisible(x)
}

# `tp_args`: arguments of the function that draws a leaf.
#' @export
plot.cit_party <- function(x, digits = getOption("digits") - 4, tp_args = NULL, ...) {
  label <- function(info) {
    effect <- format(round(info$prediction, max(0, digits)), nsmall = max(0, digits))
    c(paste0(effect, if (!is.na(info$caution)) " !"), paste0("(n = ", info$n, ")"))
  }
  class(x) <- class(x)[-1]
  plot(x, digits = digits, tp_args = tp_args %||% list(FUN = label), ...)
}

# Left to itself, partykit would drop rows with missing values, and would not find its predictions
# under our node numbers.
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

# `split`: one of the `splits` of `portable_tree()`.
party_split <- function(split) {
  where_missing_goes <- as.double(c(split$missing_left, !split$missing_left))
  partykit::partysplit(
    split$column,
    breaks = split$cut, index = if (is.null(split$cut)) 2L - split$levels_left,
    right = is.null(split$cut), prob = where_missing_goes
  )
}
