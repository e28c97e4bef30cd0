# The levels of the treatment, and of an outcome with two values.

# Levels that sort last, and so would be taken for the treated arm or the event, but seldom mean it.
reference_words <- paste0(
  "^(un(treated|exposed|vaccinated)|no|no[nt]?[ _-].*|none|never|control|placebo|sham|standard.*|",
  "usual.*|false|absent|negative)$"
)

#' A column's distinct values, in order
#'
#' @param x A plain column.
#' @param name String.
#' @return A list: the `levels` as text, and for numbers and labelled columns their `codes`.
#' @noRd
learn_levels <- function(x, name) {
  if (is.character(x) || is.factor(x)) {
    check_spelling(distinct_text(x), name)
    x <- as_categories(x, name, trusted = TRUE)
    return(list(levels = levels(x), codes = attr(x, "codes", exact = TRUE)))
  }
  values <- sort(unique(as.vector(unclass(x))))
  list(levels = as.character(values), codes = if (is.numeric(values)) as.double(values))
}

#' The position of the level that an argument names, or NULL if it is NULL
#'
#' @param chosen Any object.
#' @param argument,name Strings: the argument's name, and the column's.
#' @param coding List from `learn_levels()`.
#' @noRd
chosen_level <- function(chosen, argument, coding, name) {
  if (is.null(chosen)) {
    return(NULL)
  }
  position <- if (is.atomic(chosen) && length(chosen) == 1) {
    stats::na.omit(c(match_labels(chosen, coding$levels), match(chosen, coding$codes)))
  }
  if (length(position) == 0) {
    values <- paste(in_quotes(coding$levels), collapse = " or ")
    refuse(chosen, argument, paste0(values, ", the values of ", in_ticks(name)))
  }
  position[1]
}

#' Put the level that is coded 1 second of two
#'
#' @param position Integer vector: where it is now, or empty to leave the order alone.
#' @inheritParams chosen_level
#' @noRd
with_second <- function(coding, position, argument, name) {
  labels <- coding$levels
  if (length(position) > 0) {
    return(lapply(coding, `[`, c(3L - position[1], position[1])))
  }
  if (identical(grepl(reference_words, fold_case(trim(labels))), c(FALSE, TRUE))) {
    warn(
      "contrast", in_quotes(labels[2]), " comes second in ", in_ticks(name), ", so it is taken ",
      "as the ", argument, " level. Set `", argument, " = ", in_quotes(labels[1]),
      "` if that is the wrong way round."
    )
  }
  coding
}
