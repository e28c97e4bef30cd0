#include "estimators/tilt.h"

#include <cmath>
#include <utility>

#include "base/huge_pages.h"

namespace causalit {

TiltWeights::TiltWeights(const NodeModels& models, Estimand estimand)
    : population(large_vector(models.sample().size())),
      balancing(large_vector(population.size())) {
  const Study& study = models.sample().study();
  const bool has_propensity = study.models[kPropensity].used();
  for (int arm = 0; arm < study.arms; ++arm) {
    const Range range = models.slice().arm[arm];
    for (Index i = range.begin; i < range.end(); ++i) {
      const RowTilt tilt =
          has_propensity ? tilt_of(estimand, study.target_arm, arm,
                                   models.mean(kPropensity).row(i), study.clip)
                         : RowTilt{1, 0};
      const double weight = study.weight_of(models.sample().rows()[i]);
      population[i] = weight * tilt.population;
      balancing[i] = weight * tilt.balancing;
    }
  }
}

void put_arm_scores(const NodeModels& models, const TiltWeights& weights,
                    int arm, Eigen::Ref<Vector> scores) {
  const Range own = models.slice().arm[arm];
  const Vector& outcome = models.sample().response(kOutcome);
  if (!models.sample().study().models[kOutcome].used()) {
    for (const Range range : models.slice().arm) part(scores, range).setZero();
    part(scores, own) = part(weights.balancing.cwiseProduct(outcome), own);
    return;
  }
  const auto predicted = models.mean(kOutcome).col(arm);
  for (const Range range : models.slice().arm)
    part(scores, range) =
        part(weights.population.cwiseProduct(predicted), range);
  part(scores, own) +=
      part(weights.balancing.cwiseProduct(outcome - predicted), own);
}

TiltedScores::TiltedScores(const NodeModels& models, Estimand estimand)
    : arm(large_dense<ByArm>(models.sample().size(), 2)) {
  TiltWeights weights(models, estimand);
  for (const int a : kArms) put_arm_scores(models, weights, a, arm.col(a));
  population = std::move(weights.population);
}

double TiltedScores::effect(Scale scale, const Slice& slice) const {
  const double control = mean_over(arm.col(kControl), slice);
  const double treated = mean_over(arm.col(kTreated), slice);
  if (scale == Scale::difference)
    return (treated - control) / mean_over(population, slice);
  return control > 0 && treated > 0 ? treated / control : kMissing;
}

RatioTerms::RatioTerms(const TiltedScores& scores, Scale scale,
                       double reference, const Slice& slice)
    : residual(large_vector(scores.population.size())),
      base(large_vector(residual.size())) {
  for (const Range range : slice.arm) {
    const auto control = part(scores.arm.col(kControl), range);
    const auto treated = part(scores.arm.col(kTreated), range);
    if (!std::isfinite(reference)) {
      part(base, range).setZero();
      part(residual, range).setZero();
    } else if (scale == Scale::ratio) {
      part(base, range) = (treated / reference + control) / 2;
      part(residual, range) = treated / reference - control;
    } else {
      part(base, range) = part(scores.population, range);
      part(residual, range) = treated - control - reference * part(base, range);
    }
  }
}

}  // namespace causalit
