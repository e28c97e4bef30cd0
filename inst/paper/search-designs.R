# Designs for the intervals that allow for the search. Their effects are mostly weak, since that is
# where the choice of a split biases its subgroups most.

#' One design
#'
#' @param effect Function of the covariates: each row's effect. With several arms, a matrix with a
#'   column for each but the first.
#' @param runs Integer: enough for 200 trees that split.
#' @param size Integer: the rows.
#' @param covariates Function of the number of rows.
#' @param baseline Function of the covariates: the mean outcome in the first arm.
#' @param chances Function of the covariates: a matrix of the arms' chances.
#' @param observe Function of the data and of each row's mean outcome, which adds the outcome.
#' @param formula Formula.
#' @param ... More arguments of `cit()`.
search_design <- function(effect, runs, size = 1000, covariates = normals, baseline = curved,
                          chances = confounded, observe = with_noise, formula = Y ~ ., ...) {
  list(
    effect = effect, runs = runs, size = size, covariates = covariates, baseline = baseline,
    chances = chances, observe = observe, formula = formula, options = list(...)
  )
}

#' Some rows of a design, before any outcome is drawn
#'
#' @param design List from `search_design()`.
#' @param size Integer.
#' @return A list: the covariates `x`, and matrices of each arm's `means` and `chances`.
draw_rows <- function(design, size) {
  x <- design$covariates(size)
  list(x = x, means = design$baseline(x) + cbind(0, design$effect(x)), chances = design$chances(x))
}

#' @inheritParams draw_rows
draw_data <- function(design) {
  rows <- draw_rows(design, design$size)
  arms <- ncol(rows$means)
  below <- rows$chances %*% upper.tri(diag(arms), diag = TRUE)
  arm <- rowSums(stats::runif(design$size) > below[, -arms, drop = FALSE])
  design$observe(
    cbind(rows$x, A = if (arms > 2) factor(arm) else arm),
    rows$means[cbind(seq_along(arm), arm + 1)]
  )
}

#' Covariates
#'
#' @param size Integer: the rows.
normals <- function(size) causalit:::correlated_normals(size, 6)

#' @inheritParams normals
with_gaps <- function(size) {
  x <- normals(size)
  x[4:6] <- lapply(x[4:6], function(values) replace(values, stats::runif(size) < 0.2, NA))
  x
}

#' @param levels Integer.
with_sites <- function(levels) {
  function(size) cbind(normals(size), site = factor(sample(levels, size, TRUE), seq_len(levels)))
}

#' Clusters of 20 rows, which share X3 and X4
#'
#' @inheritParams normals
in_clusters <- function(size) {
  x <- normals(size)
  x$id <- rep(seq_len(size / 20), each = 20)
  x[3:4] <- x[20 * x$id, 3:4]
  x
}

#' @inheritParams normals
rotterdam_rows <- function(size) {
  table <- survival::rotterdam[c("year", "age", "meno", "size", "grade", "nodes", "pgr", "er")]
  table[sample(nrow(table), size, TRUE), ]
}

#' Mean outcomes, and chances of treatment
#'
#' @param x Data frame of covariates.
curved <- function(x) (x$X1 < 0) + sin(x$X2) + 0.5 * x$X3

#' @inheritParams curved
risk <- function(x) 0.1 + 0.3 * stats::plogis(x$X1 + x$X2)

#' @inheritParams curved
confounded <- function(x) softmax(0.5 * (x$X1 - x$X2 + x$X3))

#' @param ... Numeric vectors: each further arm's log odds against the first.
softmax <- function(...) proportions(exp(cbind(0, ...)), 1)

#' Outcomes
#'
#' @param data Data frame of the covariates and `A`.
#' @param mean Numeric vector.
with_noise <- function(data, mean) cbind(data, Y = mean + stats::rnorm(nrow(data)))

#' @inheritParams with_noise
with_events <- function(data, mean) cbind(data, Y = stats::rbinom(nrow(data), 1, mean))

#' Each cluster has a level and an effect of its own
#'
#' @inheritParams with_noise
with_cluster_noise <- function(data, mean) {
  own <- function(sd) stats::rnorm(max(data$id), sd = sd)[data$id]
  with_noise(data, mean + own(0.5) + own(0.3) * data$A)
}

#' The mean is the risk by time 1, and about a third are censored before then
#'
#' @inheritParams with_noise
with_follow_up <- function(data, mean) {
  event <- stats::rexp(nrow(data), -log1p(-mean))
  leaves <- stats::rexp(nrow(data), 0.45 * exp(0.4 * data$X1 + 0.3 * data$A))
  cbind(data, time = pmin(event, leaves), status = as.integer(event <= leaves))
}

