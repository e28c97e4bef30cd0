# Doses and instruments on real covariates, with new random functions of them in every run. Each
# design returns the `data`; the `variable` whose `side` has a larger effect, if any; each row's
# true `effect`; its `weight` in the estimand; and the `terms` of a correct linear model.

source("inst/paper/cohorts-designs.R")

# Rows of the Rotterdam cohort, or of twelve of SUPPORT's covariates.
draw_covariates <- function(size) {
  x <- if (stats::runif(1) < 0.5) {
    survival::rotterdam[setdiff(rotterdam_covariates, "meno")]
  } else {
    support <- causalit::rhc
    support[c("age", sample(setdiff(names(support), c("death30", "rhc", "age")), 11))]
  }
  droplevels(data.frame(x[sample.int(nrow(x), size), ], row.names = NULL))
}

# Three terms that confound, one of them bent, and one side of a numeric covariate's median.
draw_structure <- function(x) {
  terms <- cbind(random_covariate(x), random_covariate(x), standardise(abs(random_covariate(x))))
  is_even <- function(own) {
    is.numeric(own) && isTRUE(abs(mean(own > stats::median(own)) - 0.5) < 0.2)
  }
  variable <- sample(names(Filter(is_even, x)), 1)
  list(terms = terms, variable = variable, side = x[[variable]] > stats::median(x[[variable]]))
}

# An outcome whose mean is `mean`, or for a risk rises in step with it, and the arguments it needs.
# Returns a list: the `columns`, the `response`, the `scale` of an effect and the `arguments`.
draw_outcome <- function(kind, mean, noise, exposure) {
  size <- length(mean)
  if (kind == "measured") {
    return(list(columns = data.frame(Y = mean + noise), response = "Y", scale = 1))
  }
  if (kind == "clustered") {
    columns <- data.frame(Y = mean + noise, weight = stats::runif(size, 1, 4))
    # Sites differ in their response to the exposure, which is no subgroup of the covariates.
    columns$site <- sample(60, size, TRUE)
    by_site <- stats::rnorm(60, 0, 0.3)[columns$site]
    columns$Y <- columns$Y + by_site * (1 + exposure - mean(exposure))
    return(list(
      columns = columns, response = "Y", scale = 1,
      arguments = list(cluster = "site", weights = "weight")
    ))
  }
  scale <- 0.7 / diff(range(mean))
  risk <- 0.05 + scale * (mean - min(mean))
  latent <- rank(noise) / (size + 1)
  if (kind == "binary") {
    return(list(columns = data.frame(Y = as.double(latent < risk)), response = "Y", scale = scale))
  }
  event <- log1p(-latent) / log1p(-risk)
  lost <- stats::rexp(size, 0.3 * exp(0.4 * standardise(exposure)))
  list(
    columns = data.frame(time = pmin(event, lost), died = event < lost), scale = scale,
    response = "survival::Surv(time, died)", arguments = list(horizon = 1)
  )
}

common_curves <- list(
  straight = function(a) 0.4 * a,
  bent = function(a) 0.2 * (a - 1)^2,
  saturating = function(a) 2 * a / (a + 0.7)
)

# The dose is even, skewed, or zero for about a third. `more` is the subgroup's further slope.
dose_design <- function(curve, more, outcome, size = 2000) {
  x <- draw_covariates(size)
  own <- draw_structure(x)
  centre <- drop(own$terms %*% c(0.5, 0.3, 0.3))
  shape <- sample(c("even", "skewed", "zeros"), 1)
  dose_at <- function(error) {
    switch(shape,
      even = pmax(4 + centre + error, 0),
      skewed = 1.3 * exp(0.5 * (centre + error)),
      zeros = 1.3 * pmax(0.5 + centre + error, 0)
    )
  }
  response_at <- function(dose) common_curves[[curve]](dose) + more * own$side * dose
  dose <- dose_at(stats::rnorm(size))
  # Each row's slope is a ratio of moments over the doses that it could have had.
  possible <- vapply(stats::qnorm(stats::ppoints(400)), dose_at, numeric(size))
  centred <- possible - rowMeans(possible)
  weight <- rowMeans(centred^2)
  mean <- response_at(dose) + drop(own$terms %*% c(0.6, -0.4, 0.4))
  drawn <- draw_outcome(outcome, mean, stats::rnorm(size), dose)
  c(own, drawn, list(
    x = x, data = cbind(x, A = dose, drawn$columns), weight = weight, given = list(dose = TRUE),
    effect = drawn$scale * rowMeans(centred * response_at(possible)) / pmax(weight, 1e-12)
  ))
}

# Those who always or never take the treatment differ in their outcomes, which confounds it.
instrument_design <- function(compliance, more, outcome, size = 2800) {
  x <- draw_covariates(size)
  own <- draw_structure(x)
  complying <- switch(compliance,
    strong = rep(0.7, size),
    weak = rep(0.06, size),
    varying = ifelse(random_side(x, c(0.3, 0.7)), 0.85, 0.1)
  )
  chance <- stats::plogis(0.4 * own$terms[, 1])
  has_many <- stats::runif(1) < 1 / 3
  instrument <- if (has_many) stats::rbinom(size, 4, chance) / 4 else stats::rbinom(size, 1, chance)
  reluctance <- stats::runif(size)
  treated <- as.double(reluctance < 0.3 * (1 - complying) + complying * instrument)
  effect <- 0.5 + more * own$side
  mean <- effect * treated + drop(own$terms %*% c(0.6, -0.4, 0.4))
  noise <- 0.6 * stats::qnorm(reluctance) + 0.8 * stats::rnorm(size)
  # A risk must stay a straight line in the treatment, so its confounder is part of its mean.
  if (outcome %in% c("binary", "censored")) {
    mean <- mean + 2 * reluctance
    noise <- stats::rnorm(size)
  }
  drawn <- draw_outcome(outcome, mean, noise, instrument)
  c(own, drawn, list(
    x = x, data = cbind(x, A = treated, Z = instrument, drawn$columns),
    effect = drawn$scale * effect,
    weight = complying * chance * (1 - chance), given = list(instrument = "Z")
  ))
}
