# Doses and instruments on real covariates: false trees, the first split, coverage, and agreement
# with lm(), two-stage least squares and grf's forests. Run from the package's root.

source("inst/paper/runner.R")
source("inst/paper/doses-designs.R")

fit_design <- function(design, selection) {
  do.call(causalit::cit, c(
    list(stats::as.formula(paste(design$response, "~ .")), design$data, "A"),
    list(selection = selection, repeats = 1, threads = 1), design$given, design$arguments
  ))
}

# The overall effect's distance from a correct linear model's, in that model's standard errors.
distance_from_linear <- function(design, fit) {
  data <- design$data
  left <- stats::lm.fit(cbind(1, design$terms), cbind(data$Y, data$A, data[["Z"]]))$residuals
  lever <- left[, ncol(left)]
  effect <- sum(lever * left[, 1]) / sum(lever * left[, 2])
  error <- sqrt(sum((lever * (left[, 1] - effect * left[, 2]))^2)) / abs(sum(lever * left[, 2]))
  (fit$frame$yval[1] - effect) / error
}

judge_design <- function(draw, kind, more, outcome, selection) {
  design <- draw(kind, more, outcome)
  fit <- fit_design(design, selection)
  table <- causalit::subgroups(fit)
  node <- factor(stats::predict(fit, type = "node"), table$node)
  truth <- tapply(design$effect * design$weight, node, sum) / tapply(design$weight, node, sum)
  trusted <- is.na(table$caution)
  is_linear <- more == 0 && outcome == "measured" && kind %in% c("straight", "strong", "varying")
  distance <- if (is_linear) abs(distance_from_linear(design, fit)) else NA
  data.frame(
    split = nrow(table) > 1, leaves = nrow(table),
    right_first = if (more > 0) fit$frame$var[1] == design$variable else NA,
    coverage = if (any(trusted)) mean(covers(table, truth)[trusted]) else NA,
    coverage_of_all = mean(covers(table, truth), na.rm = TRUE), cautioned = mean(!trusted),
    unbounded = mean(is.infinite(table$conf.high)), distance, within_half = distance < 0.5
  )
}

# Root mean squared errors of each row's effect. The forests' predictions are out of bag.
race_forest <- function(draw, kind, more) {
  design <- draw(kind, more, "measured")
  data <- design$data
  x <- stats::model.matrix(~ . - 1, stats::model.frame(~., design$x, na.action = stats::na.pass))
  forest <- if (is.null(data[["Z"]])) {
    grf::causal_forest(x, data$Y, data$A, num.trees = 300, num.threads = 1)
  } else {
    grf::instrumental_forest(x, data$Y, data$A, data$Z, num.trees = 300, num.threads = 1)
  }
  error <- function(effects) sqrt(mean((effects - design$effect)^2))
  data.frame(
    error = error(stats::predict(fit_design(design, "evidence"))),
    forest_error = error(stats::predict(forest)$predictions)
  )
}

cells <- utils::read.table(header = TRUE, text = "
  study      kind       more outcome   selection runs
  dose       bent       0    measured  evidence  400
  instrument varying    0    measured  evidence  400
  dose       bent       0.3  measured  evidence  200
  instrument strong     1.2  measured  evidence  200
  dose       saturating 0    measured  evidence  400
  instrument weak       0    measured  evidence  400
  dose       straight   0    measured  evidence  400
  instrument strong     0    measured  evidence  400
  dose       straight   0.3  measured  forest    20
  instrument strong     1.2  measured  forest    20
  dose       bent       0    measured  test      200
  instrument varying    0    measured  test      200
  dose       saturating 0    clustered evidence  200
  instrument varying    0    clustered evidence  200
  dose       saturating 0    binary    evidence  200
  instrument varying    0    binary    evidence  200
  instrument varying    1.2  measured  evidence  200
  dose       saturating 0    censored  evidence  200
  instrument varying    0    censored  evidence  200
")

run_dose_cell <- function(cell) {
  draw <- list(dose = dose_design, instrument = instrument_design)[[cell$study]]
  name <- paste("doses", paste(cell[1:5], collapse = " "))
  runs <- if (cell$selection == "forest") {
    run_cell(name, cell$runs, race_forest, draw, cell$kind, cell$more)
  } else {
    run_cell(
      name, cell$runs, judge_design, draw, cell$kind, cell$more, cell$outcome, cell$selection
    )
  }
  cbind(cell[1:5], summarise_runs(runs))
}

if (sys.nframe() == 0) {
  write_results(lapply(split(cells, seq_len(nrow(cells))), run_dose_cell), "doses")
}
