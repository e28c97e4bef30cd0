# A design object of the survey package. One that records only weights, first-stage units and strata
# is analysed exactly as those columns would be. Any other supplies a covariance, and nothing else.

records_only_units <- function(study) {
  design <- study$survey$design
  inherits(design, "survey.design2") && !isTRUE(design$pps) && is.null(design$fpc$popsize) &&
    is.null(design[["postStrata"]]) && all(design$fpc$sampsize[, 1] > 1)
}

# The share of the population in each row's sample, as far as the design's variances allow for it.
# Replicates show it by moving less than they would have.
sampling_fractions <- function(study) {
  design <- study$survey$design
  kept <- study$rows$kept
  if (!is_replicated(design)) {
    fractions <- design$fpc$sampsize / (design$fpc$popsize %||% Inf)
    return(if (inherits(design, "pps")) design$prob[kept] else fractions[kept])
  }
  moved <- colSums(replicate_loadings(design, kept)^2)
  # A jackknife moves each row by a fixed amount, and other schemes only on average.
  if (!startsWith(design$type, "JK")) moved[] <- stats::weighted.mean(moved, study$weights^2)
  pmax(0, 1 - moved) * (1 - moved > 1e-9)
}

# How far each replicate moves with each row's influence, scaled so that squares sum to a variance:
# a row for each replicate, and a column for each of `rows`.
replicate_loadings <- function(design, rows) {
  t(replicate_ratios(design, rows) - 1) * sqrt(design$scale * design$rscales)
}

# The search allows for no finite population, so replicates that do are stretched again.
core_survey <- function(study) {
  design <- study$survey$design
  units <- core_units(study)
  if (!is_replicated(design)) {
    return(units)
  }
  units$cluster <- unit_codes(study, seq_along(study$arm))
  unsampled <- 1 - sampling_fractions(study)
  if (min(unsampled) < 1e-8) {
    return(units)
  }
  loadings <- replicate_loadings(design, study$rows$kept)
  stretched <- t(t(loadings) / sqrt(unsampled))
  replace(units, c("replicates", "replicate_df"), list(stretched, study$survey$df))
}

# The survey package's covariance of totals. With `shares`, a matrix like `influence` whose columns
# sum to 1, each estimate is a weighted mean whose divisor a replicate estimates afresh.
survey_covariance <- function(study, influence, rows, shares = NULL, design = study$survey$design) {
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
  values <- unweighted(as_dense(influence))
  if (is_replicated(design) && all(design$scale * design$rscales == 0)) {
    return(matrix(0, ncol(values), ncol(values)))
  }
  estimate <- with_context(
    if (is.null(shares) || !is_replicated(design)) {
      survey::svytotal(values, design)
    } else {
      shares <- unweighted(as_dense(shares))
      survey::withReplicates(design, function(w, data) colSums(values * w) / colSums(shares * w))
    },
    "survey", "The survey package could not compute a variance for this design"
  )
  matrix(attr(estimate, "var"), ncol(values))
}

# Sampling everyone removes the variance of sampling, but not that of who was treated. This is what
# the correction for a finite population took from the second.
treatment_covariance <- function(study, by_treatment, rows) {
  design <- study$survey$design
  fractions <- sampling_fractions(study)[rows]
  if (!any(fractions > 0)) {
    return(0)
  }
  if (!inherits(design, "survey.design2")) {
    shrunk <- sparse_scaled(as_sparse(by_treatment), sqrt(fractions))
    return(core_covariance(core_units(study), shrunk, rows))
  }
  design$fpc$popsize <- NULL
  # A unit that was certain to be sampled is compared with the whole sample.
  uncorrected <- study
  if (any(design$fpc$sampsize[, 1] == 1)) uncorrected$survey$options$survey.lonely.psu <- "adjust"
  taken <- eigen(symmetric = TRUE, survey_covariance(
    uncorrected, by_treatment, rows, NULL, design
  ) -
    survey_covariance(study, by_treatment, rows))
  taken$vectors %*% (pmax(taken$values, 0) * t(taken$vectors))
}

# A sparse `influence` may say which part of each value is `by_treatment`; otherwise all may be.
object_covariance <- function(study, influence, rows) {
  if (records_only_units(study)) {
    return(sampled_units$covariance(study, influence, rows))
  }
  part <- function(name) {
    if (is.list(influence) && !is.null(influence[[name]])) {
      replace(influence, "value", influence[name])
    }
  }
  survey_covariance(study, influence, rows, part("shares")) +
    treatment_covariance(study, part("by_treatment") %||% influence, rows)
}

# Replicates may be all that is known of which rows were sampled together.
object_under_null <- function(study, influence, rows) {
  design <- core_design(study)
  if (is.null(design$replicates) || !is.null(study[["cluster"]])) {
    return(units_under_null(study, influence, rows))
  }
  list(
    covariance = core_covariance(design, influence, rows), df = study$survey$df, is_bounded = FALSE
  )
}

describe_object <- function(study) {
  design <- study$survey$design
  parts <- if (is_replicated(design)) {
    need_package("survey", "A fit to a survey design")
    type <- if (design$type != "other") paste0(" (", design$type, ")")
    paste0(counted(ncol(stats::weights(design, "replication")), "replicate weight"), type)
  } else {
    c(
      describe_units(study), if (!is.null(design[["postStrata"]])) "calibration",
      if (!is.null(design$fpc$popsize)) "a finite population (not for who was treated)"
    )
  }
  c(Design = paste0(
    "standard errors from the survey design", if (length(parts) > 0) ", which allow for ",
    listing(parts)
  ))
}

design_object <- list(
  name = "design", label = "a survey design object", supports = usual_features,
  refuses = list(list(
    with = "bootstrap",
    why = "its draws would ignore replicate weights, calibration and finite populations",
    instead = paste(
      "`method = \"wald\"`, which allows for them. For a bootstrap of the design, give cit() the",
      "result of survey::as.svrepdesign(design, type = \"subbootstrap\")"
    )
  )),
  core = core_survey, covariance = object_covariance, is_in_core = records_only_units,
  under_null = object_under_null, heading = describe_object,
  methods = function(study) paste0("We used ", describe_object(study), ".")
)
