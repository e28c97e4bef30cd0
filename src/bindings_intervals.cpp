// The functions that R calls for intervals that allow for the search.
#include "r_job.h"
#include "r_search.h"
#include "tree/search_limits.h"

using namespace causalit;  // NOLINT(google-build-using-namespace)
using Rcpp::Named;

// An element for each node and contrast, with a node's contrasts together.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_search_limits(const Rcpp::List& data, const Rcpp::List& tree,
                              const Rcpp::IntegerVector& rows, double alpha,
                              const Rcpp::List& contrasts,
                              const Rcpp::List& control) {
  const Study study = study_from(data);
  std::vector<ArmPair> pairs;
  for (const SEXP contrast : contrasts) {
    const int* arms = integers_from(contrast, 2);
    pairs.push_back({arms[0], arms[1]});
  }
  Job job(control, "Allowing for the search");
  const Rows building = rows_from(rows, study.size);
  std::vector<SearchLimits> all;
  for (const std::vector<SearchLimits>& node :
       search_limits(tree_from(tree), study, building,
                     comparisons_from(data, study, building, job.pool()),
                     rules_from(data, control, alpha), pairs, job.pool()))
    all.insert(all.end(), node.begin(), node.end());
  const auto column = [&](double SearchLimits::*member) {
    return column_of<Rcpp::NumericVector>(
        all, [&](const SearchLimits& limits) { return limits.*member; });
  };
  return Rcpp::List::create(Named("lower") = column(&SearchLimits::lower),
                            Named("upper") = column(&SearchLimits::upper),
                            Named("shift") = column(&SearchLimits::shift),
                            Named("bias") = column(&SearchLimits::bias));
}

// A row for each interval: its two ends, in standard errors from the estimate.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix core_adjusted_ends(const Rcpp::List& limits, double z) {
  const Index count = Rf_xlength(limits["lower"]);
  const auto column = [&](const char* name) {
    return doubles_from(limits[name], count);
  };
  const double* lower = column("lower");
  const double* upper = column("upper");
  const double* shift = column("shift");
  const double* bias = column("bias");
  Matrix ends(count, 2);
  for (Index i = 0; i < count; ++i) {
    const auto [low, high] =
        adjusted_interval({lower[i], upper[i], shift[i], bias[i]}, z);
    ends.row(i) << low, high;
  }
  return to_r(ends);
}
