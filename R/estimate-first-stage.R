# An estimate from an instrument is a ratio whose denominator, the first stage, is uncertain too. It
# carries that stage's F, and the correlation of the two errors. Its interval is the set of effects
# that a test does not reject, when the variance is taken at each effect (Anderson and Rubin).

first_stage_names <- c("first_stage_f", "error_correlation")

# Those of some estimates, or NULL if they have none.
first_stages <- function(estimates) {
  if (!is.null(estimates[["first_stage_f"]])) as.list(estimates)[first_stage_names]
}

# What a set of estimates has for each of them.
own_parts <- function(estimates) c(estimates[c("yval", "se", "df")], first_stages(estimates))

# Where an end that would lie `end` standard errors from the estimate does lie. `side` is -1 or 1.
# It solves s^2 = end^2 (1 - 2 s correlation / sqrt(F) + s^2 / F).
allow_for_first_stage <- function(end, side, quantile, estimates) {
  stages <- first_stages(estimates)
  if (is.null(stages)) {
    return(end)
  }
  f <- stages$first_stage_f
  lean <- end * stages$error_correlation / sqrt(f)
  room <- 1 - end^2 / f
  root <- end / (lean + sqrt(pmax(lean^2 + room, 0)))
  ifelse(f <= pmax(end^2, quantile^2), side * Inf, root)
}

# The standard error were the effect 0, as a multiple of that at the estimate.
error_at_zero <- function(estimates) {
  stages <- first_stages(estimates)
  if (is.null(stages)) {
    return(1)
  }
  away <- -estimates$yval / estimates$se / sqrt(stages$first_stage_f)
  sqrt(pmax(1 - 2 * away * stages$error_correlation + away^2, 0))
}

# A combination that is just one estimate keeps its first stage. Any other has Wald's interval.
picked_first_stages <- function(estimates, loadings) {
  stages <- first_stages(estimates)
  if (!is.null(stages)) {
    picked <- max.col(abs(loadings), "first")
    is_one <- rowSums(abs(loadings - diag(ncol(loadings))[picked, , drop = FALSE])) < 1e-8
    Map(function(own, other) ifelse(is_one, own[picked], other), stages, c(Inf, 0))
  }
}
