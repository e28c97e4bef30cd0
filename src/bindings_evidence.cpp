// The rows' weights in a test, and its evidence, as R calls them.
#include "r_job.h"
#include "r_search.h"
#include "tree/extreme_subgroups.h"
#include "tree/search_weights.h"

using namespace causalit;  // NOLINT(google-build-using-namespace)
using Rcpp::Named;

// [[Rcpp::export(rng = false)]]
Rcpp::List core_search_weights(const Rcpp::List& data,
                               const Rcpp::IntegerVector& rows,
                               const Rcpp::List& confounders, bool every_shape,
                               const Rcpp::List& control) {
  const Study study = study_from(data);
  const Rows building = rows_from(rows, study.size);
  Job job(control, "Weighing the rows");
  Comparisons comparisons = comparisons_of(study, building, job.pool());
  for (Comparison& comparison : comparisons)
    comparison.weights.slopes = slope_scores_from(data, study);
  const Clues clues = allow_for_confounders(
      comparisons, study, building, variables_from(confounders, study.size),
      job.pool());
  if (every_shape) {
    job.pool().for_each(
        static_cast<int>(comparisons.size()), kInfinity,
        [&](int i) { allow_for_noise(comparisons[i], job.pool()); });
  }
  return Rcpp::List::create(
      Named("weights") = column_of<Rcpp::List>(
          comparisons, [](const Comparison& one) { return to_r(one.weights); }),
      Named("every_shape") = every_shape, Named("clues") = to_r(clues),
      Named("modified") = are_modifiers(clues));
}

// Each row's scores in a test of one pair of arms: a column for `versus`, one
// for `arm`, and one for the population.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix core_search_scores(const Rcpp::List& data,
                                       const Rcpp::IntegerVector& rows, int arm,
                                       int versus, const Rcpp::List& control) {
  const Study study = study_from(data);
  Job job(control, nullptr);
  Matrix scores = Matrix::Zero(study.size, 3);
  for (const Comparison& comparison :
       comparisons_from(data, study, rows_from(rows, study.size), job.pool())) {
    const bool is_reversed = comparison.arms == ArmPair{versus, arm};
    if (is_reversed || comparison.arms == ArmPair{arm, versus})
      scores = root_scores(comparison, job.pool());
    if (is_reversed) scores.col(kControl).swap(scores.col(kTreated));
  }
  return to_r(scores);
}

// The p-values of some amounts of evidence, from tests with these shares.
// [[Rcpp::export(rng = false)]]
std::vector<double> core_evidence_p(const std::vector<double>& shares,
                                    std::vector<double> log_evidence) {
  Clues clues(shares.size());
  for (std::size_t i = 0; i < shares.size(); ++i) clues[i].share = shares[i];
  const double entropy = entropy_of(clues);
  for (double& value : log_evidence)
    value = std::exp(log_p_of_evidence(value, entropy));
  return log_evidence;
}

// For each end of the range, a subgroup's variable and its positions in `rows`.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_extreme_subgroups(const Rcpp::List& data,
                                  const Rcpp::IntegerVector& rows,
                                  const Rcpp::List& scores,
                                  const Rcpp::List& rules,
                                  const Rcpp::List& control) {
  const Study study = study_from(data);
  const auto column = [&](const char* name) -> Vector {
    return Eigen::Map<const Vector>(doubles_from(scores[name], rows.size()),
                                    rows.size());
  };
  const int* side = integers_from(scores["side"], rows.size());
  Job job(control, nullptr);
  const auto extremes = extreme_subgroups(
      {rows_from(rows, study.size), study.variables, sampling_of(study),
       column("numerator"), column("denominator"),
       std::vector<int>(side, side + rows.size()), rules["is_ratio"],
       rules["least_rows"], rules["least_of_side"], rules["quantile"]},
      job.pool());
  return column_of<Rcpp::List>(extremes, [](const ExtremeSubgroup& subgroup) {
    return Rcpp::List::create(
        Named("variable") = one_based(subgroup.variable),
        Named("positions") =
            column_of<Rcpp::IntegerVector>(subgroup.positions, one_based));
  });
}
