# Ours and the peers', each as a function without arguments.

#' Calls to time
#'
#' @param data Data frame.
#' @param ... Arguments of `cit()`.
ours <- function(data, ...) function() cit(Y ~ ., data, "A", ...)

#' @rdname ours
recommended <- function(data, ...) ours(data, selection = "evidence", ...)

#' @rdname ours
cuts_only <- function(data, ...) ours(data, nuisance = "crossfit", selection = "test", ...)

#' @rdname ours
plain_tree <- function(data) {
  function() {
    rpart::rpart(
      Y ~ . - A, data,
      cp = 0, xval = 0, minbucket = 30, maxcompete = 0, maxsurrogate = 0
    )
  }
}
