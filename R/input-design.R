# How the rows were sampled: their weights and their clusters.

#' The numbers in `weights`, for every row of the data
#'
#' @param weights List from `find_column()`.
#' @noRd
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

#' Check the weights of the rows used, and scale them to a mean of 1
#'
#' @param values Numeric vector without zeros.
#' @param name String.
#' @noRd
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

#' Number the clusters of the rows used, in order of first appearance
#'
#' @param cluster List from `find_column()`.
#' @param rows Integer vector, or NULL for all.
#' @noRd
read_cluster <- function(cluster, rows) {
  subject <- paste("The cluster", in_ticks(cluster$name))
  x <- cluster$values
  # As doubles, long identifiers would merge.
  if (inherits(x, "integer64") && requireNamespace("bit64", quietly = TRUE)) x <- as.character(x)
  x <- take_rows(as_codes(plain_vector(x, cluster$name)), rows)
  if (!is.atomic(x) || !is.null(dim(x))) {
    abort("cluster", subject, " is of class ", class(x)[1], ", not one column of identifiers.")
  }
  if (is.character(x) || is.factor(x)) {
    x <- suppressWarnings(plain_text(x, cluster$name))
    warn_of_split_clusters(distinct_text(x), subject)
  }
  if (anyNA(x)) {
    abort(
      "cluster", subject, " is missing or blank in ", counted(sum(is.na(x)), "row"), ". Give ",
      "each such row its cluster, or one of its own, or leave it out with `subset`."
    )
  }
  x <- as.vector(unclass(x))
  codes <- match(x, unique(x))
  if (max(codes) == 1) {
    abort(
      "cluster", subject, " is the same in every row used. Standard errors need many clusters: ",
      "name a smaller unit, or leave `cluster` out."
    )
  }
  codes
}

#' @param labels Character vector: the clusters' names.
#' @param subject String.
#' @noRd
warn_of_split_clusters <- function(labels, subject) {
  key <- trim(labels)
  if (anyDuplicated(key)) {
    warn(
      "text", subject, " has values that differ only in spaces, and are taken as different ",
      "clusters: ", listing(in_quotes(labels[key == key[anyDuplicated(key)]])), "."
    )
  }
}

#' The columns that `.` leaves out because they hold the weights or the clusters
#'
#' A column that only helps to compute them, as `sex` does in `ifelse(sex == "F", 2, 1)`, may be a
#' confounder, and stays.
#'
#' @param weights,cluster Lists from `find_column()`, or NULL.
#' @param data List from `as_columns()`.
#' @noRd
design_columns <- function(weights, cluster, data) {
  holding <- function(found, candidates, holds) {
    if (is.null(found) || found$name %in% names(data)) {
      return(found$name)
    }
    names(Filter(function(x) is.atomic(x) && is.null(dim(x)) && holds(x), data[candidates]))
  }
  delayedAssign("values", weight_values(weights))
  delayedAssign("first", match(cluster$values, cluster$values))
  c(
    holding(weights, TRUE, function(x) is.numeric(x) && is_rescaling(unclass(x), values)),
    holding(cluster, cluster$columns, function(x) identical(.subset(x, first), .subset(x, TRUE)))
  )
}

#' Whether one vector is a multiple of another, or of its reciprocal
#'
#' @param x,y Numeric vectors.
#' @noRd
is_rescaling <- function(x, y) {
  is_constant <- function(ratios) {
    ratios <- ratios[!is.na(ratios)]
    length(ratios) > 0 && isTRUE(all(abs(ratios / ratios[1] - 1) < 1e-10))
  }
  holds <- function(rows) is_constant(x[rows] / y[rows]) || is_constant(x[rows] * y[rows])
  probes <- seq.int(1, length(y), by = length(y) %/% 50 + 1)
  (!any(y[probes] > 0, na.rm = TRUE) || holds(probes)) && holds(TRUE)
}

#' The columns that MatchIt added to a table
#'
#' @param data Any object.
#' @return Character vector of column names, named by what they hold.
#' @noRd
matching_columns <- function(data) {
  if (!inherits(data, c("matchdata", "getmatches"))) {
    return(NULL)
  }
  columns <- unlist(attributes(data)[c("distance", "weights", "subclass", "id")])
  columns[columns %in% names(data)]
}

#' Warn of a matched table whose weights are not used
#'
#' @param data List from `as_columns()`.
#' @noRd
warn_if_unweighted <- function(data) {
  column <- attr(data, "matching")["weights"]
  if (is_string(column) && length(unique(data[[column]])) > 1) {
    warn(
      "weights", "`data` comes from MatchIt, and its unequal weights are not used. Add ",
      "`weights = ", in_quotes(column), "`."
    )
  }
}
