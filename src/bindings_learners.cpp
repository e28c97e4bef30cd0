// The built-in learners, as R calls them.
#include "learners/boosted.h"
#include "learners/crossfit.h"
#include "r_job.h"
#include "r_objects.h"

using namespace causalit;  // NOLINT(google-build-using-namespace)
using Rcpp::Named;

namespace {

constexpr Index kMostFolds = 100;

Role role_from(const std::string& name) {
  return name == "propensity" ? kPropensity : kOutcome;
}

FoldedRows folded_from(const Rcpp::List& data, const Rcpp::IntegerVector& rows,
                       const Rcpp::List& folds) {
  const Study study = study_from(data);
  std::vector<Rows> draws;
  for (const Rcpp::IntegerVector fold : folds)
    draws.push_back(rows_from(fold, kMostFolds));
  return {study, rows_from(rows, study.size), std::move(draws)};
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::List core_crossfit(const Rcpp::List& data, const std::string& role,
                         const Rcpp::IntegerVector& rows,
                         const Rcpp::IntegerVector& fold, int knots,
                         const Rcpp::List& control) {
  Job job(control, "Cross-fitting");
  const CrossFitted result =
      crossfit(folded_from(data, rows, Rcpp::List::create(fold)),
               role_from(role), knots, job.pool());
  return Rcpp::List::create(Named("predictions") = to_r(result.mean),
                            Named("doubtful") = result.doubtful);
}

// `models` holds a learner_boosted() for one role or both, by name. So does the
// result, a matrix of predictions averaged over the draws in `folds`.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_boosted(const Rcpp::List& data, const Rcpp::List& models,
                        const Rcpp::IntegerVector& rows,
                        const Rcpp::List& folds, const Rcpp::List& control) {
  const std::vector<std::string> names = models.names();
  std::array<std::optional<BoostedLimits>, 2> roles;
  for (const std::string& name : names) {
    const Rcpp::List model = models[name];
    roles[role_from(name)] = BoostedLimits{model["products"], model["trees"]};
  }
  Job job(control, "Cross-fitting");
  const std::array<ByArm, 2> means =
      crossfit_boosted(folded_from(data, rows, folds), roles, job.pool());
  Rcpp::List result;
  for (const std::string& name : names)
    result[name] = to_r(means[role_from(name)]);
  return result;
}
