# Estimands, ratios, weights and clusters, with the recommended call. Writes studies.csv. From the
# package's root:
#
#   Rscript inst/paper/studies.R

source("inst/paper/runner.R")
options(causalit.threads = 1)

# A design is a function of a size. It returns a data frame of covariates `x1` to `x4`, and of each
# row's `propensity` and its means `m0` and `m1`. It may add a sampling `weight`, a `cluster`, and
# the treatment `A` and `noise` if those depend on the cluster.

#' @param size Integer.
covariates <- function(size) {
  data.frame(
    x1 = stats::rnorm(size), x2 = stats::rnorm(size), x3 = stats::runif(size, -1, 1),
    x4 = stats::rbinom(size, 1, 0.3)
  )
}

#' The effect grows with the propensity, so the four estimands differ
#'
#' @param untreated_group Logical: whether those with `x4 = 1` are never treated.
tilted <- function(untreated_group) {
  function(size) {
    x <- covariates(size)
    x$propensity <- stats::plogis(-0.6 + 0.8 * x$x1 - 0.4 * x$x2) * (1 - untreated_group * x$x4)
    x$m0 <- x$x1 + abs(x$x2) + x$x4
    x$m1 <- x$m0 + 1 + 0.4 * x$x1 + 1.5 * (x$x3 > 0) + 0.5 * x$x4
    x
  }
}

#' Those with a large effect are four times as likely to be sampled, for an unrecorded reason
#'
#' @param size Integer.
surveyed <- function(size) {
  x <- tilted(FALSE)(3 * size)
  hidden <- stats::rbinom(nrow(x), 1, stats::plogis(x$x2))
  x$m1 <- x$m1 + hidden
  x$weight <- 1 / (0.2 + 0.6 * hidden)
  x[utils::head(which(stats::runif(nrow(x)) < 1 / x$weight), size), ]
}

#' Clusters of uneven size, each with its own baseline and effect. `x4` describes the cluster.
#'
#' @param clusters Integer: how many there are in 2,000 rows.
#' @param assigned String: "row" or "cluster".
#' @param subgroup Number: the extra effect where `x3 > 0`.
clustered <- function(clusters, assigned, subgroup = 0) {
  function(size) {
    count <- clusters * size / 2000
    x <- covariates(size)
    x$cluster <- sample(count, size, TRUE, stats::runif(count, 0.5, 1.5))
    shared <- function(sd) stats::rnorm(count, sd = sd)[x$cluster]
    x$x1 <- 0.8 * x$x1 + shared(0.6)
    x$x4 <- shared(1)
    x$propensity <- stats::plogis(0.3 * x$x4 + if (assigned == "row") 0.5 * x$x1 else 0)
    if (assigned == "cluster") x$A <- as.integer(stats::runif(count)[x$cluster] < x$propensity)
    x$m0 <- x$x1 + abs(x$x2) + 0.5 * x$x4
    x$m1 <- x$m0 + 1 + subgroup * (x$x3 > 0)
    x$noise <- stats::rnorm(size) + shared(0.5)
    x$varying_effect <- shared(0.5)
    x
  }
}

#' A binary outcome whose baseline risk runs from 0 to 0.4
#'
#' @param ratios Numeric vector: the risk ratio where `x3` is below 0, and where it is above.
relative <- function(ratios) {
  function(size) {
    x <- covariates(size)
    x$propensity <- stats::plogis(0.5 * x$x1 - 0.3 * x$x2)
    x$m0 <- 0.4 * stats::pnorm(x$x1)
    x$m1 <- x$m0 * ratios[1 + (x$x3 > 0)]
    x
  }
}

#' Draw the treatment and the outcome, and fit
#'
#' @param cell List: a `design`, its `size`, and the `arguments` of `cit()`.
#' @param ... More arguments.
fit_cell <- function(cell, ...) {
  x <- cell$design(cell$size)
  if (is.null(x$A)) x$A <- stats::rbinom(nrow(x), 1, x$propensity)
  mean <- ifelse(x$A == 1, x$m1, x$m0)
  x$Y <- if (identical(cell$arguments$scale, "ratio")) {
    stats::rbinom(nrow(x), 1, mean)
  } else if (is.null(x$cluster)) {
    stats::rnorm(nrow(x), mean)
  } else {
    mean + x$noise + x$A * x$varying_effect
  }
  do.call(causalit::cit, c(
    list(Y ~ x1 + x2 + x3 + x4, x, "A", selection = "evidence", ...),
    list(weights = x$weight, cluster = x$cluster, repeats = 1), cell$arguments
  ))
}

