# The error of an ensemble's effects in new rows, beside grf's and BART's on the same draws. All
# have their defaults. Run it from the package's root.

source("inst/paper/ensemble-peers.R")

stored <- kept_results("ensemble")

#' @param draw List from `draw_effects()` or `draw_smooth_arms()`.
our_errors <- function(draw) {
  fit <- suppressWarnings(fit_recommended(draw$data, threads = 1), classes = "causalit_warning")
  error_of <- function(x) root_error(stats::predict(x, draw$test), draw$effect)
  data.frame(tree = error_of(fit), ensemble = error_of(causalit::cit_ensemble(fit)))
}

#' One row of the results: the mean errors, and the ensemble's over the better peer's
#'
#' @param name String.
#' @param runs Integer.
#' @param draw_of Function of the run's number.
#' @param peers Function of a draw.
#' @param label String: the design's name in the results.
compare_errors <- function(name, runs, draw_of, peers, label = name) {
  kept <- stored[stored$design == label, c("grf", "bart")]
  errors <- colMeans(do.call(rbind, lapply(seq_len(runs), function(run) {
    side <- function(who, errors_of) saved(paste(who, name, run), errors_of(draw_of(run)))
    cbind(side("ours", our_errors), if (is.null(kept)) side("peers", peers) else kept)
  })))
  draw <- draw_of(1)
  ratio <- errors[["ensemble"]] / min(errors[c("grf", "bart")], na.rm = TRUE)
  data.frame(
    design = label, rows = nrow(draw$data), covariates = ncol(draw$test), runs = runs,
    t(signif(c(errors, ratio = ratio), 3))
  )
}

designs <- effect_designs()
# The peers take up to a minute on each draw, so only two close contests on small data get many.
runs <- ifelse(names(designs) %in% c("weak line, confounded", "Lalonde"), 30, 4)
write_results(name = "ensemble", c(
  Map(function(name, runs) {
    compare_errors(name, runs, function(run) fixed_draw(designs, name, run), peer_errors)
  }, names(designs), runs),
  lapply(3:4, function(arms) {
    draw_of <- function(run) draw_smooth_arms(arms, run)
    compare_errors(paste("arms", arms), 4, draw_of, arms_peer_error, paste(arms, "arms, smooth"))
  })
))
