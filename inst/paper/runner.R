# Runs simulations in small saved batches, so that an interrupted study resumes where it stopped.
# Batches follow future::plan(), which the environment variable R_FUTURE_PLAN can set.
# Delete the folder below to start afresh, as you must after changing the package or a design.

batch_folder <- "simulation-runs"
batch_size <- 20

#' Run one cell of a study, or read the runs that are already saved
#'
#' @param name String: names the cell's files and fixes its seeds.
#' @param runs Integer: a multiple of the batch size.
#' @param run_once Function that returns a data frame.
#' @param ... Its arguments.
#' @return The runs' data frames, stacked.
run_cell <- function(name, runs, run_once, ...) {
  dir.create(batch_folder, showWarnings = FALSE)
  quietly <- function(...) suppressWarnings(run_once(...), classes = "causalit_warning")
  batches <- lapply(seq_len(runs / batch_size), function(batch) {
    key <- gsub("[^[:alnum:]]+", "-", paste(name, batch))
    path <- file.path(batch_folder, paste0(key, ".rds"))
    if (!file.exists(path)) {
      # An argument may draw random numbers of its own.
      arguments <- list(...)
      set.seed(Reduce(function(hash, code) (257 * hash + code) %% (2^31 - 1), utf8ToInt(key)))
      results <- causalit:::replicate_seeded(
        batch_size, quietly, arguments,
        use_futures = causalit:::has_futures() && future::nbrOfWorkers() > 1
      )
      # A batch gets its name only once it is whole.
      saveRDS(do.call(rbind, results), paste0(path, ".part"))
      file.rename(paste0(path, ".part"), path)
    }
    readRDS(path)
  })
  message(name, ": ", runs, " runs")
  do.call(rbind, batches)
}

#' Each measure's mean, and its Monte Carlo standard error, over the runs that have it
#'
#' @param runs Data frame with one row for each run.
#' @return A data frame with one row.
summarise_runs <- function(runs) {
  measures <- lapply(runs, stats::na.omit)
  means <- vapply(measures, function(x) if (length(x) > 0) mean(x) else NA_real_, 0)
  errors <- vapply(measures, stats::sd, 0) / sqrt(lengths(measures))
  names(errors) <- paste0(names(runs), "_se")
  as.data.frame(as.list(c(runs = nrow(runs), signif(c(means, errors), 4))))
}

#' Stack data frames, with NA for the columns that some lack
#'
#' @param frames List of data frames.
stack_frames <- function(frames) {
  columns <- unique(unlist(lapply(frames, names)))
  do.call(rbind, lapply(frames, function(frame) {
    replace(frame, setdiff(columns, names(frame)), NA)[columns]
  }))
}

#' Whether each interval of a table holds its true effect
#'
#' @param table Data frame from `subgroups()`.
#' @param truth Numeric vector.
covers <- function(table, truth) table$conf.low <= truth & truth <= table$conf.high

#' The recommended call, on data whose treatment is `A`
#'
#' @param data Data frame.
#' @param formula Formula.
#' @param ... More arguments of `cit()`.
fit_recommended <- function(data, formula = Y ~ ., ...) {
  causalit::cit(formula, data, "A", selection = "evidence", ...)
}

#' The recommended call with one draw of the folds, which is up to twenty times quicker
#'
#' @inheritParams fit_recommended
fit_once <- function(data, ...) fit_recommended(data, repeats = 1, ...)

#' One of the paper's designs, with enough test rows to give any leaf's true effect
#'
#' @param design String.
test_population <- function(design) {
  set.seed(1)
  causalit::cit_simulate(design = design, n_test = 20000)
}

#' The share of a fit's intervals that cover, and of its leaves that have a caution
#'
#' @param fit A `"cit"` object.
#' @param population List from `cit_simulate()`, with enough test rows to give the truth.
judge_leaves <- function(fit, population) {
  table <- causalit::subgroups(fit)
  truth <- tapply(population$truth$effect, stats::predict(fit, population$test, "node"), mean)
  list2DF(list(
    coverage = mean(covers(table, truth[as.character(table$node)]), na.rm = TRUE),
    cautioned = mean(!is.na(table$caution))
  ))
}

#' A study's stored results, if its script was given the argument `ours`; otherwise NULL
#'
#' The peers are slow, and their results do not change with this package.
#'
#' @param name String: the study's.
kept_results <- function(name) {
  if ("ours" %in% commandArgs(TRUE)) utils::read.csv(file.path("inst/paper", paste0(name, ".csv")))
}

#' Write a study's results
#'
#' @param frames List of data frames.
#' @param name String: the study's.
write_results <- function(frames, name) {
  path <- file.path("inst/paper", paste0(name, ".csv"))
  utils::write.csv(stack_frames(frames), path, row.names = FALSE)
}
