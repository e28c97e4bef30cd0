# Stratified samples with two sampling units to a stratum, and two-way clusters, with the
# recommended call and one draw of the folds. Writes surveys.csv. From the package's root:
#
#   Rscript inst/paper/surveys.R

source("inst/paper/runner.R")
options(causalit.threads = 1)

patients <- stats::na.omit(causalit::rhc[c("age", "sex", "meanbp1", "crea1")])

#' A survey. Its strata are the same in every run, and its units and people are drawn afresh.
#'
#' People have the covariates of real patients. `poverty` describes their unit and `region` their
#' stratum. The effect varies at random between units, and the old are oversampled.
#'
#' @param strata Integer.
#' @param by_stratum Number: the spread of the strata's own effects. `region` is then left out,
#'   since it would be a true modifier.
#' @param assigned String: "person" or "unit".
#' @param subgroup Number: the extra effect in women.
#' @param binary Logical: whether the outcome is an event, with a risk of about 0.1.
#' @return A function of the units to draw from each stratum.
stratified <- function(strata, by_stratum = 0, assigned = "person", subgroup = 0, binary = FALSE) {
  scores <- stats::qnorm(stats::ppoints(strata))
  function(units) {
    sizes <- sample(round(c(600, 1000, 1400) / strata), strata * units, TRUE)
    unit <- rep(seq_along(sizes), sizes)
    shared <- function(sd) stats::rnorm(length(sizes), sd = sd)[unit]
    old <- patients$age >= 70
    x <- patients[sample(nrow(patients), length(unit), TRUE, 1 + old), ]
    x$stratum <- (unit - 1) %/% units + 1
    x$psu <- (unit - 1) %% units + 1
    x$weight <- (1 + x$stratum %% 3) / (1 + (x$age >= 70))
    x$poverty <- shared(1)
    x$region <- if (by_stratum == 0) x$stratum else 0
    own <- if (assigned == "person") 0.02 * (x$age - 65) else 0
    chance <- stats::plogis(0.3 * x$poverty + own)
    draw <- if (assigned == "person") stats::runif(nrow(x)) else stats::pnorm(shared(1))
    x$A <- as.integer(draw < chance)
    x$effect <- 1 + by_stratum * scores[x$stratum] + subgroup * (x$sex == "Female")
    baseline <- 0.03 * (x$age - 65) + log(x$crea1) + 0.5 * x$poverty + 0.5 * sin(x$stratum)
    if (binary) {
      x$effect <- 0.04 * x$effect
      varying <- 0.08 * (stats::pnorm(shared(1)) - 0.5)
      risk <- 0.15 * stats::pnorm(baseline + shared(0.5)) + x$A * (x$effect + varying)
      x$Y <- stats::rbinom(nrow(x), 1, risk)
    } else {
      x$Y <- baseline + shared(0.5) + x$A * (x$effect + shared(0.4)) + stats::rnorm(nrow(x))
    }
    x
  }
}

#' Firms seen in each of 20 years. The effect varies at random by firm and by year.
#'
#' @param units Integer: a 25th of the number of firms.
panel <- function(units) {
  x <- expand.grid(firm = seq_len(25 * units), year = 1:20, copy = 1:2)
  x <- cbind(x, patients[sample(nrow(patients), nrow(x), TRUE), ], weight = 1, effect = 1)
  by_firm <- function(sd) stats::rnorm(25 * units, sd = sd)[x$firm]
  by_year <- function(sd) stats::rnorm(20, sd = sd)[x$year]
  x$poverty <- by_firm(1)
  x$region <- by_year(1)
  x$A <- stats::rbinom(nrow(x), 1, stats::plogis(0.3 * x$poverty + 0.02 * (x$age - 65)))
  x$Y <- 0.03 * (x$age - 65) + 0.5 * x$poverty + by_firm(0.5) + by_year(0.5) +
    x$A * (1 + by_firm(0.4) + by_year(0.4)) + stats::rnorm(nrow(x))
  x
}

#' @param x Data frame from a design.
as_design <- function(x) {
  survey::svydesign(~psu, strata = ~stratum, weights = ~weight, data = x, nest = TRUE)
}

formula <- Y ~ age + sex + meanbp1 + crea1 + poverty + region

# The ways of telling cit() how the rows were drawn.
routes <- list(
  arguments = function(x, ...) {
    fit_recommended(x, formula, weights = "weight", cluster = "psu", strata = "stratum", ...)
  },
  "design object" = function(x, ...) fit_recommended(as_design(x), formula, ...),
  "replicate weights" = function(x, ...) {
    fit_recommended(survey::as.svrepdesign(as_design(x), "Fay", fay.rho = 0.3), formula, ...)
  },
  "weights alone" = function(x, ...) fit_recommended(x, formula, weights = "weight", ...),
  "both ways" = function(x, ...) fit_recommended(x, formula, cluster = ~ firm + year, ...),
  "firms alone" = function(x, ...) fit_recommended(x, formula, cluster = "firm", ...)
)

#' @param cell List: a `design`, its `route`, and more `arguments` of `cit()`.
#' @param population Data frame: a large draw from the design.
run_survey <- function(cell, population) {
  fit <- do.call(routes[[cell$route]], c(list(cell$design(2), repeats = 1), cell$arguments))
  truth <- function(group) {
    sums <- rowsum(cbind(population$effect, 1) * population$weight, group)
    stats::setNames(sums[, 1] / sums[, 2], rownames(sums))
  }
  leaves <- causalit::subgroups(fit)
  planned <- causalit::subgroups(fit, by = ~sex)
  split_on <- fit$frame$var[fit$frame$var != "<leaf>"]
  by_leaf <- truth(stats::predict(fit, population, "node"))[as.character(leaves$node)]
  list2DF(list(
    any_split = length(split_on) > 0,
    correct = if (cell$modified) identical(split_on, "sex") else NA,
    coverage = mean(covers(leaves, by_leaf), na.rm = TRUE),
    planned_coverage = mean(covers(planned, truth(population$sex)[planned$level]), na.rm = TRUE),
    interaction = planned$p.interaction[1] < 0.05
  ))
}

#' @param name String.
#' @param design Function.
#' @param route String: a name of `routes`.
#' @param ... Arguments of `cit()`.
#' @param modified Logical: whether the effect differs by sex.
#' @param runs Integer.
summarise_survey <- function(name, design, route, ..., modified = FALSE, runs = 500) {
  set.seed(1)
  population <- design(30)
  cell <- list(design = design, route = route, arguments = list(...), modified = modified)
  found <- run_cell(paste("surveys", name, route), runs, run_survey, cell, population)
  cbind(design = name, given_as = route, summarise_runs(found))
}

write_results(name = "surveys", list(
  summarise_survey("15 strata", stratified(15), "arguments"),
  summarise_survey("15 strata", stratified(15), "replicate weights"),
  summarise_survey("15 strata", stratified(15), "weights alone", runs = 100),
  summarise_survey("15 strata with their own effects", stratified(15, 0.5), "design object"),
  summarise_survey("15 strata, treated by unit", stratified(15, assigned = "unit"), "arguments"),
  summarise_survey("50 strata, a rare event", stratified(50, binary = TRUE), "arguments"),
  summarise_survey("15 strata and a subgroup", stratified(15, 0.5, subgroup = 1), "arguments",
    modified = TRUE
  ),
  summarise_survey("50 firms in 20 years", panel, "both ways"),
  summarise_survey("50 firms in 20 years", panel, "firms alone", runs = 100)
))
