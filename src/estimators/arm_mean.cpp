#include "estimators/arm_mean.h"

#include "regression/family.h"

namespace causalit {

ArmMean::ArmMean(const NodeModels& models, const TiltWeights& weights, int arm)
    : models_(models),
      weights_(weights),
      arm_(arm),
      own_(models.slice().arm[arm]),
      population_(weights.population.sum()),
      weight_sum_(part(weights.balancing, own_).sum()),
      shares_(
          Vector::Constant(own_.size, 1.0 / static_cast<double>(own_.size))),
      residuals_(part(models.sample().response(kOutcome), own_)) {
  if (weight_sum_ > 0) shares_ = part(weights.balancing, own_) / weight_sum_;
  if (models.sample().study().models[kOutcome].used()) {
    const auto predicted = models.mean(kOutcome).col(arm);
    residuals_ -= part(predicted, own_);
    mean_prediction_ = weights.population.dot(predicted) / population_;
  }
  mean_residual_ = shares_.dot(residuals_);
  effective_size_ = causalit::effective_size(shares_);
}

double ArmMean::mean() const {
  return mean_prediction_ + mean_residual_ * (normalised_ ? 1 : weight_ratio());
}

double ArmMean::normalising_shift() const {
  return mean_residual_ * (1 - weight_ratio());
}

Vector ArmMean::weighted_residuals() const {
  Vector result = Vector::Zero(models_.sample().size());
  if (normalised_) {
    part(result, own_) = shares_.cwiseProduct(centred_residuals());
  } else {
    part(result, own_) = weight_ratio() * shares_.cwiseProduct(residuals_);
  }
  return result;
}

Vector ArmMean::influence() const {
  Vector result(models_.sample().size());
  put_arm_scores(models_, weights_, arm_, result);
  result = (result -
            (normalised_ ? mean_prediction_ : mean()) * weights_.population) /
           population_;
  // Normalising rescales the residuals' weights, and centres the residuals.
  if (normalised_)
    part(result, own_).array() +=
        shares_.array() *
        ((1 - weight_ratio()) * residuals_.array() - mean_residual_);
  return result;
}

ByArm ArmMean::outcome_gradient() const {
  const Sample& sample = models_.sample();
  Vector imbalance = weights_.population / population_;
  part(imbalance, own_) -= (normalised_ ? 1 : weight_ratio()) * shares_;
  Vector slopes(sample.size());
  variance_function(sample.study().models[kOutcome].family,
                    models_.mean(kOutcome).col(arm_), slopes);
  imbalance.array() *= slopes.array();
  const ModelMatrix& x = sample.matrix(kOutcome);
  ByArm gradient = ByArm::Zero(x.width(), x.arms());
  x.add_transposed(arm_, Range{0, sample.size()}, imbalance.data(),
                   gradient.col(arm_).data());
  return gradient;
}

}  // namespace causalit
