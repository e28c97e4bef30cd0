# Cuts as text, with enough digits to pick the same rows as the tree.

#' Each numeric split's cut as text
#'
#' @param tree List: a tree.
#' @param covariates List of the covariates that it splits on.
#' @noRd
cut_texts <- function(tree, covariates) {
  texts <- rep(NA_character_, length(tree$cut))
  for (j in unique(tree$variable[is.finite(tree$cut)])) {
    if (is_categorical(covariates[[j]])) next
    at <- which(tree$variable == j & is.finite(tree$cut))
    texts[at] <- texts_of_cuts(tree$cut[at], covariates[[j]])
  }
  texts
}

#' Cuts of one covariate as text
#'
#' @param cuts Numeric vector.
#' @param covariate List: the covariate.
#' @param exact Logical: whether the text must divide every row as the cut does, or nearly all.
#' @noRd
texts_of_cuts <- function(cuts, covariate, exact = TRUE) {
  values <- sort(covariate$values)
  below <- findInterval(cuts, values, left.open = TRUE)
  slack <- if (exact) 0 else length(values) %/% 200
  mapply(
    cut_text, cuts, values[pmax(below - slack, 1)], values[pmin(below + 1 + slack, length(values))],
    MoreArgs = list(covariate = covariate)
  )
}

#' The shortest text for a cut that divides the data as the cut does
#'
#' @param cut Number.
#' @param below,above Numbers: the data's nearest values on each side.
#' @param covariate List: the covariate.
#' @noRd
cut_text <- function(cut, below, above, covariate) {
  divides <- function(value) value > below & value <= above
  if (covariate$kind == "date") {
    return(format(.Date(ceiling(cut))))
  }
  if (covariate$kind == "datetime") {
    whole <- divides(ceiling(cut))
    time <- .POSIXct(if (whole) ceiling(cut) else cut, covariate$zone)
    return(format(time, if (whole) "%Y-%m-%d %H:%M:%S %Z" else "%Y-%m-%d %H:%M:%OS6 %Z"))
  }
  whole_digits <- if (abs(cut) < 1e15) nchar(sprintf("%.0f", abs(cut))) else 0
  texts <- sprintf("%.*g", max(3L, whole_digits):17L, cut)
  text <- texts[match(TRUE, divides(as.numeric(texts)), nomatch = length(texts))]
  paste(c(text, covariate$units), collapse = " ")
}
