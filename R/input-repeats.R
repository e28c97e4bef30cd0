# Rows that a bad join has copied. Equal rows also arise by chance when the columns take few values,
# so each test below looks for something that independent rows would not do.

#' @inheritParams screen_covariates
#' @noRd
warn_if_repeated <- function(covariates, study) {
  responses <- list(study[["follow_up"]]$time %||% study$y, study$arm)
  columns <- lapply(covariates, `[[`, "values")
  rows <- slice_of_rows(c(columns, responses))
  if (!anyDuplicated(responses[[1]][rows]) || !has_many_repeats(c(responses[1], columns), rows)) {
    return(invisible())
  }
  groups <- function(columns) row_groups(columns, rows)
  by_covariates <- groups(columns)
  by_response <- groups(responses)
  copied <- has_favoured_count(pair_groups(by_covariates, by_response)) ||
    always_agree(by_covariates, by_response) ||
    always_agree(groups(responses[1]), groups(c(columns, responses[2])))
  if (copied) {
    all_rows <- row_groups(c(responses, columns), seq_along(study$arm))
    warn(
      "repeated", with_commas(sum(duplicated(all_rows))), " of ", counted(length(all_rows), "row"),
      " repeat another in every variable used, far more than chance explains. Copies count as ",
      "new people, which gives false subgroups and narrow intervals. Check any join that made ",
      "the data, and remove the copies; or name the person's identifier as `cluster`."
    )
  }
}

#' Some thousands of rows, chosen by their values, so that a row's copies stay with it
#'
#' @param columns List of numeric vectors.
#' @noRd
slice_of_rows <- function(columns) {
  rows <- seq_along(columns[[1]])
  wanted <- 5000
  for (values in columns) {
    if (length(rows) <= 2 * wanted) break
    if (length(rows) < length(values)) values <- values[rows]
    glimpse <- sort(values[spread_rows(length(values), 1000)])
    if (length(glimpse) == 0) next
    inside <- which(values <= glimpse[ceiling(length(glimpse) * wanted / length(rows))])
    if (length(inside) >= wanted / 5) rows <- rows[inside]
  }
  rows
}

#' Whether a twentieth of the rows, and at least 20, equal another
#'
#' @param columns List of numeric vectors.
#' @param rows Integer vector.
#' @noRd
has_many_repeats <- function(columns, rows) {
  least <- max(20, length(rows) / 20)
  group <- rep(1L, length(rows))
  for (values in columns) {
    group <- pair_groups(group, values[rows])
    shared <- tabulate(group)[group] > 1
    if (sum(shared) < least) {
      return(FALSE)
    }
    rows <- rows[shared]
    group <- group[shared]
  }
  TRUE
}

#' Number the distinct rows
#'
#' @inheritParams has_many_repeats
#' @noRd
row_groups <- function(columns, rows) {
  Reduce(function(group, values) pair_groups(group, values[rows]), columns, rep(1L, length(rows)))
}

#' Number the distinct pairs
#'
#' @param group Integer vector.
#' @param values Numeric vector.
#' @noRd
pair_groups <- function(group, values) {
  pairs <- as.double(group) * length(values) + match(values, values)
  match(pairs, pairs)
}

#' Whether too many distinct rows occur exactly k times, for some k from 2
#'
#' Let f(k) count them. For independent rows from any distribution, k! f(k) is log-convex in
#' expectation, as for every mixture of Poisson counts. A join makes a peak.
#'
#' @param group Integer vector from `row_groups()`.
#' @noRd
has_favoured_count <- function(group) {
  counts <- tabulate(group)
  f <- tabulate(counts, max(counts) + 1)
  k <- seq_len(max(counts))[-1]
  generous <- function(count) count + 2 * sqrt(count) + 2
  allowed <- sqrt((k + 1) / k * generous(f[k - 1]) * generous(f[k + 1]))
  any(f[k] >= 20 & f[k] > 1.5 * allowed + 4 * sqrt(allowed))
}

#' Whether rows that agree in one respect nearly always agree in another, in which others do not
#'
#' @param group,other Integer vectors from `row_groups()`.
#' @noRd
always_agree <- function(group, other) {
  shared <- sum(tabulate(group) > 1)
  mixed <- length(unique(group[other != other[group]]))
  expected <- shared * (1 - sum((tabulate(other) / length(other))^2))
  expected >= 20 && mixed < expected / 10
}
