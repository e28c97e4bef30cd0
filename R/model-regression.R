# A cross-fitted regression of anything on the treatment and the covariates.

# What a model is learned from. `formula`: NULL for the treatment and all covariates, or a study's
# `censoring`. Returns a list: the `variables`, whether they enter only as `linear` terms, and
# whether they `interact` with the arm; whether the model differs `by_arm`, and `varies` within one.
learning_terms <- function(study, formula = NULL) {
  if (is.null(formula)) {
    covariates <- c(study$covariates, study[["exposures"]])
    return(list(
      variables = core_variables(covariates), linear = FALSE, interact = TRUE, by_arm = TRUE,
      varies = length(covariates) > 0
    ))
  }
  columns <- lapply(formula$columns, as.double)
  arms <- seq_len(arm_count(study)) - 1L
  first <- match(arms, study$arm)
  varies <- vapply(columns, function(column) any(column != column[first][study$arm + 1L]), NA)
  is_arm <- !varies & vapply(columns, function(column) any(diff(column[first]) != 0), NA)
  codes <- do.call(cbind, lapply(columns[is_arm], `[`, first))
  # A penalty would pull the other arms towards the one that has no column.
  if (has_several_arms(study) && any(is_arm) && !anyDuplicated(codes)) {
    columns <- c(columns[!is_arm], lapply(arms, function(arm) as.double(study$arm == arm)))
  }
  covariates <- lapply(columns, function(column) list(values = column, kind = "numeric"))
  list(
    variables = core_variables(covariates), linear = TRUE, interact = FALSE,
    by_arm = any(is_arm), varies = any(varies)
  )
}

# Cross-fit a regression, and average it over the repeats. `part`: its `rows`, a list of their
# `folds`, and `control`. `response`, `weight`: numeric vectors, by row of the study. `weight`
# multiplies the sampling weight, and is 0 for a row that is only to be predicted. Returns a matrix
# of means under each arm, by row of the study; 0 outside the part.
crossfit_regression <- function(study, part, terms, family, response, weight = 1) {
  rows <- unique(part$rows)
  # A bootstrap's copies of a row become its weight, and the weights add up to the effective number
  # of rows, so that neither passes for more evidence than it is.
  sampling <- row_weights(study) * tabulate(part$rows, length(response))
  weight <- weight * sampling * sum(sampling) / sum(sampling^2)
  cluster <- study[["cluster"]][rows]
  task <- c(terms, list(
    size = length(response), rows = rows, family = family, response = as.double(response[rows]),
    weight = weight[rows], arm = study$arm[rows], arms = arm_count(study),
    cluster = match(cluster, unique(cluster))
  ))
  means <- matrix(0, length(response), arm_count(study))
  for (fold in part$folds) {
    means[rows, ] <- means[rows, ] + core_regression(task, fold[rows], part$control)
  }
  means / length(part$folds)
}
