# The sampling design as the C++ core reads it.

# Returns a list. `cluster` is NULL only if the rows are independent.
core_design <- function(study) {
  survey <- study[["survey"]]
  replicated <- is_replicated(survey$design)
  has_units <- replicated || !is.null(study[["strata"]])
  list(
    cluster = study[["cluster"]] %||% if (has_units) seq_along(study$y),
    second_cluster = study[["second_cluster"]], strata = study[["strata"]],
    stratum_units = study[["stratum_units"]],
    replicates = if (replicated) replicate_loadings(survey$design, study$rows$kept),
    replicate_df = if (replicated) survey$df
  )
}

# Whether a study's variances need more than the sum of its rows' squared influences.
has_sampling_design <- function(study) {
  !is.null(study[["cluster"]]) || !is.null(study[["strata"]]) || !is.null(study[["survey"]])
}

# How far each replicate moves with each row's influence, scaled so that squares sum to a variance.
# Returns a matrix with a row for each replicate, and a column for each of `rows`.
replicate_loadings <- function(design, rows) {
  t(replicate_ratios(design, rows) - 1) * sqrt(design$scale * design$rscales)
}
