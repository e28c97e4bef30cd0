# Later tables. Their columns are first given the types that the fit's had, so that code such as
# `I(stage > 2)` or `as.integer(grade)` means on them what it meant in the fit.

# Check that a table has what some recipes need, in the types that they expect. `name`, `purpose`:
# the argument's name, and what needs the columns.
open_table <- function(data, recipes, name, purpose) {
  collect <- function(field) unlist(unname(lapply(recipes, `[[`, field)), recursive = FALSE)
  absent <- setdiff(as_utf8(as.character(collect("columns"))), as_utf8(names(data)))
  if (length(absent) > 0) {
    abort("column", in_ticks(name), " lacks ", listing(in_ticks(absent)), ", which ", purpose, ".")
  }
  data <- respell(data, unlist(lapply(recipes, function(recipe) all.vars(recipe$expression))))
  types <- collect("types")
  used <- intersect(names(types), names(data))
  data[used] <- Map(as_type, plain_columns(data, used), types[used], used)
  data
}

# What is remembered of a column that code reads: a vector like it, without rows. Returns NULL for a
# matrix or list. Text keeps its values, if they are few enough for categories.
column_type <- function(x) {
  if (!is.atomic(x) || !is.null(dim(x)) || all(is.na(x))) {
    return(NULL)
  }
  if (is.character(x) && !is_labelled(x)) {
    values <- distinct_text(x)
    is_few <- length(values) <= min(limits[["levels"]], length(x) / 2) && all(validEnc(values))
    return(as.vector(values[is_few]))
  }
  if (inherits(x, "difftime") && is.null(time_units(x))) x <- double()
  unname(take_rows(x, integer()))
}

# Give a column the type that it had in the fit, or refuse.
as_type <- function(x, type, name) {
  if (is.na(covariate_kind(as_codes(type))) || !is.atomic(x) || !is.null(dim(x))) {
    return(x)
  }
  if (is_labelled(type)) {
    return(with_value_labels(x, attr(type, "labels", exact = TRUE), name))
  }
  coding <- learn_coding(type, name, trusted = TRUE)
  if (!is_categorical(coding)) {
    numbers <- if (is.character(x) || is.factor(x)) suppressWarnings(as.numeric(as.character(x)))
    return(on_scale(if (identical(is.na(numbers), is.na(x))) numbers else x, coding, name))
  }
  if (is_labelled(x)) x <- suppressWarnings(from_labelled(x, name, NULL))
  if (is.logical(type)) {
    return(encode_column(x, list(levels = c("FALSE", "TRUE")), name = name) == 2)
  }
  if (is.factor(type)) coding$levels <- levels(type)
  coding <- with_levels(coding, x, name)
  if (is.ordered(type)) check_no_new_ranks(coding$levels, levels(type), name)
  x <- factor(coding$levels[level_numbers(x, coding)], coding$levels, ordered = is.ordered(type))
  if (is.character(type)) as.character(x) else x
}

# A column as codes with the fit's value labels. Where it has labels, they decide its codes.
with_value_labels <- function(x, labels, name) {
  own <- if (is_labelled(x)) attr(x, "labels", exact = TRUE)
  values <- as_codes(x)
  if (is.factor(values) || is.character(values) != is.character(labels)) values <- as.character(x)
  text <- if (is.null(own)) values else as.character(names(own))[match(values, own)]
  code <- if (is.character(text)) unname(labels)[match_labels(text, as.character(names(labels)))]
  if (is.numeric(labels)) values <- suppressWarnings(as.numeric(values))
  values[!is.na(code)] <- code[!is.na(code)]
  # A new label may not take a code that means something else in the fit.
  is_unknown <- is.na(values) | (!is.null(own) & !is.na(text) & values %in% labels)
  unknown <- which(is_unknown & is.na(code %||% 0) & !is.na(text) & nzchar(text))
  if (length(unknown) > 0) {
    encode_column(text[unknown], list(levels = as.character(names(labels))), name = name)
  }
  labelled_column(values, c(labels, own[!own %in% labels & !names(own) %in% names(labels)]))
}

# `levels`, `known`: an ordered factor's levels here, and in the fit.
check_no_new_ranks <- function(levels, known, name) {
  added <- setdiff(levels, c(known, ""))
  if (length(added) > 0) {
    abort(
      "column", in_ticks(name), " has levels that the fit never saw, and cannot place in order: ",
      quoted(added), ". Recode them, or leave those rows out."
    )
  }
}

# Compute and encode covariates for new rows. `env`: environment in which to find functions that
# their code calls. Returns list of numeric vectors, with 0 for a level that the fit never saw.
read_new_covariates <- function(covariates, data, env) {
  check_by_row(covariates)
  recipes <- lapply(covariates, function(covariate) with_env(covariate$recipe, env))
  data <- open_table(data, recipes, "newdata", "the predictions need")
  warning_once(Map(function(covariate, recipe, name) {
    columns <- plain_columns(data, all.vars(recipe$expression))
    x <- evaluate_term(recipe$expression, columns, recipe$env)
    new <- read_covariate(x, name, known = covariate)
    known <- seq_along(covariate$levels)
    if (length(new$levels) > length(known)) {
      unseen <- which(new$values > length(known))
      warn_of_new_levels(new$levels[-known], name, paste(", in", counted(length(unseen), "row")))
      new$values[unseen] <- 0
    }
    new$values
  }, covariates, recipes, names(covariates)))
}

warn_of_new_levels <- function(levels, name, where = "") {
  warn(
    "unseen_level", in_ticks(name), " has levels that the fit never saw", where, ": ",
    quoted(levels), ". A tree sends them to the larger child, and an ensemble takes them as ",
    "missing."
  )
}

check_by_row <- function(covariates) {
  for (name in names(Filter(function(covariate) !covariate$recipe$by_row, covariates))) {
    abort(
      "formula", in_ticks(name), " cannot be computed for new data, where it would mean something ",
      "else: a row's value depends on more than that row. Make it a column, and fit again."
    )
  }
}
