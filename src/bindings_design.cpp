// The sampling design, for influences that R has computed.
#include "r_design.h"

using namespace causalit;  // NOLINT(google-build-using-namespace)

namespace {

Clusters clusters_from(const Rcpp::List& design,
                       const Rcpp::IntegerVector& rows) {
  const Index size = Rf_xlength(design["cluster"]);
  return {sampling_from(design, size), rows_from(rows, size)};
}

}  // namespace

// The covariance of the sums of the columns of `influence`, which has a row for
// each of `rows`.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix core_design_covariance(const Rcpp::List& design,
                                           const Rcpp::NumericMatrix& influence,
                                           const Rcpp::IntegerVector& rows) {
  const Clusters clusters = clusters_from(design, rows);
  const int count = influence.ncol();
  const Eigen::Map<const Matrix> values(
      doubles_from(influence, rows.size() * count), rows.size(), count);
  Rcpp::NumericMatrix result(count, count);
  for (int j = 0; j < count; ++j) {
    const Vector spread = clusters.spread(values.col(j));
    for (int i = 0; i < j; ++i)
      result(i, j) = result(j, i) = spread.dot(values.col(i));
    result(j, j) = clusters.variance(values.col(j));
  }
  return result;
}

// [[Rcpp::export(rng = false)]]
double core_design_freedom(const Rcpp::List& design,
                           const Rcpp::NumericVector& weights,
                           const Rcpp::IntegerVector& rows) {
  return clusters_from(design, rows)
      .freedom(Eigen::Map<const Vector>(doubles_from(weights, rows.size()),
                                        rows.size()));
}
