# Measures the intervals of `selection = "evidence"` and the range of the large subgroups' effects,
# and writes evidence-intervals.csv and evidence-range.csv. From the package's root:
#
#   Rscript inst/paper/evidence-intervals.R

source("inst/paper/runner.R")
source("inst/paper/search-designs.R")
source("inst/paper/search-measures.R")
source("inst/paper/evidence-designs.R")
options(causalit.threads = 1)

with_runs <- function(designs, runs) Map(replace, designs[names(runs)], "runs", runs)

interval_designs <- with_runs(c(search_designs, several_arm_designs, power_designs), 4 * c(
  "no effect" = 1600, "a weak step" = 240, "a weak line" = 400, "two steep lines" = 60,
  "six small lines" = 120, "a pair" = 200, "a step under uneven noise" = 100,
  "a constant odds ratio" = 100, "an 8-level factor" = 200, "Rotterdam's covariates" = 160,
  "a risk ratio" = 120, "60 clusters" = 160, "censoring" = 120, "three arms" = 80,
  "SUPPORT: a line in a score" = 120
))
write_results(name = "evidence-intervals", Map(
  measure_design, paste("evidence:", names(interval_designs)),
  lapply(interval_designs, with_evidence)
))

# The least and the greatest true effect of a subgroup with a fifth of a population's rows.
true_range <- function(design, population) {
  size <- nrow(population$x)
  weight <- if (identical(design$options$estimand, "ATT")) population$chances[, 2] else 1
  terms <- cbind(1, weight * cbind(1, population$means))
  sums <- do.call(rbind, lapply(population$x[names(population$x) != "id"], function(values) {
    by_value <- rowsum(terms, values)
    if (is.factor(values)) {
      return(as.matrix(expand.grid(rep(list(0:1), nrow(by_value)))) %*% by_value)
    }
    rbind(apply(by_value, 2, cumsum), apply(by_value[rev(seq_len(nrow(by_value))), ], 2, cumsum))
  }))
  sums <- sums[sums[, 1] >= size / 5, ]
  is_ratio <- identical(design$options$scale, "ratio")
  range(if (is_ratio) sums[, 4] / sums[, 3] else (sums[, 4] - sums[, 3]) / sums[, 2])
}

run_range <- function(design, truth) {
  fit <- fit_design(with_evidence(design))
  row <- causalit::glance(fit)
  holds <- row$range.low <= truth[1] && truth[2] <= row$range.high
  data.frame(
    holds = isTRUE(holds), holds_unsplit = if (row$subgroups == 1) holds else NA,
    width = (row$range.high - row$range.low) / (row$conf.high - row$conf.low),
    one_right_split = identical(fit$frame$var, c("X4", "<leaf>", "<leaf>"))
  )
}

range_designs <- c(
  with_runs(c(search_designs, power_designs), c(
    "a weak step" = 100, "a steep line" = 100, "the paper's design" = 200, "a risk ratio" = 100,
    "60 clusters" = 100, "ATT" = 100, "Rotterdam's covariates" = 100
  )),
  list(
    "a strong step" = plain_design(step(1.5), 200),
    # With only two subgroups, the range has no confidence to spare.
    "one binary variable" = search_design(
      function(x) 0.6 * x$X4, 600, 500, function(size) data.frame(X4 = stats::rbinom(size, 1, 0.5)),
      function(x) x$X4, function(x) softmax(x$X4 - 0.5)
    )
  )
)
write_results(name = "evidence-range", Map(function(name, design) {
  set.seed(1)
  truth <- true_range(design, draw_rows(design, 1e5))
  found <- run_cell(paste("range", name), design$runs, run_range, design, truth)
  cbind(design = name, rows = design$size, summarise_runs(found))
}, names(range_designs), range_designs))
