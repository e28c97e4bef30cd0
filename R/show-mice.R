# mice::pool() calls tidy() on one fit at a time, and pools the rows that share a term. Node 2 of
# one tree need not be node 2 of another, so for mice the terms are the rules.

mice_frames <- function() {
  Filter(function(frame) environmentName(topenv(frame)) == "mice", as.list(sys.frames()))
}

called_by_mice <- function() length(mice_frames()) > 0

# Warn, once, if the fits that mice is pooling have different subgroups.
warn_of_unlike_trees <- function(fit) {
  lists <- lapply(rev(mice_frames()), get0, x = "fitlist", inherits = FALSE)
  fits <- Filter(function(other) inherits(other, "cit"), Find(is.list, lists))
  if (length(fits) == 0) {
    # A release of mice may keep its list out of sight. Then any search is suspect.
    unlike <- is.null(fit[["refit"]]) && fit$settings$control$maxdepth > 0
  } else {
    rules <- function(fit) sort(subgroups(fit)$rule)
    unlike <- identical(fit, fits[[1]]) && length(unique(lapply(fits, rules))) > 1
  }
  if (unlike) {
    warn(
      "pool", "Trees grown in different data sets have different subgroups, so each pooled row ",
      "rests on only some of the imputations, and is not valid. Choose one tree, and pool ",
      "`cit_refit(fit, completed, independent = FALSE)` over the completed data sets."
    )
  }
}