#' @inheritParams with_noise
with_weights <- function(data, mean) {
  cbind(with_noise(data, mean), w = exp(stats::rnorm(nrow(data), sd = 0.6)))
}

#' Effects
#'
#' @param height Number.
step <- function(height) function(x) height * (x$X4 > 0)

#' @inheritParams curved
staircase <- function(x) 0.9 * (x$X4 > 0) + 0.7 * (x$X5 > 0) + 0.4 * x$X6

#' @param range Number: between the first site's effect and the last's.
by_site <- function(range) function(x) range * (as.integer(x$site) - 1) / (nlevels(x$site) - 1)

search_designs <- list(
  "no effect" = search_design(function(x) 0 * x$X1, 8000, size = 500),
  "a very weak step" = search_design(step(0.25), 2000),
  "a weak step" = search_design(step(0.4), 700),
  "a middling step" = search_design(step(0.6), 300),
  "a step in a tenth of the rows" = search_design(function(x) 0.8 * (x$X4 > 1.28), 400),
  "a weak line" = search_design(function(x) 0.15 * x$X4, 1400),
  "a steep line" = search_design(function(x) 0.6 * x$X4, 240),
  "two steep lines" = search_design(function(x) 0.6 * (x$X4 + x$X5), 200),
  "five correlated modifiers" = search_design(function(x) 0.07 * rowSums(x[2:6]), 440),
  "an 8-level factor" = search_design(by_site(0.6), 1200, covariates = with_sites(8)),
  "a 20-level factor" = search_design(by_site(1), 1200, covariates = with_sites(20)),
  "trees of 3 to 6 leaves" = c(search_design(staircase, 240, size = 1500), list(leaves = 3:6)),
  "the same, pruned to 3" = c(search_design(staircase, 200, size = 1500), nsplit = 2),
  "Rotterdam's covariates" = search_design(
    function(x) 0.03 * pmin(x$nodes, 6), 600, 1500, rotterdam_rows,
    function(x) 0.15 + 0.4 * stats::plogis(log1p(x$nodes) + (x$age - 55) / 20 - 1),
    function(x) softmax(-0.8 - (x$age - 55) / 20 + 0.3 * log1p(x$nodes)), with_events
  ),
  "missing covariates" = search_design(
    function(x) ifelse(is.na(x$X4), 0.5, 0.5 * (x$X4 > 0)), 440, covariates = with_gaps
  ),
  "a binary outcome" = search_design(step(0.2), 440, baseline = risk, observe = with_events),
  "a risk ratio" = search_design(
    function(x) risk(x) * (0.2 + 0.9 * (x$X4 > 0)), 440,
    size = 1500, baseline = risk, observe = with_events, scale = "ratio"
  ),
  "ATT" = search_design(function(x) 0.2 * x$X1 + 0.2 * (x$X4 > 0), 440, estimand = "ATT"),
  "sampling weights" = search_design(step(0.5), 500, observe = with_weights, weights = "w"),
  "60 clusters" = search_design(
    function(x) 0.5 * (x$X4 > 0) + 0.4 * (x$X5 > 0), 600, 1200, in_clusters,
    observe = with_cluster_noise, cluster = "id"
  ),
  "censoring" = search_design(
    step(0.22), 500,
    baseline = risk, observe = with_follow_up, formula = survival::Surv(time, status) ~ .,
    horizon = 1
  ),
  "models fitted in each node" = search_design(
    step(0.45), 440, baseline = function(x) x$X1 + 0.5 * x$X3, nuisance = "node"
  ),
  "the paper's design" = search_design(
    function(x) 2 + 3 * (x$X4 > 0), 500,
    baseline = function(x) 2 + 2 * (x$X1 < 0) + exp(x$X2) + x$X5^3,
    chances = function(x) softmax(0.6 * (x$X1 - x$X2 + x$X3))
  )
)

several_arm_designs <- list(
  "three arms" = search_design(
    function(x) cbind(0.3, 0.5 * (x$X4 > 0)), 340,
    size = 1500, chances = function(x) softmax(0.4 * x$X1, -0.4 * x$X2)
  ),
  "four arms, one rare" = search_design(
    function(x) cbind(0.15 * x$X5, 0.4 * (x$X4 > 0), 0.5), 480,
    size = 2000, chances = function(x) softmax(0.4 * x$X1, -0.4 * x$X2, -1.5 + 0.3 * x$X3)
  )
)
