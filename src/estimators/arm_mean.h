// A node's mean outcome under one arm, and how much evidence lies behind it.
#pragma once

#include <array>

#include "estimators/tilt.h"

namespace causalit {

// Below this effective size, large-sample formulas fail for an arm.
constexpr double kSmallArm = 50;

// Kish's: how many equal weights would give as precise a mean.
inline double effective_size(const Eigen::Ref<const Vector>& weights) {
  const double squares = weights.squaredNorm();
  return squares > 0 ? weights.sum() * weights.sum() / squares : 0;
}

// The mean is that of the predictions over the estimand's population, plus the
// arm's weighted residuals. An estimator without one of the models lacks that
// part.
class ArmMean {
 public:
  ArmMean(const NodeModels& models, const TiltWeights& weights, int arm);

  // Scales the balancing weights to their expected sum.
  void normalise() { normalised_ = weight_sum_ > 0; }
  bool normalised() const { return normalised_; }

  int arm() const { return arm_; }
  double mean() const;
  // How far normalising moves the mean.
  double normalising_shift() const;
  // The balancing weights' sum, over what it should be.
  double weight_ratio() const { return weight_sum_ / population_; }
  double effective_size() const { return effective_size_; }

  // Over the sample. A row's influence on the mean takes the models as given;
  // its weighted residual is the part of that which the propensity can move.
  Vector influence() const;
  Vector weighted_residuals() const;
  // The gradient of the mean in the outcome model's coefficients.
  ByArm outcome_gradient() const;
  // Over the arm's rows: what their outcomes count for, and their residuals
  // about their own weighted mean.
  const Vector& shares() const { return shares_; }
  Vector centred_residuals() const {
    return residuals_.array() - mean_residual_;
  }

 private:
  const NodeModels& models_;
  const TiltWeights& weights_;
  int arm_;
  Range own_;
  double population_;
  double weight_sum_;
  Vector shares_;
  Vector residuals_;
  double mean_prediction_ = 0;
  double mean_residual_;
  double effective_size_;
  bool normalised_ = false;
};

// The two sides of the study's contrast, control first.
inline std::array<ArmMean, 2> contrasted_means(const NodeModels& models,
                                               const TiltWeights& weights) {
  const ArmPair contrast = models.sample().study().contrast;
  return {ArmMean(models, weights, contrast.versus),
          ArmMean(models, weights, contrast.arm)};
}

}  // namespace causalit
