# An outcome that is a number or one of two levels.

# Learn the outcome's coding, and choose its family. `options`: the arguments `family` and `event`.
# Returns a list: the `coding`, with `levels` if it has two, and the `family`.
learn_outcome <- function(x, name, options) {
  if (inherits(x, "Surv")) {
    return(list(coding = list(kind = "Surv")))
  }
  check_response_class(x, name, "outcome")
  if (!is.null(attr(x, "codes")) && length(distinct_text(x)) > 2) x <- as_codes(x)
  if (is.character(x) || is.factor(x)) {
    text <- distinct_text(x)
    if (!is.factor(x) || length(text) > 2) check_not_numbers(text, name, is.factor(x))
    check_spelling(text, name, FALSE)
  }
  has_levels <- covariate_kind(x) != "numeric" || !is.null(options$event)
  is_binary <- has_levels || (unclass(x)[1] %in% c(0, 1, NA) && all(unclass(x) %in% c(0, 1, NA)))
  family <- options$family %||% if (is_binary) "binomial" else "gaussian"
  if (!has_levels && family != "binomial") {
    return(list(coding = learn_coding(x, name), family = family))
  }
  values <- distinct_text(x)
  if (length(values) > 2) {
    abort(
      "outcome", "The outcome ", in_ticks(name), " has ", with_commas(length(values)), " values (",
      quoted(values, 3), "), but one that is binomial or categorical must have two."
    )
  }
  coding <- learn_levels(x, name)
  if (length(values) == 2) {
    name <- in_ticks(name)
    coding <- with_second(coding, chosen_level(options$event, "event", coding, name), "event", name)
  }
  list(coding = coding, family = family)
}

# Give a study its `y`.
read_outcome <- function(study, x) {
  subject <- paste("The outcome", in_ticks(study$outcome$name))
  y <- encode_column(x, study$outcome, "outcome")
  study$y <- if (is.null(study$outcome$levels)) y else y - 1
  for (arm in if (anyNA(y)) setdiff(study$arm, study$arm[!is.na(y)])) {
    abort(
      "outcome", subject, " is missing in every ", arm_names(study)[arm + 1], " row, so no model ",
      "can stand in for it."
    )
  }
  limits <- c(min(y, na.rm = TRUE), max(y, na.rm = TRUE))
  fault <- if (limits[1] == limits[2]) {
    paste0(
      "is ", in_quotes(x[!is.na(x)][1]), " in every row used.",
      if (study$rows$missing_outcomes > 0 || anyNA(y)) {
        " If it is missing where there was no event, write it with `%in%`, which is FALSE there."
      }
    )
  } else if (study$family == "poisson" && limits[1] < 0) {
    "has negative values, so `family` cannot be poisson."
  } else if (diff(limits) < 1e-100) {
    "varies by less than 1e-100, too little to compute with. Rescale it."
  }
  if (!is.null(fault)) abort("outcome", subject, " ", fault)
  study
}

# The name of a family, or NULL.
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
