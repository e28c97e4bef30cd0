#' Control how a tree is grown
#'
#' Each of these can also be passed straight to [cit()].
#'
#' @param minsplit Integer: the fewest rows in a node that may be split.
#' @param minbucket Integer: the fewest rows in a child.
#' @param minarm Integer: the fewest rows of each arm in a child, among the building rows and among
#'   the validation rows. The paper has 1, which gives false subgroups where an arm is rare.
#' @param maxdepth Integer from 0 to 30: the greatest depth of a node, the root being at 0.
#' @param clip Number from 0 to below 0.5: propensities are kept within `[clip, 1 - clip]` wherever
#'   they are divided by. `NULL` means 0.01, or a tenth of the smaller arm's share if that is less.
#'   Use 0.1 to reproduce the paper's figures; with a rare treatment, that biases the effects.
#' @param folds Integer: the folds of every cross-fitted model. That includes the forests of
#'   `selection = "forest"`, and the models of censoring, missing outcomes and switching.
#' @param threads Integer: how many threads to use. The result does not depend on it.
#' @param progress Logical: whether slow work shows its progress.
#' @param repeats Integer from 1 to 100: how many times the folds are drawn and the models fitted,
#'   wherever they are cross-fitted. The predictions are averaged, so the result depends less on the
#'   seed. `NULL` chooses from the size of the data; see below.
#' @param trees Integer: the trees in each fold's forest, for `selection = "forest"`.
#' @param trim Number from 0 to below 0.5: rows whose propensity is outside `[trim, 1 - trim]`, or
#'   whose chance of any of several arms is below `trim`, are dropped. The models are fitted again
#'   on the rest, whose effects these then are. Intervals, the bootstrap and [cit_stability()] take
#'   that population as fixed. [cit_refit()] trims new data afresh, and [predict()] trims nobody.
#' @section How many repeats:
#' `repeats = NULL` means 20 for up to 3,000 rows. Beyond that it is 60,000 divided by the rows, so
#' 6 for 10,000 rows and 1 for more than 30,000. It is lower with more than 60 covariates. With
#' several rows per person, every row counts.
#'
#' It means 1 with [learner_ranger()], [learner_superlearner()] or your own [learner()], which can
#' be slow, and within each replicate of the bootstrap or of [cit_stability()]. A number that you
#' give is used in all of these.
#' @return A list of the checked values.
#' @examples
#' cit_control(minbucket = 100, maxdepth = 3)
#' @export
cit_control <- function(minsplit = 2 * minbucket, minbucket = 30,
                        minarm = min(10, ceiling(minbucket / 3)), maxdepth = 30, clip = NULL,
                        folds = 5, threads = getOption("causalit.threads", 2),
                        progress = interactive(), repeats = NULL, trees = 100, trim = 0) {
  minbucket <- check_count(minbucket, "minbucket", upper = limits[["rows"]])
  list(
    minsplit = check_count(minsplit, "minsplit"),
    minbucket = minbucket,
    minarm = check_count(minarm, "minarm"),
    maxdepth = check_count(maxdepth, "maxdepth", 0, 30),
    clip = if (!is.null(clip)) check_number(clip, "clip", 0, 0.5, open = "upper"),
    folds = check_count(folds, "folds", 2, 100),
    threads = check_count(threads, "threads", 1, 256),
    progress = check_flag(progress, "progress"),
    repeats = if (!is.null(repeats)) check_count(repeats, "repeats", 1, 100),
    trees = check_count(trees, "trees", 1, 1e5),
    trim = check_number(trim, "trim", 0, 0.5, open = "upper")
  )
}

# Override parts of a control list.
merge_control <- function(control, overrides) {
  if (!is.list(control) || length(names(control)) != length(control)) {
    refuse(control, "control", "a list from cit_control()")
  }
  unknown <- setdiff(names(control), names(formals(cit_control)))
  if (length(unknown) > 0) {
    abort(
      "argument", "`control` has ", listing(in_ticks(unknown)), ", which cit_control() has not."
    )
  }
  # What was left at its default follows a new minbucket.
  if (is_number(control$minbucket) && "minbucket" %in% names(overrides)) {
    defaults <- cit_control(minbucket = control$minbucket)
    for (name in c("minsplit", "minarm")) {
      if (isTRUE(control[[name]] == defaults[[name]])) control[[name]] <- NULL
    }
  }
  control[names(overrides)] <- overrides
  do.call(cit_control, control)
}
