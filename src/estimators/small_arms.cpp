#include "estimators/small_arms.h"

#include <algorithm>
#include <cmath>

#include "regression/family.h"

namespace causalit {
namespace {

constexpr double kFewEvents = 10;
constexpr double kFewRowsPerCoefficient = 25;
constexpr double kFewEventsPerCoefficient = 5;
// An arm that is not small can still miss the long tail of a skewed outcome.
constexpr double kSmallSkewedArm = 2 * kSmallArm;
constexpr double kSkewed = 2;

// How much an arm has observed. Without times at risk, each row has a time of
// 1, and both sizes are the arm's effective size.
struct Observed {
  Observed(const Sample& sample, const ArmMean& mean, const double* times);

  Vector time;
  double people;
  double person_time;
  // The time that a weight of 1 stands for.
  double unit = 1;
};

Observed::Observed(const Sample& sample, const ArmMean& mean,
                   const double* times)
    : time(Vector::Ones(mean.shares().size())),
      people(mean.effective_size()),
      person_time(people) {
  if (times == nullptr) return;
  Vector all(sample.size());
  for (Index i = 0; i < all.size(); ++i) all[i] = times[sample.rows()[i]];
  time = part(all, sample.all().arm[mean.arm()]);
  const Vector weights = mean.shares().cwiseQuotient(time);
  people = effective_size(weights);
  person_time = 1 / weights.dot(mean.shares());
  unit = all.sum() / sample.weights().sum();
}

// Of the residuals in both arms together. The variance is for one unit of time.
struct Spread {
  double variance = 0;
  double skewness = 0;
};

Spread pooled_spread(const std::array<ArmMean, 2>& arms,
                     const std::array<Observed, 2>& observed) {
  const double size =
      observed[kControl].person_time + observed[kTreated].person_time;
  const double row_time =
      size / (observed[kControl].people + observed[kTreated].people);
  Spread spread;
  for (const int a : kArms)
    spread.variance += observed[a].person_time / size *
                       arms[a].shares().dot(
                           arms[a].centred_residuals().cwiseAbs2().cwiseProduct(
                               observed[a].time));
  if (!(spread.variance > 0)) return spread;
  for (const int a : kArms) {
    const Vector cubes =
        (arms[a].centred_residuals() / std::sqrt(spread.variance))
            .array()
            .cube() *
        observed[a].time.array().square();
    spread.skewness += observed[a].person_time / size *
                       arms[a].shares().dot(cubes) / std::sqrt(row_time);
  }
  return spread;
}

// What the outcome model's error adds to the variance of the mean, in units of
// one row's variance. It grows as the model extrapolates.
double model_share(const NodeModels& models, const ByArm& gradient, int arm) {
  Vector slopes(models.sample().size());
  variance_function(models.sample().study().models[kOutcome].family,
                    models.mean(kOutcome).col(arm), slopes);
  const double quadratic =
      gradient.cwiseProduct(models.information(kOutcome).solve(gradient)).sum();
  return slopes.mean() > 0 ? std::max(0.0, quadratic) / slopes.mean() : 0;
}

// The variance of one row's outcome, had there been one more event and, for a
// risk, one more non-event.
double variance_with_one_more(const Study& study, double mean, double size) {
  const double events = size * std::max(0.0, mean);
  if (!study.is_risk)
    return study.models[kOutcome].family == Family::poisson
               ? (events + 1) / size
               : 0;
  const double risk = (std::min(events, size) + 1) / (size + 2);
  return risk * (1 - risk);
}

ArmVariance arm_variance(NodeModels& models, const ArmMean& mean,
                         const Observed& observed, Spread pooled) {
  const int arm = mean.arm();
  const Study& study = models.sample().study();
  const bool weighs = study.models[kPropensity].used();
  const Vector squares =
      mean.shares().cwiseProduct(mean.centred_residuals()).cwiseAbs2();
  ArmVariance result;
  result.variance = squares.sum();
  result.effective_size = observed.people;
  const double row_time =
      observed.people > 0 ? observed.person_time / observed.people : 1;
  double row_variance = result.variance * observed.person_time;
  double share = weighs ? 1 / observed.person_time : 0;
  // The centring costs a degree of freedom, and a model fitted to these rows
  // more.
  double spent = 1 / std::min(observed.people, mean.effective_size());

  const bool fitted = study.models[kOutcome].design.has_value();
  if (fitted) {
    result.rows_per_coefficient = models.rows_per_coefficient(arm);
    spent = std::max(spent, 1 / result.rows_per_coefficient);
  }
  if (!weighs) {
    const ByArm gradient = mean.outcome_gradient();
    share = model_share(models, gradient, arm);
    result.variance = models.sandwich(kOutcome).variance(gradient);
    result.effective_size = std::min(result.effective_size, 1 / share);
  }
  result.freedom =
      std::max(1.0, std::min(result.effective_size, mean.effective_size()) *
                        (1 - spent));

  const bool counts_events =
      study.is_risk || study.models[kOutcome].family == Family::poisson;
  const double rate = study.is_risk ? std::min(mean.mean(), 1 - mean.mean())
                                    : mean.mean() * row_time;
  const bool small = result.effective_size < kSmallArm ||
                     (result.effective_size < kSmallSkewedArm &&
                      !study.is_risk && std::abs(pooled.skewness) > kSkewed);
  const bool few_events =
      counts_events &&
      (rate * result.effective_size < kFewEvents ||
       rate * result.rows_per_coefficient < kFewEventsPerCoefficient);
  if (!small && !few_events &&
      result.rows_per_coefficient >= kFewRowsPerCoefficient)
    return result;

  if (spent < 1) row_variance /= 1 - spent;
  if (small && !study.is_risk)
    row_variance = std::max(row_variance, pooled.variance);
  if (small || few_events)
    row_variance = std::max(
        row_variance, variance_with_one_more(study, mean.mean(),
                                             result.effective_size * row_time));
  if (weighs && fitted)
    share += model_share(models, mean.outcome_gradient(), arm) / observed.unit;
  result.shortfall = std::max(0.0, row_variance * share - result.variance);
  result.variance += result.shortfall;
  return result;
}

}  // namespace

std::array<ArmVariance, 2> arm_variances(NodeModels& models,
                                         const std::array<ArmMean, 2>& arms,
                                         const double* time) {
  const std::array<Observed, 2> observed = {
      Observed(models.sample(), arms[kControl], time),
      Observed(models.sample(), arms[kTreated], time)};
  const Spread pooled = pooled_spread(arms, observed);
  return {arm_variance(models, arms[kControl], observed[kControl], pooled),
          arm_variance(models, arms[kTreated], observed[kTreated], pooled)};
}

double freedom_of_squares(const Vector& squares) {
  const double spread =
      ((squares.array() - squares.mean()) / squares.sum()).square().sum();
  return spread > 0 ? 2 / spread : kInfinity;
}

}  // namespace causalit
