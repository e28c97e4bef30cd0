# Rows that a bad join has copied. Equal rows also arise by chance when the columns take few values,
# so each test below looks for something that independent rows would not do.

# Returns whether it warned.
warn_if_repeated <- function(covariates, study) {
  responses <- list(study$follow_up$time %||% study$y, treatment_values(study))
  if (!anyDuplicated(responses[[1]])) {
    return(FALSE)
  }
  columns <- lapply(covariates, `[[`, "values")
  # Stacked tables come with columns that number the copies and the people, and so hide the copies.
  counters <- vapply(columns, is_counter, NA)
  copied <- are_copies(columns, responses) || is_stacked(c(responses, columns[!counters]))
  copied <- copied || (any(counters) && are_copies(columns[!counters], responses))
  if (copied) {
    all_rows <- seq_along(study$arm)
    count <- function(columns) sum(duplicated(row_groups(c(responses, columns), all_rows)))
    hidden <- count(columns) == 0
    warn(
      "repeated", if (hidden) "Many" else with_commas(count(columns)), " of ",
      counted(length(all_rows), "row"), " repeat another in ", if (hidden) "most" else "all",
      " of the variables used, far more than chance explains. Copies count as new people, which ",
      "gives false subgroups and narrow intervals. Check any join that made the data, and remove ",
      "the copies; or name the person's identifier as `cluster`. If these are stacked ",
      "imputations, fit the tree to one, and carry it through each with cit_refit()."
    )
  }
  copied
}

# Whether a column has whole numbers, most of which occur equally often.
is_counter <- function(values) {
  glimpse <- values[spread_rows(length(values), 30)]
  counts <- if (isTRUE(all(glimpse == round(glimpse)))) tabulate(match(values, unique(values)))
  length(counts) > 1 && sum(counts == max(counts)) >= max(2, length(counts) / 2)
}

# Whether each row occurs a multiple of m times, in the outcome and the columns that were whole.
is_stacked <- function(columns) {
  divisors <- function(counts, among) Filter(function(m) all(counts %% m == 0), among)
  copies <- 2:200
  group <- rep(1L, length(columns[[1]]))
  for (j in seq_along(columns)) {
    values <- columns[[j]]
    possible <- divisors(sum(values %in% values[1]), copies)
    finer <- if (length(possible) > 0) pair_groups(group, values)
    possible <- if (length(possible) > 0) divisors(unique(tabulate(finer)), possible)
    if (length(possible) == 0 && j == 1) break
    if (length(possible) == 0) next
    group <- finer
    copies <- possible
  }
  # By chance, each count is a multiple of 2 half of the time.
  length(unique(group)) >= 30
}

# `columns`, `responses`: the covariates; and the outcome and the arm.
are_copies <- function(columns, responses) {
  rows <- slice_of_rows(c(columns, responses))
  groups <- function(columns) row_groups(columns, rows)
  has_many_repeats(c(responses[1], columns), rows) && (
    has_favoured_count(groups(c(columns, responses))) ||
      always_agree(groups(columns), groups(responses)) ||
      always_agree(groups(responses[1]), groups(c(columns, responses[2])))
  )
}

# Some thousands of rows, chosen by their values, so that a row's copies stay with it.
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

# Whether a twentieth of the rows, and at least 20, equal another.
has_many_repeats <- function(columns, rows) {
  group <- row_groups(columns, rows)
  sum(tabulate(group)[group] > 1) >= max(20, length(rows) / 20)
}

# Whether too many distinct rows occur exactly k times, for some k from 2. Let f(k) count them. For
# independent rows from any distribution, k! f(k) is log-convex in expectation, as for every mixture
# of Poisson counts. A join makes a peak.
has_favoured_count <- function(group) {
  counts <- tabulate(group)
  f <- tabulate(counts, max(counts) + 1)
  k <- seq_len(max(counts))[-1]
  generous <- function(count) count + 2 * sqrt(count) + 2
  allowed <- sqrt((k + 1) / k * generous(f[k - 1]) * generous(f[k + 1]))
  any(f[k] >= 20 & f[k] > 1.5 * allowed + 4 * sqrt(allowed))
}

# Whether rows that agree in one respect nearly always agree in another, in which others do not.
always_agree <- function(group, other) {
  shared <- sum(tabulate(group) > 1)
  mixed <- length(unique(group[other != other[group]]))
  expected <- shared * (1 - sum((tabulate(other) / length(other))^2))
  expected >= 20 && mixed < expected / 10
}
