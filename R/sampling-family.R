# How the rows were sampled decides the folds, the covariance and the degrees of freedom.
# `independent_rows` lists what a member answers.

# The members that describe a study, each refining those after it.
sampling_members <- function(study) {
  has <- function(field) !is.null(study[[field]])
  c(
    if (has("survey")) list(design_object), if (has("second_cluster")) list(two_way_clusters),
    if (has("cluster") || has("strata") || has("survey")) list(sampled_units),
    list(independent_rows)
  )
}

sampling_of <- function(study) unlist(sampling_members(study), recursive = FALSE)

# The one route from influences to a covariance. `influence` is a matrix, sparse or not, with a row
# for each of `rows` and a column for each estimate. The sampling weights are already in it, so that
# independent rows give `crossprod(influence)`.
design_covariance <- function(study, influence, rows = seq_along(study$arm)) {
  covariance <- sampling_of(study)$covariance(study, influence, rows)
  names <- if (!is.list(influence)) colnames(influence)
  structure(covariance, dimnames = if (!is.null(names)) list(names, names))
}

# The degrees of freedom of a variance from some rows; infinite if they are independent.
design_freedom <- function(study, rows = seq_along(study$arm)) {
  sampling_of(study)$freedom(study, rows)
}

core_design <- function(study) sampling_of(study)$core(study)

draw_with_replacement <- function(rows, study) sampling_of(study)$resample(rows, study)

describe_sampling <- function(study) {
  study[["recalled"]]$sampling %||% unname(sampling_of(study)$heading(study))
}
