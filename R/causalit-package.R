#' @keywords internal
#' @useDynLib causalit, .registration = TRUE
#' @importFrom Rcpp evalCpp
"_PACKAGE"
