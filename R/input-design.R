# How the rows were sampled: their weights, and what else the arguments say of the design.

# The fields of a study that say how its rows were sampled. `given`: the arguments that have a value
# for each row, after `with_survey()`. Returns a list of those in use: `weights`; `cluster`,
# numbered within any `strata`; `second_cluster`; each row's `stratum_units`, the units that its
# stratum has in the whole design; their names; and the `survey`, for a design object.
read_design <- function(given, source) {
  if (!is.null(given[["survey"]]) && any(source$weights < 0, na.rm = TRUE)) {
    abort(
      "weights", "The design's weights are negative in ", counted(sum(source$weights < 0), "row"),
      ", as linear calibration can make them. Calibrate with `calfun = \"raking\"`, or with ",
      "`bounds = c(0, Inf)`, which keep the totals."
    )
  }
  fields <- if (is.null(given[["survey"]])) {
    read_units(given, source$kept)
  } else {
    read_survey(given$survey$design, source$rows$kept)
  }
  if (!is.null(given$weights)) {
    fields$weights <- read_weights(source$weights, given$weights$name)
    fields$weights_name <- given$weights$name
  }
  named <- endsWith(as.character(names(fields)), "_name")
  replace(as.list(fields), named, lapply(fields[named], as_spelt, source$columns))
}

# The numbers in `weights`, for every row of the data.
weight_values <- function(weights) {
  values <- as_codes(plain_vector(weights$values, weights$name))
  if (!is.numeric(values) || !is.null(dim(values))) {
    text <- if (is.character(values) || is.factor(values)) distinct_text(values)
    odd <- text[is.na(suppressWarnings(as.numeric(encodeString(as.character(text)))))]
    abort(
      "weights", "The weights ", in_ticks(weights$name), " are of class ", class(values)[1],
      if (length(odd) > 0) paste0(", with ", listing(in_quotes(odd), 3)),
      ". They must be one column of numbers."
    )
  }
  as.double(unclass(values))
}

# Check the weights of the rows used, and scale them to a mean of 1.
read_weights <- function(values, name) {
  if (anyNA(values) || min(values) < 0 || max(values) == Inf) {
    faults <- c(
      missing = sum(is.na(values)), negative = sum(values < 0, na.rm = TRUE),
      infinite = sum(values == Inf, na.rm = TRUE)
    )
    faults <- faults[faults > 0]
    abort(
      "weights", "The weights ", in_ticks(name), " are ",
      listing(paste(names(faults), "in", vapply(faults, counted, "", "row"))),
      ". Correct them, or give a weight of 0 to leave a row out."
    )
  }
  values <- values / max(values)
  if (min(values) < 1e-100) {
    abort(
      "weights", "The weights ", in_ticks(name), " differ by a factor of more than 1e100, too ",
      "much to compute with. Set the smallest to 0."
    )
  }
  values / mean(values)
}

# The columns that `.` leaves out because they hold the weights, the clusters or the strata. A
# column that only helps to compute them, as `sex` does in `ifelse(sex == "F", 2, 1)`, may be a
# confounder, and stays.
design_columns <- function(given, data) {
  holding <- function(found, candidates, holds) {
    if (is.null(found) || found$name %in% names(data)) {
      return(found$name)
    }
    names(Filter(function(x) is.atomic(x) && is.null(dim(x)) && holds(x), data[candidates]))
  }
  holding_groups <- function(found) {
    delayedAssign("first", match(found$values, found$values))
    holding(found, found$columns, function(x) identical(.subset(x, first), .subset(x, TRUE)))
  }
  delayedAssign("values", weight_values(given$weights))
  c(
    holding(given$weights, TRUE, function(x) is.numeric(x) && is_rescaling(unclass(x), values)),
    unlist(lapply(given[c("cluster", "second_cluster", "strata")], holding_groups), FALSE, FALSE),
    given[["survey"]]$columns
  )
}

# Whether one vector is a multiple of another, or of its reciprocal.
is_rescaling <- function(x, y) {
  is_constant <- function(ratios) {
    ratios <- ratios[!is.na(ratios)]
    length(ratios) > 0 && isTRUE(all(abs(ratios / ratios[1] - 1) < 1e-10))
  }
  holds <- function(rows) is_constant(x[rows] / y[rows]) || is_constant(x[rows] * y[rows])
  probes <- seq.int(1, length(y), by = length(y) %/% 50 + 1)
  (!any(y[probes] > 0, na.rm = TRUE) || holds(probes)) && holds(TRUE)
}

row_weights <- function(study) study[["weights"]] %||% rep(1, length(study$arm))
