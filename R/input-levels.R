# The levels of categories: learning them, choosing among them, and finding them in later data.

# Levels that sort last, and so would be taken for the treated arm or the event, but seldom mean it.
reference_words <- paste0(
  "^(un(treated|exposed|vaccinated)|no|no[nt]?[ _-].*|none|never|control|placebo|sham|standard.*|",
  "usual.*|false|absent|negative)$"
)

# A column's distinct values, in order. Text is sorted in the same order in every locale. `trusted`:
# whether to take any text as categories, as within `factor()`. Returns a list: the `levels` as
# text, and for numbers and labelled columns their `codes`.
learn_levels <- function(x, name, trusted = TRUE) {
  if (inherits(x, "difftime")) x <- as.double(x)
  values <- distinct_text(x)
  if (is.numeric(x) || is.logical(x)) {
    values <- sort.int(as.vector(values), method = "shell")
    return(c(list(levels = as.character(values)), if (is.numeric(x)) list(codes = values + 0)))
  }
  codes <- attr(x, "codes", exact = TRUE)[match(values, levels(x))]
  if (!trusted && is.null(codes)) check_categories(x, values, name)
  check_limit(length(values), "levels", in_ticks(name), "Merge rare levels, or leave it out.")
  if (is.character(x)) values <- values[fixed_order(values)]
  c(list(levels = as.vector(values)), if (!is.null(codes)) list(codes = codes))
}

# Find a column's values among the levels of a coding, by their labels or their codes. Returns
# integer vector: NA where the value is missing, or is not among the levels.
level_numbers <- function(x, coding) {
  if (inherits(x, "difftime")) x <- as.double(x)
  codes <- coding$codes
  by_code <- is.numeric(x) && is.numeric(codes)
  numbers <- if (by_code) match(x, codes) else match_labels(x, coding$levels)
  if (anyNA(numbers)) {
    # Where both have labels, these alone decide: the same code may mean something else.
    others <- if (by_code || !is.null(attr(x, "codes"))) coding$levels else as.character(codes)
    numbers[is.na(numbers)] <- match_labels(as_codes(x)[is.na(numbers)], others)
  }
  numbers
}

# Add a later column's new levels to a coding, unless they are the old ones in another form.
with_levels <- function(coding, x, name) {
  known <- coding$levels
  if (is.null(known) || !is.null(dim(x))) {
    return(coding)
  }
  numbers <- level_numbers(x, coding)
  added <- unique(as.character(x[is.na(numbers) & !is.na(x)]))
  shown <- added[nzchar(trim(added))]
  if (length(shown) > 0 && length(known) > 0) {
    is_text <- (is.character(x) || is.factor(x)) && !all(looks_like_number(shown))
    may_be_new <- if (is_text) length(shown) != length(known) else any(looks_like_number(known))
    if (all(is.na(numbers)) && !may_be_new) encode_column(x, coding, name = name)
    if (!anyDuplicated(spelling_key(known))) check_spelling(c(known, shown), name)
  }
  replace(coding, "levels", list(c(known, added[fixed_order(added)])))
}

# The position of the level that an argument names, or NULL if it is NULL. `argument`, `name`: the
# argument's name, and the column's as it is shown.
chosen_level <- function(chosen, argument, coding, name) {
  position <- if (is.atomic(chosen) && length(chosen) == 1) {
    stats::na.omit(c(
      match_labels(chosen, coding$levels), match(chosen, coding$codes),
      if (is.character(chosen)) match(trim(chosen), trim(coding$levels))
    ))
  }
  if (length(position) == 0 && !is.null(chosen)) {
    values <- paste(in_quotes(coding$levels), collapse = " or ")
    refuse(chosen, argument, paste0(values, ", the values of ", name))
  }
  position[1]
}

# Put the level that is coded 1 second of two. `position`: where it is now, or empty to leave the
# order alone.
with_second <- function(coding, position, argument, name) {
  labels <- coding$levels
  if (length(position) > 0) {
    return(lapply(coding, `[`, c(3L - position[1], position[1])))
  }
  is_word <- !labels[2] %in% c("1", "2", "TRUE")
  if (is_word && identical(grepl(reference_words, fold_case(trim(labels))), c(FALSE, TRUE))) {
    warn(
      "contrast", in_quotes(labels[2]), " comes second in ", name, ", so it is taken ",
      "as the ", argument, " level. Set `", argument, " = ", in_quotes(labels[1]),
      "` if that is the wrong way round."
    )
  }
  coding
}
