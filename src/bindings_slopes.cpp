// The scores and effects of a dose or an instrument, as R calls them.
#include "r_effects.h"
#include "r_job.h"
#include "r_slopes.h"

using namespace causalit;  // NOLINT(google-build-using-namespace)
using Rcpp::Named;

namespace {

std::shared_ptr<const SlopeScores> needed_slope_scores(const Rcpp::List& data,
                                                       const Study& study) {
  auto scores = slope_scores_from(data, study);
  if (!scores) Rcpp::stop("expected residuals");
  return scores;
}

Rcpp::List slope_table(const std::vector<Slope>& slopes) {
  Rcpp::List table;
  table["n"] = column_of<Rcpp::IntegerVector>(
      slopes, [](const Slope& slope) { return static_cast<int>(slope.size); });
  table["se"] = column_of<Rcpp::NumericVector>(slopes, [](const Slope& slope) {
    return na_if_missing(std::sqrt(slope.variance));
  });
  table["dominant_row"] = column_of<Rcpp::IntegerVector>(
      slopes, [](const Slope& slope) { return one_based(slope.dominant_row); });
  const auto add = [&](const char* name, double Slope::*member) {
    table[name] = column_of<Rcpp::NumericVector>(
        slopes, [&](const Slope& one) { return na_if_missing(one.*member); });
  };
  add("yval", &Slope::effect);
  add("allowance", &Slope::allowance);
  add("df", &Slope::freedom);
  add("ess", &Slope::effective_size);
  add("n_clusters", &Slope::clusters);
  add("effective_clusters", &Slope::effective_clusters);
  add("dominant_share", &Slope::dominant_share);
  add("compliance", &Slope::first_stage);
  add("first_stage_f", &Slope::first_stage_f);
  add("error_correlation", &Slope::correlation);
  return table;
}

}  // namespace

// As core_scores(), with the numerator as the second arm's, and `departure`.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_slope_scores(const Rcpp::List& data) {
  const Study study = study_from(data);
  const auto scores = needed_slope_scores(data, study);
  RowScores by_row(study);
  by_row.arms.col(kTreated) = scores->numerator;
  by_row.population = scores->denominator;
  by_row.balancing = scores->leverage;
  Rcpp::List result = to_r(by_row);
  const double* departure = scores->departure.data();
  result["departure"] = Rcpp::NumericVector(departure, departure + study.size);
  return result;
}

// As core_effects().
// [[Rcpp::export(rng = false)]]
Rcpp::List core_slopes(const Rcpp::List& data, const Rcpp::List& groups,
                       bool details, const Rcpp::List& control) {
  const Study study = study_from(data);
  const Rows rows = rows_from(groups["rows"], study.size);
  Job job(control, nullptr);
  const Slopes slopes =
      estimate_slopes(groups_from(groups, study, rows), study,
                      *needed_slope_scores(data, study), details, job.pool());
  Rcpp::List result =
      Rcpp::List::create(Named("nodes") = slope_table(slopes.groups));
  if (!details) return result;
  result["score"] = to_r(slopes.score);
  result["scores"] = core_slope_scores(data);
  result["covariance"] = to_r(slopes.covariance);
  result["influence"] = to_r(slopes.influences);
  return result;
}
