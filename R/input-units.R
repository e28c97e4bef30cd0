# Clusters and strata as codes: which rows were sampled together, and from where.

# The fields of a study that `cluster` and `strata` give. `given`: the arguments that have a value
# for each row, from `find_column()`.
read_units <- function(given, rows) {
  if (is.null(given[["cluster"]] %||% given[["strata"]])) {
    return(list())
  }
  ways <- unname(Filter(Negate(is.null), given[c("cluster", "second_cluster")]))
  if (is.null(given[["strata"]])) {
    return(read_clusters(ways, rows))
  }
  if (length(ways) > 1) {
    abort(
      "unsupported", "`strata` cannot be used with two kinds of `cluster`. In a survey with ",
      "several stages, name only the first, the primary sampling units; or give a design object ",
      "of the survey package as `data`."
    )
  }
  read_strata(given$strata, given[["cluster"]], rows)
}

read_clusters <- function(ways, rows) {
  codes <- lapply(ways, read_cluster, rows)
  # The finer comes first, however they were written. If it lies within the other, it adds nothing.
  ranked <- order(-vapply(codes, max, 0L), vapply(ways, `[[`, "", "name"), method = "radix")
  if (length(ways) == 2) {
    cells <- max(first_seen(pair_groups(codes[[1]], codes[[2]])))
    if (cells == max(codes[[ranked[1]]])) ranked <- ranked[2]
  }
  fields <- list()
  for (i in seq_along(ranked)) {
    field <- c("cluster", "second_cluster")[i]
    fields[[field]] <- codes[[ranked[i]]]
    fields[[paste0(field, "_name")]] <- ways[[ranked[i]]]$name
  }
  fields$cluster_labels <- unit_labels(ways[[ranked[1]]], rows, fields$cluster)
  fields
}

# Number the clusters of the rows used, in order of first appearance.
read_cluster <- function(cluster, rows) {
  codes <- first_seen(take_rows(group_codes(cluster, "cluster", rows), rows))
  check_several_clusters(codes, cluster$name)
  codes
}

check_several_clusters <- function(codes, name) {
  if (max(codes) == 1) {
    abort(
      "cluster", "The cluster ", in_ticks(name), " is the same in every row used. Standard errors ",
      "need many clusters: name a smaller unit, or leave `cluster` out."
    )
  }
}

# A stratum's units are counted in all the data, so that a subset is analysed as a domain. `strata`,
# `cluster`: lists from `find_column()`. Without `cluster`, the units are the rows.
read_strata <- function(strata, cluster, rows) {
  stratum <- first_seen(group_codes(strata, "strata", rows))
  within <- if (is.null(cluster)) seq_along(stratum) else group_codes(cluster, "cluster", rows)
  unit <- pair_groups(stratum, within)
  sizes <- tabulate(stratum[!duplicated(unit) & !is.na(within)], max(stratum))
  fields <- list(
    strata = first_seen(take_rows(stratum, rows)), strata_name = strata$name,
    stratum_units = sizes[take_rows(stratum, rows)]
  )
  if (!is.null(cluster)) {
    fields$cluster <- first_seen(take_rows(unit, rows))
    fields$cluster_name <- cluster$name
    fields$cluster_labels <- paste(
      unit_labels(cluster, rows, fields$cluster), "in stratum",
      unit_labels(strata, rows, fields$cluster)
    )
    check_several_clusters(fields$cluster, cluster$name)
  }
  check_lone_units(fields, unit_labels(strata, rows, fields$strata))
  fields
}

# A stratum with one unit shows nothing of the variance within it.
check_lone_units <- function(fields, labels) {
  lone <- fields$stratum_units[!duplicated(fields$strata)] == 1
  unit <- if (is.null(fields[["cluster"]])) "row" else "cluster"
  if (all(lone)) {
    abort(
      "strata", "Every stratum of ", in_ticks(fields$strata_name), " has only one ", unit, ". ",
      "Strata are the larger groups, within which the ", unit, "s were drawn: were `strata` and ",
      "`cluster` swapped?"
    )
  }
  if (any(lone)) {
    warn(
      "strata", "The strata ", in_ticks(fields$strata_name), " have only one ", unit, " at ",
      listing(in_quotes(labels[lone])), ". It is compared with the whole sample, which widens the ",
      "intervals. Merge such a stratum with a similar one; or, if the data are part of a survey, ",
      "give all of it and use `subset`."
    )
  }
}

# The identifiers in every row of the data, checked in the rows used.
group_codes <- function(found, argument, rows) {
  noun <- c(cluster = "cluster", strata = "stratum")[[argument]]
  subject <- paste("The", noun, in_ticks(found$name))
  x <- found$values
  # As doubles, long identifiers would merge.
  if (inherits(x, "integer64") && requireNamespace("bit64", quietly = TRUE)) x <- as.character(x)
  x <- as_codes(plain_vector(x, found$name))
  if (!is.atomic(x) || !is.null(dim(x))) {
    abort(argument, subject, " is of class ", class(x)[1], ", not one column of identifiers.")
  }
  if (is.character(x) || is.factor(x)) {
    x <- suppressWarnings(plain_text(x, found$name))
    warn_of_split_groups(unique(as.character(take_rows(x, rows))), subject, argument)
  }
  absent <- sum(is.na(take_rows(x, rows)))
  if (absent > 0) {
    abort(
      argument, subject, " is missing or blank in ", counted(absent, "row"), ". Give each such ",
      "row its ", noun, if (argument == "cluster") ", or one of its own", ", or leave it out with ",
      "`subset`."
    )
  }
  as.vector(unclass(x))
}

warn_of_split_groups <- function(labels, subject, argument) {
  labels <- labels[!is.na(labels)]
  for (same in alike(labels, spelling_key(labels))) {
    warn(
      "text", subject, " has values that differ only in spaces or case, and are taken as ",
      "different ", if (argument == "cluster") "clusters" else "strata", ": ", same, "."
    )
  }
}

# The user's name for each group. `codes`: each used row's group, numbered in order of first
# appearance.
unit_labels <- function(found, rows, codes) {
  first <- which(!duplicated(codes))
  values <- found$values[if (is.null(rows)) first else rows[first]]
  if (is.numeric(values) && !is.object(values)) sprintf("%.15g", values) else as.character(values)
}
