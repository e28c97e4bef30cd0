# Replace unknown outcomes by doubly robust pseudo-outcomes. `parts`: list of integer vectors, each
# cross-fitted apart from the others. Returns the study, with a pseudo-outcome for `y` at the rows
# of `parts` and 0 elsewhere. It gains `unobservable`, which marks the rows that had almost no
# chance of being observed, and for censored times `hazard_scores`, from which the survival curves
# are drawn, or with visits the weights for `staying`.
complete_outcomes <- function(study, settings, parts) {
  y <- numeric(length(study$y))
  unobservable <- logical(length(y))
  scores <- NULL
  for (rows in parts) {
    folds <- replicate(settings$control$repeats, simplify = FALSE, replace(
      rep(1L, length(y)), rows, draw_folds(rows, study, settings$control$folds, "Cross-fitting")
    ))
    part <- list(rows = rows, folds = folds, control = settings$control)
    if (has_history(study)) {
      completed <- complete_visits(study, part)
      study$staying <- (study[["staying"]] %||% 0) + completed$staying
    } else if (is.null(study[["follow_up"]])) {
      completed <- complete_missing(study, part)
    } else {
      fitted <- hazard_scores(study, part)
      completed <- complete_censored(study, part, fitted)
      # A part's scores are 0 at the rows of the others.
      scores <- if (is.null(scores)) fitted else Map(`+`, scores, fitted)
    }
    y[rows] <- completed$y[rows]
    unobservable[rows] <- completed$chance[rows] < 0.05
  }
  study$is_risk <- study$family == "binomial"
  study$bounds <- outcome_bounds(study)
  study$family <- "gaussian"
  study$y <- y
  study$unobservable <- unobservable
  study$hazard_scores <- scores
  study
}

# The limits of the outcome's mean, or NULL if it has none.
outcome_bounds <- function(study) {
  if (isTRUE(study[["follow_up"]]$measure != "risk")) {
    return(c(0, study$follow_up$horizon))
  }
  switch(study$family,
    binomial = c(0, 1),
    poisson = c(0, Inf)
  )
}

# The most that a row's inverse chance of being observed may be. It grows with the rows, so that its
# bias vanishes.
weight_limit <- function(rows) max(20, sqrt(length(rows)) / 2)

# What a model is learned from. `formula`: NULL for the treatment and all covariates, or a study's
# `censoring`. Returns a list: the `variables`, whether they enter only as `linear` terms, and
# whether they `interact` with the arm; whether the model differs `by_arm`, and `varies` within one.
learning_terms <- function(study, formula = NULL) {
  if (is.null(formula)) {
    return(list(
      variables = core_variables(study$covariates), linear = FALSE, interact = TRUE,
      by_arm = TRUE, varies = length(study$covariates) > 0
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

# The pseudo-outcome for outcomes that are missing at random. Returns a list of numeric vectors, by
# row of the study: the pseudo-outcome `y`, and the `chance` of being observed to the end.
complete_missing <- function(study, part) {
  seen <- !is.na(study$y)
  y <- replace(study$y, !seen, 0)
  own_arm <- cbind(seq_along(y), study$arm + 1L)
  terms <- learning_terms(study)
  expected <- crossfit_regression(study, part, terms, study$family, y, seen)[own_arm]
  terms <- learning_terms(study, study[["censoring"]])
  chance <- crossfit_regression(study, part, terms, "binomial", seen)[own_arm]
  share_seen <- vapply(seq_len(arm_count(study)) - 1L, function(arm) {
    rows <- part$rows[study$arm[part$rows] == arm]
    max(sum(seen[rows]), 1) / length(rows)
  }, 0)
  least <- pmin(1 / weight_limit(part$rows), share_seen / 2)[study$arm + 1L]
  list(y = expected + seen * (y - expected) / pmax(chance, least), chance = chance)
}
