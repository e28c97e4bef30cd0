# Variances under the sampling design. The core computes them, unless the data were a design object:
# then the survey package does, from our scores, and so allows for all that the object records.

# The covariance of estimates, from their rows' influences. `influence`: numeric matrix with a row
# for each of `rows` and a column for each estimate. The sampling weights are already in it, so that
# independent rows give `crossprod(influence)`. `rows`: rows of the study. The others have no
# influence.
design_covariance <- function(study, influence, rows = seq_along(study$y)) {
  influence <- as.matrix(influence)
  storage.mode(influence) <- "double"
  covariance <- if (!is.null(study[["survey"]])) {
    survey_covariance(study, influence, rows)
  } else if (has_sampling_design(study)) {
    core_design_covariance(core_design(study), influence, rows)
  } else {
    crossprod(influence)
  }
  if (!is.null(study[["second_cluster"]])) covariance <- with_valid_correlations(covariance)
  structure(covariance, dimnames = if (!is.null(colnames(influence))) {
    rep(list(colnames(influence)), 2)
  })
}

# The degrees of freedom of a variance from some rows; infinite if they are independent.
design_freedom <- function(study, rows = seq_along(study$y)) {
  if (is.null(study[["survey"]])) core_freedom(study, rows) else survey_freedom(study, rows)
}

core_freedom <- function(study, rows) {
  design <- core_design(study)
  if (is.null(design$cluster)) {
    return(Inf)
  }
  core_design_freedom(design, study[["weights"]][rows] %||% rep(1, length(rows)), rows)
}

# Shrink correlations that no variables could have, as two-way clusters can give by chance.
with_valid_correlations <- function(covariance) {
  kept <- which(diag(covariance) > 0)
  if (length(kept) < 2) {
    return(covariance)
  }
  least <- min(eigen(stats::cov2cor(covariance[kept, kept]), TRUE, only.values = TRUE)$values)
  apart <- row(covariance) != col(covariance)
  covariance[apart] <- covariance[apart] / (1 - min(0, least))
  covariance
}

# `core_effects()`, with a design object's own variances and degrees of freedom. `details`: whether
# to add the leaves' covariance, and rows' propensities and scores. `inner`: whether the effects of
# nodes that are not leaves will be used.
design_effects <- function(study, data, tree, rows, details, control, inner = TRUE) {
  if (is.null(study[["survey"]])) {
    return(core_effects(data, tree, rows, details, control))
  }
  effects <- with_survey_leaves(study, data, tree, rows, control)
  depth <- preorder_depths(tree)
  # Only leaves have scores, so the nodes at each depth are made leaves in turn.
  for (cut_at in if (inner) unique(depth[!is.na(tree$variable)])) {
    kept <- which(depth <= cut_at)
    stump <- lapply(tree, `[`, kept)
    stump$variable[depth[kept] == cut_at] <- NA
    nodes <- with_survey_leaves(study, data, stump, rows, control)$nodes
    for (name in c("se", "df")) {
      effects$nodes[[name]][depth == cut_at] <- nodes[[name]][depth[kept] == cut_at]
    }
  }
  effects
}

preorder_depths <- function(tree) {
  depth <- integer(length(tree$variable))
  waiting <- 0L
  for (i in seq_along(depth)) {
    depth[i] <- waiting[1]
    waiting <- c(if (!is.na(tree$variable[i])) rep(depth[i] + 1L, 2), waiting[-1])
  }
  depth
}

# Each leaf's effect is the weighted mean of its scores, and so a domain mean of the survey.
with_survey_leaves <- function(study, data, tree, rows, control) {
  effects <- core_effects(data, tree, rows, TRUE, control)
  where <- core_route(tree, data$variables, length(study$y), control)
  leaves <- which(is.na(tree$variable))
  known <- !is.na(effects$nodes$se[leaves])
  leaves <- leaves[known]
  if (length(leaves) == 0) {
    return(effects)
  }
  shares <- proportions(study$weights[rows] * outer(where[rows], leaves, "=="), 2)
  residuals <- effects$leaf_score[rows] - effects$nodes$yval[where[rows]]
  residuals[!where[rows] %in% leaves] <- 0
  covariance <- survey_covariance(study, shares * residuals, rows, shares)
  effects$covariance[known, known] <- covariance
  effects$nodes$se[leaves] <- sqrt(diag(covariance))
  effects$nodes$df[leaves] <- vapply(leaves, function(leaf) {
    # The survey package would count a stratum against the units that `honest` left out of it.
    held_out <- if (length(rows) < length(where)) core_freedom(study, rows[where[rows] == leaf])
    min(survey_freedom(study, which(where == leaf)), held_out)
  }, 0)
  effects
}

# `shares`: NULL, or a matrix like `influence` whose columns sum to 1. Each estimate is then a
# weighted mean, whose divisor a replicate estimates afresh.
survey_covariance <- function(study, influence, rows, shares = NULL) {
  design <- study$survey$design
  need_package("survey", "A fit to a survey design")
  old <- options(study$survey$options)
  on.exit(options(old))
  weights <- survey_weights(design)
  at <- study$rows$kept[rows]
  unweighted <- function(values) {
    whole <- matrix(0, length(weights), ncol(values))
    whole[sort(unique(at)), ] <- rowsum(values / weights[at], at)
    whole
  }
  values <- unweighted(influence)
  estimate <- with_context(
    if (is.null(shares) || !is_replicated(design)) {
      survey::svytotal(values, design)
    } else {
      shares <- unweighted(shares)
      survey::withReplicates(design, function(w, data) colSums(values * w) / colSums(shares * w))
    },
    "survey", "The survey package could not compute a variance for this design"
  )
  matrix(attr(estimate, "var"), ncol(influence))
}

survey_freedom <- function(study, rows) {
  need_package("survey", "A fit to a survey design")
  design <- study$survey$design
  inside <- seq_along(survey_weights(design)) %in% study$rows$kept[rows]
  domain <- if (!all(inside)) suppressWarnings(survey::degf(design[inside, ]))
  max(1, min(study$survey$df, domain))
}

# Refuse a bootstrap that would not reflect the design.
check_resampling <- function(study) {
  if (!is.null(study[["survey"]])) {
    abort(
      "unsupported", "The bootstrap cannot be used with a survey design object: its draws would ",
      "ignore replicate weights, calibration and finite populations. Use `method = \"wald\"`, ",
      "which allows for them. For a bootstrap of the design, give cit() the result of ",
      "survey::as.svrepdesign(design, type = \"subbootstrap\")."
    )
  }
}