#' @inheritParams fit_cell
run_tree <- function(cell) {
  split_on <- fit_cell(cell)$frame$var
  split_on <- split_on[split_on != "<leaf>"]
  list2DF(list(any_split = length(split_on) > 0, correct = identical(split_on, "x3")))
}

#' The share of an honest fit's intervals that cover, cautioned or not
#'
#' @inheritParams fit_cell
#' @param population Data frame: a large draw from the design.
run_coverage <- function(cell, population) {
  fit <- fit_cell(cell, honest = 0.5)
  e <- population$propensity
  tilt <- switch(fit$settings$estimand, ATE = 1, ATT = e, ATC = 1 - e, ATO = e * (1 - e))
  if (!is.null(population$weight)) tilt <- tilt * population$weight
  table <- causalit::subgroups(fit)
  sums <- rowsum(
    cbind(1, population$m0, population$m1) * tilt, stats::predict(fit, population, "node")
  )[as.character(table$node), , drop = FALSE]
  truth <- if (fit$settings$scale == "ratio") {
    sums[, 3] / sums[, 2]
  } else {
    (sums[, 3] - sums[, 2]) / sums[, 1]
  }
  covered <- covers(table, truth)
  list2DF(list(coverage = mean(covered, na.rm = TRUE), cautioned = mean(!is.na(table$caution))))
}

#' @param design Function.
#' @param measures Character vector: any of "coverage", "any_split" and "correct".
#' @param ... Arguments of `cit()`.
#' @param size Integer.
case <- function(design, measures, ..., size = 2000) {
  list(design = design, measures = measures, arguments = list(...), size = size)
}

both <- c("any_split", "coverage")
cells <- list(
  "ATE" = case(tilted(FALSE), "coverage"),
  "ATT" = case(tilted(FALSE), "coverage", estimand = "ATT"),
  "ATC" = case(tilted(FALSE), "coverage", estimand = "ATC"),
  "ATO" = case(tilted(FALSE), "coverage", estimand = "ATO"),
  "ATT, one group never treated" = case(tilted(TRUE), "coverage", estimand = "ATT"),
  "ATO, one group never treated" = case(tilted(TRUE), "coverage", estimand = "ATO"),
  "sampling that depends on the effect" = case(surveyed, "coverage"),
  "30 clusters, treated by row" = case(clustered(30, "row"), both),
  "30 clusters, treated by cluster" = case(clustered(30, "cluster"), both),
  "100 clusters, treated by row" = case(clustered(100, "row"), both),
  "100 clusters, treated by cluster" = case(clustered(100, "cluster"), both),
  "100 clusters and a subgroup, treated by row" = case(clustered(100, "row", 1), "correct"),
  "100 clusters and a subgroup, treated by cluster" = case(clustered(100, "cluster", 1), "correct"),
  "risk ratio 2 everywhere" = case(relative(c(2, 2)), both, scale = "ratio", size = 4000),
  "risk ratio 1 or 2" = case(relative(1:2), "correct", scale = "ratio", size = 4000)
)

#' @param name String.
#' @param runs Integer.
summarise_case <- function(name, runs) {
  cell <- cells[[name]]
  found <- list()
  if (any(cell$measures != "coverage")) {
    found$tree <- run_cell(paste("studies tree", name), runs, run_tree, cell)
    found$tree <- found$tree[setdiff(cell$measures, "coverage")]
  }
  if ("coverage" %in% cell$measures) {
    set.seed(1)
    population <- cell$design(1e5)
    found$honest <- run_cell(paste("studies honest", name), runs, run_coverage, cell, population)
  }
  cbind(design = name, rows = cell$size, summarise_runs(do.call(cbind, unname(found))))
}

write_results(lapply(names(cells), summarise_case, 500), "studies")
