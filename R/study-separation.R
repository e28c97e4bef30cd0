# Covariates that give away the treatment, or an outcome with few values.

# Refuse a covariate from which the treatment can be read off.
check_not_dose <- function(covariates, study) {
  name <- separating_covariates(covariates, study$arm, study$cluster)
  if (length(name) > 0) {
    abort(
      "determined", in_ticks(name[1]), " determines the treatment ", in_ticks(study$treatment$name),
      ": the arms have no values of it in common, so no rows can be compared. If it describes the ",
      "treatment, as a dose does, leave it out, as in y ~ . - ", as_code(name[1]), ". If whole ",
      "groups were treated, give them as `cluster`. If it decided who was treated, these data ",
      "cannot tell the treatment's effect from its own."
    )
  }
}

# The covariates that each tell some two groups of rows apart, beyond what chance would do.
separating_covariates <- function(covariates, group, cluster) {
  members <- Filter(length, lapply(0:max(group, 0, na.rm = TRUE), function(g) which(group == g)))
  pairs <- if (length(members) > 2) {
    utils::combn(members, 2, simplify = FALSE)
  } else if (length(members) == 2) {
    list(members)
  }
  unlist(lapply(pairs, function(members) {
    probes <- lapply(members, function(rows) rows[spread_rows(length(rows), 25)])
    names(Filter(function(covariate) {
      values <- covariate$values
      are_apart(values[probes[[1]]], values[probes[[2]]], covariate$kind == "factor") &&
        is_separation(covariate, members, cluster)
    }, covariates))
  }))
}

# Whether two sets of values have nothing in common, missing values aside. Numbers are apart if
# their ranges are, or if one set is a single value that the other lacks. `unordered`: whether they
# are the levels of a factor.
are_apart <- function(a, b, unordered) {
  a <- a[!is.na(a)]
  b <- b[!is.na(b)]
  if (length(a) == 0 || length(b) == 0) {
    return(TRUE)
  }
  if (unordered || min(a) == max(a) || min(b) == max(b)) {
    return(!any(a %in% b))
  }
  max(a) < min(b) || max(b) < min(a)
}

is_separation <- function(covariate, members, cluster) {
  values <- lapply(members, function(rows) covariate$values[rows])
  absent <- vapply(values, function(x) mean(is.na(x)), 0)
  # Missing is a value like another if only one group has it; otherwise it must be the exception.
  if (all(absent > 0)) {
    partly <- absent < 1
    if (!any(partly) || any(absent[partly] > 0.25)) {
      return(FALSE)
    }
    members[partly] <- Map(function(rows, x) rows[!is.na(x)], members[partly], values[partly])
  }
  unordered <- covariate$kind == "factor"
  if (!are_apart(values[[1]], values[[2]], unordered)) {
    return(FALSE)
  }
  units <- if (is.null(cluster)) members else lapply(members, function(rows) unique(cluster[rows]))
  units <- lengths(units)
  distinct <- vapply(values, function(x) length(unique(x)), 0)
  # The ways in which this covariate could have split the rows, against all the ways to split them.
  log_chance <- (if (unordered) sum(distinct) else 1) * log(2) - lchoose(sum(units), units[1])
  # A few rows at the far end of a strong confounder are poor overlap, not a rule.
  is_rule <- distinct[which.max(units)] == 1
  min(units) >= (if (is_rule) 5 else 15) && log_chance < log(1e-8)
}
