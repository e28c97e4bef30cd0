# A dose, and an instrument. Either is the lever whose variation identifies the effect.
#
# Such a study has `exposures`: the treatment and any instrument, as numeric covariates. Its `arm`
# is 1 where the lever is higher, which serves only to balance folds, to keep `minarm` rows of each
# side in a subgroup, and to stratify the models of censoring. The treatment's `sides` name those.

# The treatment as numbers: each row's dose, or its arm.
treatment_values <- function(study) study[["exposures"]]$treatment$values %||% study$arm

learn_dose <- function(x, name, options) {
  given <- names(
    Filter(Negate(is.null), options[intersect(c("treated", "reference"), names(options))])
  )
  if (length(given) > 0) {
    abort("argument", in_ticks(given[1]), " names an arm, and a dose has none. Leave it out.")
  }
  x <- as_codes(x)
  if (!identical(covariate_kind(x), "numeric")) {
    abort(
      "treatment", "With `dose = TRUE`, the treatment ", in_ticks(name),
      " must be numbers, but it ",
      "is of class ", class(x)[1], ". Give each row's amount, or leave out `dose` to compare arms."
    )
  }
  c(learn_coding(x, name), list(is_dose = TRUE, sides = c("lower-dose", "higher-dose")))
}

# The instrument in the rows used. `found` is from `find_column()`.
instrument_values <- function(found, source) {
  x <- plain_vector(found$values, found$name)
  check_response_class(x, found$name, "instrument")
  x <- take_rows(read_column(x, found$name, source$kept), source$kept)
  if (anyNA(x)) {
    abort(
      "instrument", "The instrument ", in_ticks(found$name), " is missing in ",
      counted(sum(is.na(x)), "row"), " of the ", with_commas(length(x)), " used. Fill it in, or ",
      "leave those rows out with `subset`."
    )
  }
  x
}

# Add the instrument's coding to that of a treatment with arms.
with_instrument <- function(treatment, found, source) {
  if (length(treatment$levels) != 2) {
    abort(
      "unsupported", "An `instrument` cannot be used with a dose or more than two arms: one ",
      "instrument identifies one contrast, and no curve. Give a treatment with two values."
    )
  }
  x <- instrument_values(found, source)
  is_number <- identical(covariate_kind(as_codes(x)), "numeric") && length(unique(x)) > 2
  coding <- if (is_number) learn_coding(as_codes(x), found$name) else learn_levels(x, found$name)
  if (length(coding$levels) > 2 && !is.ordered(x)) {
    abort(
      "instrument", "The instrument ", in_ticks(found$name), " has ", length(coding$levels),
      " categories without an order. Give a number for each, such as how often that prescriber ",
      "treated earlier patients, or an ordered factor."
    )
  }
  coding$name <- as_spelt(found$name, source$columns)
  sides <- if (length(coding$levels) == 2) {
    paste(coding$name, "=", coding$levels)
  } else {
    paste0(c("lower-", "higher-"), "instrument")
  }
  c(treatment, list(instrument = coding, sides = sides))
}

# Give a study its `exposures` and `arm`. The lever is the last of `values`, and `subject` names it.
with_exposures <- function(study, values, role, subject) {
  lever <- values[[length(values)]]
  if (!(diff(range(lever)) > 1e-12 * max(abs(lever), 1e-88))) {
    abort(role, subject, " is the same in every row used, so it can show no effect.")
  }
  middle <- stats::median(lever)
  is_higher <- if (mean(lever > middle) >= mean(lever < middle)) lever > middle else lever >= middle
  study$exposures <- lapply(values, function(x) list(kind = "numeric", values = as.double(x)))
  study$arm <- as.integer(is_higher)
  study
}

# The first covariate that rises or falls with the lever in every row, or NULL.
copy_of_lever <- function(covariates, lever) {
  is_copy <- function(x, rows) {
    ranks <- rank(x[rows])
    !anyNA(x[rows]) && (all(ranks == rank(lever[rows])) || all(ranks == rank(-lever[rows])))
  }
  probes <- spread_rows(length(lever), 30)
  found <- Filter(
    function(own) is_copy(own$values, probes) && is_copy(own$values, TRUE), covariates
  )
  if (length(found) > 0) names(found)[1]
}
