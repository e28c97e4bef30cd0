#' @importFrom generics prune
#' @export
generics::prune

#' Choose another tree from the pruning sequence
#'
#' A fit keeps its whole sequence, so the result may be larger than the tree given. Its effects are
#' estimated afresh. The method works through the `prune()` generics of both rpart and generics.
#'
#' Choosing another tree after seeing an honest fit's effects lets the held-out rows help choose it,
#' so its intervals are no longer simply honest. The fit's output then says so.
#'
#' @param tree A fit from [cit()].
#' @param cp Number: take the smallest candidate whose `CP` is at most this. 0 gives the maximal
#'   tree.
#' @param nsplit Integer: take the largest candidate with at most this many splits. A message says
#'   so if it has fewer.
#' @param lambda Number: select again on the validation rows, with this penalty for each split.
#' @param ... Not used.
#' @return A fit of class `"cit"`.
#' @examples
#' set.seed(1)
#' fit <- cit(Y ~ ., cit_simulate(1000)$data, treatment = "A")
#' fit$cptable
#' prune(fit, nsplit = 3)
#' @rawNamespace S3method(rpart::prune, cit)
#' @method prune cit
#' @export
prune.cit <- function(tree, cp = NULL, nsplit = NULL, lambda = NULL, ...) {
  fit <- check_fit(tree, "tree")
  check_dots(..., .caller = "prune")
  if (is.null(cp) + is.null(nsplit) + is.null(lambda) != 2) {
    abort("argument", "prune() needs exactly one of `cp`, `nsplit` and `lambda`.")
  }
  if (!is.null(cp)) {
    fit$candidate <- match(TRUE, fit$cptable[, "CP"] <= check_number(cp, "cp", 0))
  } else if (!is.null(nsplit)) {
    fit$candidate <- sum(fit$cptable[, "nsplit"] <= check_count(nsplit, "nsplit", 0))
    if (fit$cptable[fit$candidate, "nsplit"] < nsplit) message(describe_shortfall(fit, nsplit))
  } else {
    if (fit$settings$selection != "validation") {
      abort(
        "argument", "`lambda` needs a fit with `selection = \"validation\"`. Use `cp` or `nsplit`."
      )
    }
    fit$settings$lambda <- fit$call$lambda <- check_lambda(lambda)
    scores <- validation_scores(fit$tree, lambda)
    fit$cptable[, "score"] <- scores
    fit$candidate <- fit$selected <- which.max(scores)
  }
  with_frame(with_leaves(fit))
}

# `fit`: a `"cit"` object, pruned to fewer splits than were asked for.
describe_shortfall <- function(fit, nsplit) {
  sizes <- fit$cptable[, "nsplit"]
  paste0(
    "The tree has ", counted(sizes[fit$candidate], "split"), ", not ", with_commas(nsplit), ": ",
    if (fit$candidate < length(sizes)) {
      paste0("the next in the pruning sequence has ", with_commas(sizes[fit$candidate + 1]), ".")
    } else if (is_tested(fit$settings)) {
      paste(
        option_labels[[fit$settings$selection]],
        "grew only the significant ones. Raise `alpha` to grow more."
      )
    } else {
      "no more were grown. See `minbucket`, `minarm` and `maxdepth`."
    }
  )
}
