// The g-formula: the mean of the outcome model's predictions. As published, its
// split statistic adds the variances of the four arm means and leaves out their
// covariances.
#include <utility>

#include "estimators/estimator.h"
#include "estimators/summed_scorer.h"
#include "regression/cholesky.h"
#include "regression/family.h"

namespace causalit {
namespace {

// The derivative of each row's prediction under `arm` in its linear predictor.
Vector prediction_slopes(const NodeModels& models, int arm) {
  const Family family = models.sample().study().models[kOutcome].family;
  Vector slopes(models.sample().size());
  for (const Range range : models.slice().arm) {
    variance_function(family, part(models.mean(kOutcome).col(arm), range),
                      part(slopes, range));
  }
  return slopes;
}

ByArm arm_mean_gradient(const NodeModels& models, int arm) {
  const ModelMatrix& x = models.sample().matrix(kOutcome);
  const Vector slopes = prediction_slopes(models, arm);
  ByArm gradient = ByArm::Zero(x.width(), 2);
  for (const Range range : models.slice().arm) {
    x.add_transposed(arm, range, slopes.data(), gradient.col(arm).data());
  }
  return gradient / static_cast<double>(models.slice().size());
}

class GFormula final : public Estimator {
 public:
  void arm_scores(const NodeModels& models, int arm,
                  Vector& scores) const override {
    for (const Range range : models.slice().arm) {
      part(scores, range) = part(models.mean(kOutcome).col(arm), range);
    }
  }

  // Terms of a row: g0, its square, g1, its square, then the gradients of g0
  // and g1 in a basis that turns d'V d into a sum of squares.
  std::unique_ptr<SplitScorer> scorer(NodeModels& models,
                                      const Vector& /*scores*/) const override {
    constexpr Index kMoments = 4;
    const Sample& sample = models.sample();
    const ModelMatrix& x = sample.matrix(kOutcome);
    const Index width = x.width();
    const Sandwich& sandwich = models.sandwich(kOutcome);
    Matrix terms(kMoments + 2 * width, sample.size());
    double variance = 0;
    for (const int arm : kArms) {
      variance += put_centred_moments(models.mean(kOutcome).col(arm),
                                      Index{2} * arm, terms);
      Cholesky covariance;
      covariance.factor(sandwich.covariance(arm));
      put_projections(x, arm, covariance.upper().transpose(),
                      prediction_slopes(models, arm), kMoments + arm * width,
                      terms);
    }
    const BestSplit none(sample.study().negligible, variance);
    return make_summed_scorer(
        std::move(terms), none, [=](const auto& left, const auto& right) {
          const auto effect = [](const auto& child) {
            return child.mean(2) - child.mean(0);
          };
          const auto spread = [&](const auto& child) {
            return child.variance_of_mean(0) + child.variance_of_mean(2) +
                   child.sums.tail(2 * width).squaredNorm() * child.share *
                       child.share;
          };
          return Contrast{effect(left) - effect(right),
                          spread(left) + spread(right)};
        });
  }

  double child_variance(NodeModels& models,
                        const Vector& /*scores*/) const override {
    const Sandwich& sandwich = models.sandwich(kOutcome);
    const Slice& slice = models.slice();
    double variance = 0;
    for (const int arm : kArms) {
      variance += sandwich.variance(arm_mean_gradient(models, arm)) +
                  variance_over(models.mean(kOutcome).col(arm), slice) /
                      static_cast<double>(slice.size());
    }
    return variance;
  }

  std::optional<Role> sensitive_to() const override { return kOutcome; }

  ByArm effect_gradient(const NodeModels& models,
                        const Vector& /*scores*/) const override {
    return arm_mean_gradient(models, kTreated) -
           arm_mean_gradient(models, kControl);
  }
};

}  // namespace

std::unique_ptr<Estimator> make_g_formula() {
  return std::make_unique<GFormula>();
}

}  // namespace causalit
