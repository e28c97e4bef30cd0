# The treatment and the outcome.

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
    coding <- learn_levels(x, name)
    coding <- with_second(coding, chosen_level(event, "event", coding, name), "event", name)
    return(list(values = level_numbers(x, coding) - 1, family = family, levels = coding$levels))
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
