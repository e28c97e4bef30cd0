// The built-in learners, as R calls them.
#include "learners/crossfit.h"
#include "r_job.h"
#include "r_objects.h"

using namespace causalit;  // NOLINT(google-build-using-namespace)
using Rcpp::Named;

namespace {

Role role_from(const std::string& name) {
  return name == "propensity" ? kPropensity : kOutcome;
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::List core_crossfit(const Rcpp::List& data, const std::string& role,
                         const Rcpp::IntegerVector& rows,
                         const Rcpp::IntegerVector& fold, int knots,
                         const Rcpp::List& control) {
  const Study study = study_from(data);
  Job job(control, "Cross-fitting");
  const CrossFitted result =
      crossfit(study, role_from(role), rows_from(rows, study.size),
               rows_from(fold, study.size), knots, job.pool());
  return Rcpp::List::create(Named("predictions") = to_r(result.mean),
                            Named("doubtful") = result.doubtful);
}
