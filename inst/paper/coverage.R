# Do intervals without a caution cover, in small arms, with rare events and with poor overlap?
# Writes coverage.csv. From the package's root:
#
#   Rscript inst/paper/coverage.R
#
# It takes about half an hour.

source("inst/paper/runner.R")
options(causalit.threads = 1)

controls <- 300

# The linear predictor is curved, so the default outcome model is wrong. The effect is larger where
# x3 > 0, and differs where x2 > 0.5, which is the part that may never be treated.
outcomes <- list(
  normal = list(mean = identity, draw = function(mean) mean + stats::rnorm(length(mean), sd = 0.7)),
  skewed = list(
    mean = function(eta) eta + exp(0.5), draw = function(mean) {
      mean - exp(0.5) + stats::rlnorm(length(mean))
    }
  ),
  "1% binary" = list(mean = function(eta) stats::plogis(eta - 4.85)),
  "20% binary" = list(mean = function(eta) stats::plogis(eta - 1.55)),
  counts = list(
    mean = function(eta) exp(eta + 0.3), family = "poisson",
    draw = function(mean) stats::rnbinom(length(mean), size = 3, mu = mean)
  )
)

log_odds <- list(
  good = function(x) 0.4 * x$x1 - 0.2 * x$x2,
  poor = function(x) 1.6 * x$x1 - 0.8 * x$x2,
  "none in part" = function(x) ifelse(x$x2 > 0.5, -Inf, 0.4 * x$x1)
)

#' A large population, from which each run samples
#'
#' @param cell Data frame: one row of the design.
population_of <- function(cell) {
  set.seed(1)
  size <- 1e5
  x <- list2DF(stats::setNames(replicate(4, stats::rnorm(size), FALSE), paste0("x", 1:4)))
  odds <- log_odds[[cell$overlap]](x)
  share <- cell$treated / (cell$treated + controls)
  shift <- stats::uniroot(function(a) mean(stats::plogis(a + odds)) - share, c(-20, 20))$root
  x$A <- stats::rbinom(size, 1, stats::plogis(shift + odds))
  eta <- 0.5 * x$x1 + 0.3 * x$x2 + 0.3 * (abs(x$x4) - 0.8)
  outcome <- outcomes[[cell$outcome]]
  means <- cbind(outcome$mean(eta), outcome$mean(eta + 0.2 + 0.5 * (x$x3 > 0) - 0.4 * (x$x2 > 0.5)))
  list(
    x = x, mean = means[cbind(seq_len(size), x$A + 1)], arms = split(seq_len(size), x$A),
    outcome = outcome, test = x[1:20000, ], effect = (means[, 2] - means[, 1])[1:20000]
  )
}

calls <- list(
  bare = list(), recommended = list(nuisance = "crossfit", selection = "test", repeats = 1)
)

#' One data set's intervals
#'
#' For honest leaves the data are doubled, so that the held-out half has the cell's arms. The tree
#' is then urged to make one split, however few treated rows that leaves on a side.
#'
#' @param cell Data frame: one row of the design.
#' @param population List from `population_of()`.
run_intervals <- function(cell, population) {
  leaves <- cell$where == "honest leaves"
  sizes <- c(controls, cell$treated) * (1 + leaves)
  rows <- unlist(Map(sample, population$arms, sizes), use.names = FALSE)
  data <- list2DF(lapply(population$x, `[`, rows))
  draw <- population$outcome$draw
  mean <- population$mean[rows]
  repeat {
    data$Y <- if (is.null(draw)) stats::rbinom(length(rows), 1, mean) else draw(mean)
    if (any(data$Y != 0)) break
  }
  urged <- list(honest = 0.5, maxdepth = 1, minarm = 1, lambda = 0, alpha = 0.999)
  fit <- do.call(causalit::cit, c(
    list(Y ~ ., data, "A", family = population$outcome$family), calls[[cell$call]],
    if (leaves) urged else list(maxdepth = 0)
  ))
  table <- causalit::subgroups(fit)
  truth <- mean(population$effect)
  if (nrow(table) > 1) {
    left <- population$test[[fit$frame$var[1]]] < fit$frame$cut[1]
    truth <- c(mean(population$effect[left]), mean(population$effect[!left]))
  }
  kept <- nrow(table) == 1 + leaves
  list2DF(lapply(FUN = `[`, kept, X = list(
    cautioned = !is.na(table$caution), covered = covers(table, truth),
    width = table$conf.high - table$conf.low
  )))
}

#' @param cell Data frame: one row of the design.
summarise_cell <- function(cell) {
  # With fewer treated rows every interval has a caution, so there is no coverage to measure.
  runs <- if (cell$treated >= 25) 1000 else 100
  delayedAssign("population", population_of(cell))
  found <- run_cell(paste("coverage", toString(cell)), runs, run_intervals, cell, population)
  trusted <- found[!found$cautioned, ]
  coverage <- mean(trusted$covered)
  figures <- c(
    subgroups = nrow(found), cautioned = mean(found$cautioned),
    no_interval = mean(is.na(found$covered)), trusted = nrow(trusted), coverage = coverage,
    coverage_se = sqrt(coverage * (1 - coverage) / nrow(trusted)), width = mean(trusted$width),
    coverage_all = mean(found$covered, na.rm = TRUE), width_all = mean(found$width, na.rm = TRUE)
  )
  cbind(cell, runs, as.list(replace(signif(figures, 4), is.nan(figures), NA)))
}

design <- expand.grid(
  treated = c(5, 10, 25, 100), outcome = names(outcomes), overlap = names(log_odds),
  where = c("root", "honest leaves"), call = names(calls), stringsAsFactors = FALSE
)
write_results(lapply(split(design, seq_len(nrow(design))), summarise_cell), "coverage")
