// Sparse matrices, and their covariance under the sampling design.
#include "r_design.h"
#include "r_job.h"
#include "study/sparse_rows.h"

using namespace causalit;  // NOLINT(google-build-using-namespace)

namespace {

Clusters clusters_from(const Rcpp::List& design,
                       const Rcpp::IntegerVector& rows) {
  const Index size = Rf_xlength(design["cluster"]);
  return {sampling_from(design, size), rows_from(rows, size)};
}

// The list is as sparse_matrix() makes it in R.
SparseRows sparse_from(const Rcpp::List& from) {
  const auto height = Rcpp::as<Index>(from["height"]);
  const auto width = Rcpp::as<Index>(from["width"]);
  const Rows rows = rows_from(from["row"], height);
  const auto count = static_cast<Index>(rows.size());
  if (Rf_xlength(from["column"]) != count) Rcpp::stop("expected %d", count);
  return {rows, rows_from(from["column"], width),
          doubles_from(from["value"], count), height, width};
}

Eigen::Map<const Matrix> columns_of(SEXP values, Index height) {
  const Index width = Rf_ncols(values);
  return {doubles_from(values, height * width), height, width};
}

}  // namespace

// The covariance of the sums of the columns of `influence`, which has a row for
// each of `rows`.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix core_covariance(const Rcpp::List& design,
                                    const Rcpp::List& influence,
                                    const Rcpp::IntegerVector& rows) {
  if (Rcpp::as<Index>(influence["height"]) != rows.size())
    Rcpp::stop("expected %d rows", rows.size());
  Job job;
  const SparseRows values = sparse_from(influence);
  if (Rf_isNull(design["cluster"]))
    return to_r(values.cross_product(Vector::Ones(rows.size())));
  return to_r(values.covariance(clusters_from(design, rows)));
}

// [[Rcpp::export(rng = false)]]
double core_design_freedom(const Rcpp::List& design, SEXP weights,
                           const Rcpp::IntegerVector& rows) {
  return clusters_from(design, rows).freedom(columns_of(weights, rows.size()));
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix core_times(const Rcpp::List& x, SEXP b) {
  return to_r(sparse_from(x).times(columns_of(b, x["width"])));
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix core_transposed_times(const Rcpp::List& x, SEXP y) {
  return to_r(sparse_from(x).transposed_times(columns_of(y, x["height"])));
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix core_cross_product(const Rcpp::List& x, SEXP weights) {
  Job job;
  return to_r(sparse_from(x).cross_product(columns_of(weights, x["height"])));
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix core_quadratic(const Rcpp::List& x, SEXP a) {
  Job job;
  return to_r(sparse_from(x).quadratic(columns_of(a, x["width"])));
}
