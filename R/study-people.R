# Several rows of one person, such as stacked endpoints or visits, given without `id` or `cluster`.
# They show in pairs of rows that share an identifier, and agree in what a person keeps.

warn_if_people_repeat <- function(covariates, study, data) {
  columns <- lapply(covariates, `[[`, "values")
  kept <- study$rows$kept
  # Steps of the golden ratio match no rhythm of the rows.
  probes <- unique(ceiling(length(kept) * ((seq_len(400) * 0.6180339887) %% 1)))
  is_key <- vapply(data, could_identify, NA, kept[probes], length(kept), USE.NAMES = FALSE)
  for (j in which(is_key)) {
    key <- unclass(data[[j]])
    if (!identical(kept, seq_along(key))) key <- key[kept]
    rows <- which(key %in% key[probes] & !is.na(key))
    pairs <- paired_rows(rows, key[rows])
    delayedAssign("counters", telling_apart(pairs, study, data, 2))
    if (are_same_people(pairs, key, columns, study$arm, counters)) {
      return(warn_of_people(pairs, study, data, paste0(
        "The ", counted(length(key), "row"), " used have only ", with_commas(length(unique(key))),
        " values of ", in_ticks(names(data)[j]), ", and rows that share one are alike, so people ",
        "seem to repeat."
      )))
    }
  }
  pairs <- equal_rows(columns, probes, length(kept))
  if (isTRUE(disagreement(study$arm, pairs, 20) < 0.1) && stats::median(pairs$size) <= 50) {
    warn_of_people(pairs, study, data, paste(
      "Many rows have the same covariates as another, and nearly always the same treatment too, so",
      "people seem to repeat."
    ))
  }
}

# Whether a column has text or whole numbers, with enough values in `rows` to tell people apart.
could_identify <- function(x, rows, size) {
  if (!is.atomic(x) || is.logical(x) || !is.null(dim(x))) {
    return(FALSE)
  }
  are_whole <- function(x) !is.double(x) || all(x == trunc(x), na.rm = TRUE)
  are_whole(.subset(x, rows[1])) && are_whole(.subset(x, rows)) &&
    length(unique(.subset(x, rows))) >= max(15, min(length(rows), size / 100) / 2)
}

# The `first` and `last` of the rows that share each repeated key, and their number, the `size`.
paired_rows <- function(rows, key) {
  group <- match(key, key)
  size <- tabulate(group, length(group))
  last <- which(!duplicated(group, fromLast = TRUE) & size[group] > 1)
  list(first = rows[group[last]], last = rows[last], size = size[group[last]])
}

# Pairs of rows that are equal in all columns, among those like the `probes`.
equal_rows <- function(columns, probes, size) {
  rows <- seq_len(size)
  # A column without ties settles the matter, and is quick to find.
  untied <- Position(function(values) !anyDuplicated(values[probes]), columns, nomatch = 0)
  for (values in c(columns[untied], columns)) {
    rows <- rows[take_rows(values, if (length(rows) < size) rows) %in% values[probes]]
    if (!anyDuplicated(values[rows])) {
      return(NULL)
    }
  }
  paired_rows(rows, row_groups(columns, rows))
}

# How often pairs differ in a column, as a share of how often strangers would. NA if fewer than
# `least` pairs of strangers would.
disagreement <- function(values, pairs, least = 8) {
  if (length(pairs$first) < least) {
    return(NA)
  }
  both <- values[c(pairs$first, pairs$last)]
  expected <- length(pairs$first) * (1 - sum((tabulate(match(both, both)) / length(both))^2))
  if (expected < least) NA else sum(differs(values[pairs$first], values[pairs$last])) / expected
}

# `counters`: the columns that number the rows of each key, as a visit's does.
are_same_people <- function(pairs, key, columns, arm, counters) {
  of_arm <- disagreement(arm, pairs)
  # People may switch treatment, and in a crossover trial all do, with as many rows each.
  if (is.na(of_arm) || (of_arm > 0.6 && any(pairs$size != pairs$size[1]))) {
    return(FALSE)
  }
  shares <- vapply(columns, disagreement, 0, pairs)
  in_order <- pairs$first[order(key[pairs$first], method = "radix")]
  # An age group is the same wherever the age is, which says nothing of people.
  is_derived <- function(x) !is.unsorted(x[in_order], TRUE) || !is.unsorted(-x[in_order], TRUE)
  fixed <- Filter(Negate(is_derived), columns[which(shares < 0.05)])
  share <- length(fixed) / max(1, sum(!is.na(shares)))
  if (of_arm < 0.05) {
    return(share >= 0.25 || length(counters) > 0)
  }
  # A litter has one sex too, so that alone is no sign.
  share >= 0.5 && length(unique(row_groups(fixed, pairs$first))) >= 10
}

# The columns that differ within every pair, and have at `most` so many values in their first rows.
telling_apart <- function(pairs, study, data, most) {
  kept <- study$rows$kept
  tells_apart <- function(x) {
    is.atomic(x) && is.null(dim(x)) && length(unique(.subset(x, kept[pairs$first]))) <= most &&
      all(differs(.subset(x, kept[pairs$first]), .subset(x, kept[pairs$last])))
  }
  setdiff(names(data)[vapply(data, tells_apart, NA)], study$treatment$name)
}

warn_of_people <- function(pairs, study, data, sign) {
  apart <- telling_apart(pairs, study, data, 10)
  if (length(apart) > 0) sign <- paste0(sign, " Their rows differ in ", in_ticks(apart[1]), ".")
  warn(
    "repeated", sign,
    " Each row counts as someone new, which mixes their outcomes and narrows the intervals. If ",
    "the rows are endpoints, choose one with `subset`. If they are visits, give `id` and `time`. ",
    "To use them all as they are, give the identifier as `cluster`."
  )
}
