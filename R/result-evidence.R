#' Where the evidence of heterogeneity lies
#'
#' With `selection = "evidence"`, one p-value tests for six shapes of heterogeneity in the whole
#' sample. This takes it apart, by shape and by variable.
#'
#' | shape | the effect changes |
#' | --- | --- |
#' | cut | at a threshold of one variable, or between its levels |
#' | line | steadily along one variable |
#' | bend | between the middle and the two ends of one variable |
#' | baseline risk | steadily with the outcome that the variables predict, whatever the treatment |
#' | many lines | a little along each of several variables |
#' | pair | with two variables together |
#'
#' The shapes overlap: a step also looks like a line, and so does a correlated variable. The largest
#' share is the best guess at the shape, and rules out no other. A pair counts half for each of its
#' variables. Baseline risk and many lines belong to no one variable.
#'
#' @param fit A fit from [cit()] with `selection = "evidence"`.
#' @param x A result of `cit_evidence()`.
#' @param most Integer: how many variables to show, strongest first.
#' @param main,xlab,xlim,col,note,labels As in [plot.cit()].
#' @param ... For `plot()`, graphical parameters. Otherwise not used.
#' @return A list of class `"cit_evidence"`, with the overall `p.value` and two data frames,
#'   `shapes` and `variables`. Each has, strongest first:
#' \describe{
#'   \item{`term`}{The shape or the variable.}
#'   \item{`p.value`}{As if nothing else had been tested. It is valid only for a term that you
#'     chose in advance.}
#'   \item{`p.adjusted`}{Allowing for the whole search. The overall p-value adds up all the
#'     evidence, so it is smaller than any of these.}
#'   \item{`share`}{Its part of the whole evidence.}
#' }
#' `tidy()` stacks the two, with their `type`. `plot()` returns the rows that it drew, invisibly.
#' @examples
#' set.seed(1)
#' fit <- cit(Y ~ ., cit_simulate(500)$data, "A", selection = "evidence")
#' plot(cit_evidence(fit))
#' @export
cit_evidence <- function(fit, labels = FALSE) {
  fit <- with_labels(check_verb(check_fit(fit), "cit_evidence"), labels)
  clues <- fit[["heterogeneity"]]$clues
  if (fit$settings$selection != "evidence" || !is.null(fit[["refit"]])) {
    abort(
      "unsupported", "cit_evidence() takes apart the test that grew a tree, so it needs a fit ",
      "straight from cit() with `selection = \"evidence\"`."
    )
  }
  if (length(clues$shape) == 0) {
    abort(
      "rows", "No split could be tried in this fit, so there is no test of heterogeneity. See ",
      "`minbucket`, `minarm` and `maxdepth` in cit_control()."
    )
  }
  strongest_first <- function(table) {
    data.frame(table[order(-table$share, table$p.value), ], row.names = NULL)
  }
  variables <- split_evidence(clues, clues$variable, clues$partner)
  variables$term <- shown_name(fit, names(fit$study$covariates)[as.integer(variables$term)])
  structure(class = "cit_evidence", list(
    p.value = heterogeneity_p(fit),
    shapes = strongest_first(split_evidence(clues, evidence_shapes[clues$shape])),
    variables = strongest_first(variables), alpha = fit$settings$alpha,
    test = describe_heterogeneity(fit), notes = c(describe_evidence(fit), describe_modifiers(fit))
  ))
}

# Both tables, with only the strongest variables.
evidence_rows <- function(evidence, most = nrow(evidence$variables)) {
  rbind(
    data.frame(type = "shape", evidence$shapes),
    data.frame(type = "variable", utils::head(evidence$variables, most))
  )
}
