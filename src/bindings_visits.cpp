// The models of people seen at several visits, as R calls them.
#include "followup/sequential.h"
#include "r_job.h"
#include "r_objects.h"

using namespace causalit;  // NOLINT(google-build-using-namespace)
using Rcpp::Named;

namespace {

// The list is made by core_visits() in R.
Visits visits_from(const Rcpp::List& from) {
  Visits visits;
  const Index people = visits.people = Rf_xlength(from["arm"]);
  visits.first = integers_from(from["first"], people + 1);
  visits.end = doubles_from(from["end"], people);
  visits.outcome = doubles_from(from["y"], people);
  visits.switched = integers_from(from["switched"], people);
  visits.arm = integers_from(from["arm"], people);
  visits.weight = doubles_from(from["weight"], people);
  const SEXP cluster = from["cluster"];
  if (!Rf_isNull(cluster)) visits.cluster = integers_from(cluster, people);
  visits.baseline = variables_from(from["baseline"], people);

  const Index rows = visits.first[people];
  visits.start = doubles_from(from["start"], rows);
  visits.varying = variables_from(from["varying"], rows);
  const SEXP terms = from["loss_terms"];
  if (!Rf_isNull(terms)) visits.loss_terms = variables_from(terms, rows);

  visits.arms = from["arms"];
  visits.is_timed = from["is_timed"];
  return visits;
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::List core_sequential(const Rcpp::List& from,
                           const Rcpp::IntegerVector& people,
                           const Rcpp::IntegerVector& fold, double weight_limit,
                           const std::vector<double>& times, bool with_outcomes,
                           const Rcpp::List& control) {
  const Visits visits = visits_from(from);
  Job job(control, "Modelling the visits");
  const SequentialModel model(visits, rows_from(people, visits.people),
                              rows_from(fold, Rcpp::max(fold)), weight_limit,
                              job.pool());
  const Vector outcomes = with_outcomes ? model.pseudo_outcomes() : Vector();
  return Rcpp::List::create(Named("y") = to_r(outcomes),
                            Named("chance") = to_r(model.chance()),
                            Named("staying") = to_r(model.weights_at(times)));
}
