// Scores, and the effects in groups of rows, as R calls them.
#include "estimators/group_effects.h"
#include "r_effects.h"
#include "r_job.h"
#include "r_objects.h"

using namespace causalit;  // NOLINT(google-build-using-namespace)
using Rcpp::Named;

// The doubly robust scores of some rows, under models fitted to them all. Other
// rows have 0.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_scores(const Rcpp::List& data, const Rcpp::IntegerVector& rows,
                       const Rcpp::List& control) {
  const Study study = study_from(data);
  Job job(control, nullptr);
  const Sample sample(study, controls_first(study, rows_from(rows, study.size)),
                      job.pool());
  const RootModels roots = fit_root_models(sample);
  NodeModels models(sample, roots, /*refit=*/false, {});
  models.fit(sample.all());
  RowScores scores(study);
  scores.record(models);
  return to_r(scores);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_effects(const Rcpp::List& data, const Rcpp::List& groups,
                        bool details, const Rcpp::List& control) {
  const Study study = study_from(data);
  const Rows rows = rows_from(groups["rows"], study.size);
  const SEXP time = data["time"];
  Job job(control, "Estimating the effects");
  const GroupEffects effects = estimate_effects(
      groups_from(groups, study, rows), study, rows,
      {Rcpp::as<bool>(data["safeguards"]),
       variables_from(data["covariates"], study.size), details,
       Rcpp::as<bool>(data["falls_back"]),
       Rf_isNull(time) ? nullptr : doubles_from(time, study.size),
       Rcpp::as<bool>(data["of_odds"])},
      job.pool());
  Rcpp::List result = Rcpp::List::create(
      Named("nodes") = to_r(effects.groups),
      Named("doubts") = doubts_to_r(effects.roots),
      Named("root_chances") = to_r(effects.roots[kPropensity].mean));
  if (!effects.details) return result;
  const EffectDetails& more = *effects.details;
  result["chances"] = to_r(more.chances);
  result["score"] = to_r(more.score);
  result["scores"] = to_r(more.scores);
  result["covariance"] = to_r(more.covariance);
  result["influence"] = to_r(more.influences);
  return result;
}

// Each row's weight in its arm, and in the estimand's population.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_tilt(const Rcpp::NumericMatrix& chances,
                     const std::vector<int>& arm, const std::string& estimand,
                     int target, double clip) {
  const Estimand chosen = estimand_from(estimand);
  const auto size = static_cast<Index>(arm.size());
  const Eigen::Map<const ByArm> table(
      doubles_from(chances, size * chances.ncol()), size, chances.ncol());
  std::vector<RowTilt> tilts(size, {kMissing, kMissing});
  for (Index i = 0; i < size; ++i) {
    if (!std::isnan(table(i, 0)))
      tilts[i] = tilt_of(chosen, target, arm[i], table.row(i), clip);
  }
  const auto column = [&](double RowTilt::*member) {
    return column_of<Rcpp::NumericVector>(
        tilts, [&](RowTilt tilt) { return na_if_missing(tilt.*member); });
  };
  return Rcpp::List::create(Named("balancing") = column(&RowTilt::balancing),
                            Named("population") = column(&RowTilt::population));
}
