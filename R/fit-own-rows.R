# Recognising a fit's own rows in a table, whatever their order.

# Where a study's rows are in the table that it was read from, even if that has been re-sorted.
# `wanted`: list of columns that will be taken at those rows. Rows that the study cannot tell apart
# must agree in them. Returns integer vector, with one element for each of the study's rows.
find_own_rows <- function(study, data, env, wanted = list()) {
  kept <- study$rows$kept
  size <- length(unique(kept)) + sum(study$rows$dropped)
  if (attr(data, "size") != size && !(anyDuplicated(kept) && attr(data, "size") >= max(kept))) {
    abort(
      "rows", "`data` has ", counted(attr(data, "size"), "row"), ", but the fit was given ",
      with_commas(size), ". It must be the same data frame."
    )
  }
  known <- row_keys(study)
  here <- table_keys(study, data, env, kept)
  agrees <- vapply(names(here), function(key) are_near(here[[key]], known[[key]]), NA)
  if (all(agrees)) {
    return(kept)
  }
  found <- find_sorted_rows(known, table_keys(study, data, env, NULL), kept, wanted)
  # A column may have been edited since the fit, while the others still identify the rows.
  groups <- row_groups(known[names(which(agrees))], which(!duplicated(kept)))
  if (is.null(found) && mean(duplicated(groups)) > 0.1) {
    # A column that cannot be read is the cause, and the others differ only by their order.
    if (any(lengths(here) == 0)) agrees <- lengths(here) > 0
    abort(
      "rows", "The rows of `data` cannot be matched with the fit's: they differ in ",
      listing(in_ticks(names(which(!agrees)))), ". Give the data frame that the fit was given, in ",
      "its order. For other rows, use cit_refit() first."
    )
  }
  found %||% kept
}

# `kept`: the study's rows in the table that it was given. Returns as `find_own_rows()`, or NULL if
# some row is absent or ambiguous.
find_sorted_rows <- function(known, here, kept, wanted) {
  if (length(here) == 0 || min(lengths(here)) == 0) {
    return(NULL)
  }
  first <- which(!duplicated(kept))
  keys <- Map(function(x, own) nearest_value(c(own[first], x), own), here, known[names(here)])
  groups <- row_groups(keys, seq_along(keys[[1]]))
  own <- groups[seq_along(first)]
  others <- groups[-seq_along(first)]
  # The second of some equal rows is paired with the second.
  numbered <- function(group) group + length(groups) * as.double(occurrence(group))
  rows <- match(numbered(own), numbered(others))
  twins <- which(others %in% own)
  is_settled <- function(x) {
    NROW(unique(cbind(others, match(x, x))[twins, , drop = FALSE])) == length(unique(own))
  }
  if (!anyNA(rows) && all(vapply(lapply(wanted, unclass), is_settled, NA))) {
    rows[match(kept, kept[first])]
  }
}

# For each element, how many equal ones come before it.
occurrence <- function(group) {
  replace(group, order(group), sequence(rle(sort(group))$lengths) - 1L)
}

# The same numbers in some rows of a table. Returns as `row_keys()`, for the variables that it has.
# One that cannot be read is empty.
table_keys <- function(study, data, env, rows) {
  blueprint <- study$blueprint
  read <- function(recipe, compute) {
    if (all(recipe$columns %in% as_utf8(names(data))) && !isFALSE(recipe$by_row)) {
      tryCatch(causalit_error = function(condition) numeric(), suppressWarnings({
        table <- open_table(data, list(recipe), "data", "the fit used")
        compute(with_env(recipe, env), plain_columns(table, all.vars(recipe$expression)))
      }))
    }
  }
  numbers <- function(x, coding) {
    if (is.null(coding$levels)) as_doubles(on_scale(x, coding, "")) else level_numbers(x, coding)
  }
  outcome <- if (is.null(study$visits)) read(blueprint$outcome, function(recipe, columns) {
    blueprint$outcome <- recipe
    found <- evaluate_outcome(blueprint, columns, rows)
    if (is.null(found$status)) {
      return(list(numbers(found$y, study$outcome) - !is.null(study$outcome$levels)))
    }
    list(unclass(found$y)[, 1], found$status$roles[unclass(found$y)[, 2] + 1])
  })
  arm <- read(blueprint$arguments$treatment$recipe, function(recipe, columns) {
    x <- plain_vector(argument_values(recipe, columns), "")
    numbers(take_rows(read_column(x, "", rows), rows), study$treatment) -
      !is.null(study$treatment$levels)
  })
  covariates <- lapply(study$covariates, function(covariate) {
    read(covariate$recipe, function(recipe, columns) {
      numbers(evaluate_term(recipe$expression, columns, recipe$env, rows), covariate)
    })
  })
  if (!is.list(outcome)) outcome <- rep(list(outcome), length(outcome_of(study)$keys(study)))
  keys <- stats::setNames(c(outcome, list(arm), covariates), names(row_keys(study)))
  Filter(Negate(is.null), keys)
}

# Each number's place among some known ones, allowing for what a text file rounds away. Returns
# integer vector: 0 where no known number is near, and NA where `x` is.
nearest_value <- function(x, known) {
  values <- sort(unique(tied_times(as.double(known))))
  place <- findInterval(x, utils::head(values, -1) + diff(values) / 2) + 1L
  replace(place, which(abs(x - values[place]) > 1e-7 * mean(abs(values))), 0L)
}

are_near <- function(x, known) {
  length(x) == length(known) && identical(is.na(unname(x)), is.na(unname(known))) &&
    all(abs(x - known) <= 1e-7 * mean(abs(known), na.rm = TRUE), na.rm = TRUE)
}

# Whether a study has rows that chose a fit's tree, beyond those that are equal by chance.
has_rows_of <- function(fit, study) {
  old <- row_keys(fit$study)
  new <- row_keys(study)
  if (identical(study[c("y", "arm")], fit$study[c("y", "arm")])) {
    return(TRUE)
  }
  # Values that were missing may have been imputed since.
  compared <- which(!vapply(old, anyNA, NA) | seq_along(old) == 1)
  keys <- lapply(compared, function(j) signif(c(old[[j]], new[[j]]), 9))
  is_old <- seq_along(keys[[1]]) <= length(fit$where)
  if (mean(keys[[1]][!is_old] %in% keys[[1]][is_old]) < 0.05) {
    return(FALSE)
  }
  groups <- row_groups(keys, seq_along(is_old))
  searched <- groups[c(fit$parts$building, fit$parts$validation)]
  shared <- mean(groups[!is_old] %in% searched)
  # A new row equals an old one about as often as the old ones equal each other.
  chance <- mean(tabulate(searched)[searched] > 1)
  identical(sort(groups[is_old]), sort(groups[!is_old])) || shared > 3 * chance + 0.05 ||
    (shared > 1 - (1 - chance) / 10 && (1 - chance) * sum(!is_old) >= 30)
}

# The numbers by which a study's rows are known, as a named list.
row_keys <- function(study) {
  arm <- stats::setNames(list(treatment_values(study)), study$treatment$name)
  c(outcome_of(study)$keys(study), arm, lapply(study$covariates, `[[`, "values"))
}
