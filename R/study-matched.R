# Matched samples, as MatchIt gives them.

# Warn of a matched table whose weights are not used.
warn_if_unweighted <- function(data) {
  column <- attr(data, "matching")["weights"]
  if (is_string(column) && length(unique(data[[column]])) > 1) {
    warn(
      "weights", "`data` comes from MatchIt, and its unequal weights are not used. Add ",
      "`weights = ", in_quotes(column), "`."
    )
  }
}

# `given`: the arguments that have a value for each row, from `find_column()`.
warn_of_matched_strata <- function(given, data) {
  column <- c(attr(data, "matching")["subclass"], "subclass")
  if (any(given[["strata"]]$name %in% column)) {
    warn(
      "strata", "`strata` is for the strata of a survey, and gives wrong standard errors for ",
      "matched sets. Give pairs and the sets of full matching as `cluster`; the subclasses of ",
      "other methods need only their `weights`."
    )
  }
}

# The columns that MatchIt added. A table that has been through a file or a join keeps only their
# names.
matched_columns <- function(data) {
  is_named <- all(c("id", "subclass", "weights") %in% names(data))
  attr(data, "matching") %||% if (is_named) c(id = "id", subclass = "subclass")
}

# Warn where matching with replacement has put one person in several clusters.
warn_of_reused_rows <- function(study, data) {
  matching <- matched_columns(data)
  ways <- Filter(Negate(is.null), study[c("cluster", "second_cluster")])
  person <- if ("id" %in% names(matching)) {
    first_seen(data[[matching[["id"]]]][study$rows$kept])
  } else if (length(ways) > 0) {
    copies_in_one_arm(study)
  }
  if (!anyDuplicated(person)) {
    return(invisible())
  }
  first <- match(person, person)
  if (!any(vapply(ways, function(codes) all(codes == codes[first]), NA))) {
    advice <- if ("id" %in% names(matching)) {
      paste0("Use `cluster = ~ ", paste(matching[c("subclass", "id")], collapse = " + "), "`.")
    } else {
      paste0("Add the person's identifier, as in `cluster = ~ ", study$cluster_name, " + id`.")
    }
    warn(
      "repeated", counted(sum(duplicated(person)), "row"), " of `data` repeat a person, as ",
      "matching with replacement does. Each copy counts as someone new, which gives false ",
      "subgroups and narrow intervals. ", advice
    )
  }
}

# Number the distinct rows, if one arm has many copies and another almost none. Rows that are equal
# by chance would be found in every arm.
copies_in_one_arm <- function(study) {
  columns <- c(
    list(study[["follow_up"]]$time %||% study$y), lapply(study$covariates, `[[`, "values")
  )
  rows <- seq_along(study$arm)
  if (!has_many_repeats(columns, slice_of_rows(columns))) {
    return(NULL)
  }
  person <- row_groups(c(list(study$arm), columns), rows)
  # By chance, the share of rows that are copies grows with the size of the arm.
  copies <- rowsum(as.double(duplicated(person)), study$arm)
  rate <- (copies + 1) / tabulate(study$arm + 1L)^2
  if (max(copies) >= 20 && max(rate) > 20 * min(rate)) person
}
