// The models of censored and missing outcomes, as R calls them.
#include "followup/crossfit_regression.h"
#include "followup/curves.h"
#include "r_job.h"
#include "r_objects.h"

using namespace causalit;  // NOLINT(google-build-using-namespace)
using Rcpp::Named;

namespace {

constexpr const char* kLabel = "Modelling unknown outcomes";

// The list is made by core_follow_up() in R.
Timeline timeline_from(const Rcpp::List& from,
                       const Rcpp::IntegerVector& rows) {
  const Index size = Rf_xlength(from["time"]);
  return {{size, doubles_from(from["time"], size),
           integers_from(from["ending"], size),
           integers_from(from["arm"], size), doubles_from(from["weight"], size),
           Rcpp::as<double>(from["horizon"]), Rcpp::as<int>(from["arms"])},
          rows_from(rows, size)};
}

SurvivalScores scores_from(const Rcpp::List& scores,
                           const Rcpp::List& follow_up) {
  const Index size =
      Rcpp::as<int>(follow_up["arms"]) * Rf_xlength(follow_up["time"]);
  return {{{doubles_from(scores["event"], size), true},
           {doubles_from(scores["competing"], size), true},
           {doubles_from(scores["censored"], size),
            Rcpp::as<bool>(follow_up["censoring_by_arm"])}}};
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix core_regression(const Rcpp::List& from,
                                    const Rcpp::IntegerVector& fold,
                                    const Rcpp::List& control) {
  const auto size = Rcpp::as<int>(from["size"]);
  const auto count = static_cast<Index>(fold.size());
  const auto doubles = [&](const char* name) {
    return Eigen::Map<const Vector>(doubles_from(from[name], count), count);
  };
  const int* arm = integers_from(from["arm"], count);
  const Regression regression{
      variables_from(from["variables"], size),
      rows_from(from["rows"], size),
      {family_from(from["family"]), doubles("response"), doubles("weight"),
       rows_from(from["cluster"], count), std::vector<int>(arm, arm + count),
       Rcpp::as<bool>(from["interact"]), Rcpp::as<int>(from["arms"])},
      rows_from(fold, Rcpp::max(fold)),
      Rcpp::as<bool>(from["linear"])};
  Job job(control, kLabel);
  return to_r(crossfit_regression(regression, job.pool()));
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector core_exposure(const Rcpp::List& follow_up,
                                  const Rcpp::IntegerVector& rows, int ending,
                                  SEXP scores, bool by_arm,
                                  const Rcpp::List& control) {
  const Timeline timeline = timeline_from(follow_up, rows);
  const Index size = timeline.follow_up().size;
  Rcpp::NumericVector exposure(size);
  Job job(control, kLabel);
  const Hazard hazard(
      timeline, static_cast<Ending>(ending),
      {doubles_from(scores, timeline.follow_up().arms * size), by_arm},
      job.pool());
  for (const int row : timeline.rows()) exposure[row] = hazard.exposure(row);
  return exposure;
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_complete(const Rcpp::List& follow_up,
                         const Rcpp::IntegerVector& rows,
                         const Rcpp::List& scores, double weight_limit,
                         bool time_lost, const Rcpp::List& control) {
  constexpr int kCells = 60;
  const Timeline timeline = timeline_from(follow_up, rows);
  Job job(control, kLabel);
  const SurvivalModel model(timeline, scores_from(scores, follow_up),
                            weight_limit, kCells, job.pool());
  return Rcpp::List::create(Named("y") = to_r(model.complete(time_lost)),
                            Named("chance") = to_r(model.chance_followed()));
}

// The curves are by group, and within a group by arm.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_incidence(const Rcpp::List& data, const Rcpp::List& follow_up,
                          const Rcpp::IntegerVector& rows,
                          const Rcpp::List& scores, double weight_limit,
                          const Rcpp::List& groups, const Rcpp::List& control) {
  constexpr int kCells = 200;
  const Study study = study_from(data);
  const Timeline timeline = timeline_from(follow_up, rows);
  Job job(control, "Adjusting the curves");
  const SurvivalModel model(timeline, scores_from(scores, follow_up),
                            weight_limit, kCells, job.pool());
  const std::vector<AdjustedCurve> curves =
      adjusted_curves(study, model,
                      {integers_from(groups["group"], study.size),
                       Rcpp::as<int>(groups["count"]),
                       doubles_from(groups["target"], study.size),
                       doubles_from(groups["balance"], study.size),
                       Rcpp::as<bool>(groups["keep_influence"])},
                      job.pool());
  return Rcpp::List::create(
      Named("time") = to_r(model.times()),
      Named("curves") =
          column_of<Rcpp::List>(curves, [](const AdjustedCurve& curve) {
            return Rcpp::List::create(
                Named("risk") = to_r(curve.risk),
                Named("variance") = to_r(curve.variance),
                Named("df") = curve.freedom, Named("rows") = curve.rows,
                Named("influence") = to_r(curve.influence));
          }));
}
