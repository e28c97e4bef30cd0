# The treatment and the outcome.

# Levels that sort last, and so would be taken for the treated arm or the event, but seldom mean it.
reference_words <- paste0(
  "^(un(treated|exposed|vaccinated)|no|no[nt]?[ _-].*|none|never|control|placebo|sham|standard.*|",
  "usual.*|false|absent|negative)$"
)

#' The treatment's plain column, if it is of a kind that can hold two arms
#'
#' @param treatment List from `find_column()`.
#' @noRd
check_treatment_class <- function(treatment) {
  x <- plain_vector(treatment$values, treatment$name)
  if (!covariate_kind(as_codes(x)) %in% c("factor", "ordered", "numeric")) {
    abort(
      "treatment", "The treatment ", in_ticks(treatment$name), " is of class ", class(x)[1],
      ", not two arms."
    )
  }
  x
}

#' Code the treatment as 0 and 1
#'
#' @param x A plain column without missing values.
#' @param name String.
#' @param treated The treated level, or NULL.
#' @return As `code_two_levels()`.
#' @noRd
read_treatment <- function(x, name, treated) {
  if (is.character(x) || is.factor(x)) check_spelling(distinct_text(x), name)
  arms <- unique(x)
  if (length(arms) == 1) {
    abort(
      "treatment", "The treatment ", in_ticks(name), " has only one arm: it is ", in_quotes(arms),
      " in every row used. An effect needs both treated and control rows."
    )
  }
  if (length(arms) > 2) {
    abort(
      "treatment", "The treatment ", in_ticks(name), " has ", with_commas(length(arms)),
      " values (", listing(in_quotes(arms[fixed_order(arms)])), "). More than two arms are not ",
      "supported yet: choose two with `subset`, or combine some."
    )
  }
  code_two_levels(x, name, treated, "treated")
}

#' Check the outcome and choose its family
#'
#' @param x A plain column without missing values.
#' @param name String.
#' @param family String or NULL.
#' @param event The level that is the event, or NULL.
#' @return A list: numeric `values`, the `family`, and for a two-level outcome its `levels`.
#' @noRd
read_outcome <- function(x, name, family, event) {
  subject <- paste("The outcome", in_ticks(name))
  x <- outcome_values(x, name)
  if (all(x == x[1])) abort("outcome", subject, " is ", in_quotes(x[1]), " in every row used.")
  if (is.null(family)) {
    binary <- !is.numeric(x) || !is.null(event) || (x[1] %in% 0:1 && all(x == 0 | x == 1))
    family <- if (binary) "binomial" else "gaussian"
  }
  if (family == "binomial" || !is.numeric(x) || !is.null(event)) {
    values <- unique(x)
    if (length(values) > 2) {
      abort(
        "outcome", subject, " has ", with_commas(length(values)), " values (",
        listing(in_quotes(values), 3),
        "), but an outcome that is binomial or categorical must have two."
      )
    }
    coded <- code_two_levels(x, name, event, "event")
    return(list(values = as.double(coded$values), family = family, levels = coded$levels))
  }
  check_outcome_range(x, subject, family)
  list(values = x, family = family)
}

#' An outcome's checked text, logicals or numbers
#'
#' @inheritParams read_outcome
#' @noRd
outcome_values <- function(x, name) {
  if (!is.null(attr(x, "codes")) && length(unique(x)) > 2) x <- as_codes(x)
  if (is.character(x) || is.factor(x)) {
    text <- distinct_text(x)
    if (!is.factor(x) || length(text) > 2) check_not_numbers(text, name, is.factor(x))
    check_spelling(text, name)
  } else if (!is.logical(x)) {
    x <- as_numbers(x, name)
  }
  x
}

#' Refuse numbers that the family cannot model
#'
#' @param x Numeric vector.
#' @param subject,family Strings.
#' @noRd
check_outcome_range <- function(x, subject, family) {
  if (family == "poisson" && min(x) < 0) {
    abort("outcome", subject, " has negative values, so `family` cannot be poisson.")
  }
  if (max(x) - min(x) < 1e-100) {
    abort(
      "outcome", subject, " varies by less than 1e-100, too little to compute with. Rescale it."
    )
  }
}

#' Refuse kinds of outcome that cannot be analysed at all
#'
#' @param x A plain column.
#' @param name String.
#' @noRd
check_outcome_class <- function(x, name) {
  if (!inherits(x, "Surv") && !covariate_kind(x) %in% c("factor", "ordered", "numeric")) {
    abort(
      "outcome", "The outcome ", in_ticks(name), " is of class ", class(x)[1],
      ". It must be one column of numbers or of two categories."
    )
  }
}

#' Code a column with two values as 0 and 1
#'
#' @param x A plain column with two distinct values.
#' @param name String.
#' @param chosen The value to code as 1, or NULL for the second.
#' @param argument String: the argument that gave `chosen`.
#' @return A list: integer `values`, and the two `levels` as text, 0 first.
#' @noRd
code_two_levels <- function(x, name, chosen, argument) {
  if (is.character(x) || is.factor(x)) x <- as_categories(x, name, trusted = TRUE)
  codes <- attr(x, "codes", exact = TRUE)
  labels <- if (is.factor(x)) levels(x) else as.character(c(min(x), max(x)))
  if (is.logical(x)) labels <- c("FALSE", "TRUE")
  values <- if (is.factor(x)) as.integer(x) - 1L else as.integer(x == max(x))
  if (is.null(chosen)) {
    if (is.factor(x) && is_reversed(labels)) {
      warn(
        "contrast", in_quotes(labels[2]), " comes second in ", in_ticks(name), ", so it is taken ",
        "as the ", argument, " level. Set `", argument, " = ", in_quotes(labels[1]),
        "` if that is the wrong way round."
      )
    }
    return(list(values = values, levels = labels))
  }
  position <- NA
  if (is.atomic(chosen) && length(chosen) == 1) {
    position <- match_labels(chosen, labels)
    if (is.na(position)) position <- match(chosen, if (is.factor(x)) codes else c(min(x), max(x)))
  }
  if (is.na(position)) {
    refuse(
      chosen, argument,
      paste0(paste(in_quotes(labels), collapse = " or "), ", the values of ", in_ticks(name))
    )
  }
  if (position == 2) {
    list(values = values, levels = labels)
  } else {
    list(values = 1L - values, levels = rev(labels))
  }
}

#' Whether only the second of two levels reads like the reference
#'
#' @param labels Character vector.
#' @noRd
is_reversed <- function(labels) {
  identical(grepl(reference_words, fold_case(trim(labels))), c(FALSE, TRUE))
}

#' The name of a family, or NULL
#'
#' @param family NULL, a string, a family function or a family object.
#' @noRd
check_family <- function(family) {
  links <- c(gaussian = "identity", binomial = "logit", poisson = "log")
  if (is.function(family)) family <- with_context(family(), "argument", "`family` is not a family")
  if (!inherits(family, "family")) {
    return(if (!is.null(family)) check_choice(family, "family", names(links)))
  }
  name <- check_choice(family$family, "family", names(links))
  if (family$link != links[[name]]) {
    abort(
      "unsupported", "`family` has the ", family$link, " link, but only the canonical one (",
      links[[name]], ") is supported. For a ratio, use `scale = \"ratio\"`."
    )
  }
  name
}
