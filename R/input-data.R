# The first step of the input layer, shared by cit() and predict(): from whatever holds the data to
# a list of columns.

# Take a table's columns as a named list. Returns a list with the attributes `size`, its number of
# rows; `known`, its names as given; `matching`, from `matching_columns()`; any `survey` design; and
# any `row_names` of its own.
as_columns <- function(data, name) {
  check_not_imputations(data, name)
  survey <- if (is_survey_design(data)) data
  if (!is.null(survey)) data <- survey_table(survey)
  if (is.matrix(data) && !is.null(colnames(data))) data <- as.data.frame(data)
  is_table <- is.data.frame(data) ||
    (is.list(data) && !is.null(names(data)) && length(unique(vapply(data, NROW, 0))) == 1)
  if (!is_table) refuse(data, name, "a data frame, or a matrix with column names")
  size <- if (is.data.frame(data)) nrow(data) else NROW(data[[1]])
  check_limit(size, "rows", in_ticks(name), "Take a sample.")
  columns <- unclass(data)
  attributes(columns) <- list(
    names = if (is_ascii_locale()) as_utf8(names(data)) else names(data), size = size,
    known = names(data), matching = matching_columns(data), survey = survey,
    row_names = if (is.data.frame(data) && .row_names_info(data) > 0) attr(data, "row.names")
  )
  columns
}

check_not_imputations <- function(data, name) {
  if (is.data.frame(data) || !is.list(data)) {
    return(invisible())
  }
  holders <- c(
    mids = "mice::complete()", svyimputationList = "its `designs`",
    imputationList = "its `imputations`", amelia = "its `imputations`"
  )
  is_list <- length(data) > 1 && all(vapply(data, is.data.frame, NA)) &&
    length(unique(lapply(data, dimnames))) == 1
  holder <- c(holders[intersect(class(data), names(holders))], if (is_list) "the list")
  if (length(holder) > 0) {
    abort(
      "argument", in_ticks(name), " holds several imputations. Fit the tree to one, from ",
      holder[1], ", and carry it through each with cit_refit(independent = FALSE) to pool."
    )
  }
}

# Refuse a table without rows. A subset of a calibrated design keeps the others, at weight 0.
check_has_rows <- function(data) {
  design <- attr(data, "survey")
  if (!is.null(design) && all(survey_weights(design) %in% 0)) {
    abort(
      "rows", "`data` is a survey design with no rows in its domain. Check the condition that was ",
      "given to subset()."
    )
  }
  if (attr(data, "size") == 0) abort("rows", "`data` has no rows.")
}

# The table that `cit()` reads. `data`: a table; or NULL or an environment, to look for the
# variables as `glm()` does. `formulas`: `formula`, then any other formulas. `symbols`: names that
# the other arguments mention.
study_columns <- function(data, formulas, symbols, caller) {
  if (is.null(data) || is.environment(data)) data <- gather_columns(formulas, data, caller)
  columns <- as_columns(data, "data")
  check_has_rows(columns)
  attr(columns, "environment") <- attr(data, "gathered_from")
  respell(columns, c(unlist(lapply(formulas, all.vars)), symbols))
}

# Collect the formulas' variables that have one value for each of the outcome's.
gather_columns <- function(formulas, home, caller) {
  if ("." %in% all.vars(formulas[[1]])) {
    abort("formula", "`formula` has a `.`, which needs `data`. Give it, or name the variables.")
  }
  found <- list()
  for (formula in formulas) {
    for (name in setdiff(all.vars(formula), names(found))) {
      value <- get0(name, home %||% environment(formula)) %||% get0(name, caller)
      if (is.atomic(value) || is.list(value)) found[[name]] <- value
    }
  }
  home <- home %||% environment(formulas[[1]])
  outcome <- with_context(
    suppressWarnings(eval(formulas[[1]][[2]], found, with_survival(formulas[[1]][[2]], home))),
    "formula", "Without `data`, the outcome could not be found"
  )
  size <- NROW(outcome)
  structure(
    Filter(function(x) NROW(x) == size, found),
    class = "data.frame", row.names = c(NA, -size), gathered_from = home
  )
}

# Make the columns that will be used plain.
plain_columns <- function(data, used) {
  used <- intersect(used, names(data))
  check_unique_names(data, used)
  structure(
    Map(plain_vector, data[used], used),
    size = attr(data, "size"), known = attr(data, "known")
  )
}

check_unique_names <- function(data, used) {
  repeated <- if (anyDuplicated(names(data))) intersect(used, names(data)[duplicated(names(data))])
  if (length(repeated) > 0) {
    abort("column", "More than one column is named ", in_ticks(repeated[1]), ". Rename one.")
  }
}

# The columns that MatchIt added to a table. Returns character vector of column names, named by what
# they hold.
matching_columns <- function(data) {
  if (!inherits(data, c("matchdata", "getmatches"))) {
    return(NULL)
  }
  columns <- unlist(attributes(data)[c("distance", "weights", "subclass", "id")])
  columns[columns %in% names(data)]
}
