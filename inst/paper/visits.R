# Measures the fits to long data, and writes visits.csv. Each fit draws its folds once. From the
# package's root:
#
#   Rscript tools/install-dependencies.R compare
#   Rscript inst/paper/visits.R

source("inst/paper/runner.R")
source("inst/paper/visits-designs.R")
options(causalit.threads = 1)
people <- 4000

with_severity <- survival::Surv(start, stop, status) ~ X1 + X2 + X3 + X4 + severity
# Models that see only the first severity are wrong about every later visit.
without_severity <- survival::Surv(start, stop, status) ~ X1 + X2 + X3 + X4 + first_severity

#' @inheritParams fit_recommended
fit_sustained <- function(data, formula = with_severity, ...) {
  fit_recommended(data, formula, id = "id", strategy = "sustained", horizon = 1, repeats = 1, ...)
}

#' @param fit A `"cit"` object.
overall_effect <- function(fit) causalit::subgroups(causalit::prune(fit, nsplit = 0))

# Each run_*() function simulates one data set and returns one row of measures.

#' @param design List of arguments of `draw_visits()`.
#' @param truth Number: the overall effect.
#' @param ... Arguments of `fit_sustained()`.
run_sustained <- function(design, truth, ...) {
  fit <- fit_sustained(do.call(draw_visits, c(people, design)), ...)
  overall <- overall_effect(fit)
  data.frame(
    unknown = mean(is.na(fit$study$y)), any_split = nrow(fit$frame) > 1,
    right_split = if (truth != 0) fit$frame$var[1] == "X4" else NA,
    coverage = covers(overall, truth), cautioned = !is.na(overall$caution),
    bias = overall$estimate - truth, std_error = overall$std.error
  )
}

# One row for each person, against the same cut into pieces. A covariate of pure noise, drawn anew
# for each piece, makes the fit go through the models of visits.
run_pieces <- function() {
  whole <- draw_visits(people, 1, "subgroup", irregular = TRUE)
  whole <- whole[whole$start == 0, ]
  pieces <- survival::survSplit(
    data = whole, cut = 1:5 / 12, start = "start", end = "stop", event = "status"
  )
  pieces$noise <- stats::rnorm(nrow(pieces))
  effect <- function(data, formula, ...) {
    seed <- get(".Random.seed", globalenv())
    on.exit(assign(".Random.seed", seed, globalenv()))
    overall_effect(fit_recommended(data, formula, horizon = 0.5, repeats = 1, ...))
  }
  usual <- effect(whole, survival::Surv(stop, status) ~ X1 + X2 + X3 + X4 + severity)
  distance <- function(formula) {
    abs(effect(pieces, formula, id = "id")$estimate - usual$estimate) / usual$std.error
  }
  noisy <- distance(stats::update(with_severity, ~ . + noise))
  data.frame(plain_distance = distance(with_severity), distance = noisy, within = noisy < 0.25)
}

#' The four quarters side by side, as ltmle takes them
#'
#' @param data Data frame from `draw_visits()`.
as_wide <- function(data) {
  wide <- data[data$start == 0, c("X1", "X2", "X3", "X4")]
  died <- rep(0, nrow(wide))
  for (quarter in 0:3) {
    rows <- data[data$start == quarter / 4, ]
    rows <- rows[match(seq_len(nrow(wide)), rows$id), ]
    if (quarter > 0) {
      wide[[paste0("C", quarter)]] <- ltmle::BinaryToCensoring(is.censored = is.na(rows$id))
    }
    died <- ifelse(died %in% 1, 1, rows$status)
    wide[paste0(c("L", "A", "Y"), quarter)] <- list(rows$severity, rows$A, died)
  }
  wide
}

run_peer <- function() {
  data <- draw_visits(people, 4, "subgroup")
  ours <- overall_effect(fit_sustained(data))
  theirs <- summary(suppressMessages(ltmle::ltmle(
    as_wide(data),
    Anodes = paste0("A", 0:3), Cnodes = paste0("C", 1:3), Lnodes = paste0("L", 1:3),
    Ynodes = paste0("Y", 0:3), survivalOutcome = TRUE, abar = list(rep(1, 4), rep(0, 4)),
    stratify = TRUE, variance.method = "ic", estimate.time = FALSE
  )))$effect.measures$ATE
  difference <- (ours$estimate - theirs$estimate) / ours$std.error
  data.frame(
    std_error = ours$std.error, peer_error = theirs$std.dev, difference,
    distance = abs(difference), within = abs(difference) < 0.5
  )
}

#' @param case String.
#' @param periods,runs Integers.
#' @param ... Arguments of `run_cell()`.
visits_cell <- function(case, periods, runs, ...) {
  cbind(case, periods, summarise_runs(run_cell(paste("visits", case, periods), runs, ...)))
}

#' @inheritParams visits_cell
#' @inheritParams run_sustained
sustained_cell <- function(case, periods, runs, design = list(), ...) {
  design$periods <- periods
  truth <- do.call(sustained_effect, design)
  result <- visits_cell(case, periods, runs, run_sustained, design, truth, ...)
  cbind(result, bias_in_errors = signif(result$bias / result$std_error, 3))
}

#' @inheritParams visits_cell
cells_at <- function(periods, runs) {
  list(
    sustained_cell("no effect", periods, runs),
    sustained_cell("subgroups", periods, 60, list(effect = "subgroup")),
    sustained_cell("chances of staying wrong", periods, runs, censoring = ~1),
    sustained_cell(
      "outcome models wrong", periods, runs,
      formula = without_severity, censoring = ~ A * severity + X3
    ),
    sustained_cell("both wrong", periods, 20, formula = without_severity, censoring = ~1)
  )
}

results <- c(cells_at(4, 200), cells_at(24, 60), list(
  sustained_cell("irregular visits", 8, 100, list(irregular = TRUE)),
  sustained_cell(
    "outcome at the last visit", 4, 100, list(effect = "subgroup", measured = TRUE),
    formula = Y ~ X1 + X2 + X3 + X4 + severity, time = "start"
  ),
  sustained_cell(
    "real covariates and rare events", 4, 100, list(rate = 0.02, draw_people = draw_real_people)
  ),
  visits_cell("cut into pieces", 6, 20, run_pieces),
  visits_cell("beside ltmle", 4, 20, run_peer)
))
write_results(results, "visits")
