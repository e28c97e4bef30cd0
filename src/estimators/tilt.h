// An estimand as a tilt h(e) of the population. With it, every effect is a
// ratio of sums over rows: see "One score for every estimand" in the methods
// vignette.
#pragma once

#include <algorithm>

#include "estimators/node_models.h"

namespace causalit {

struct RowTilt {
  double population;  // w = h(e) + h'(e) (A - e)
  double balancing;   // h(e) / P(A | X)
};

// `chances` holds the row's chance of each arm, and `arm` is the one it had.
// `target` is as Study::target_arm. A chance is clipped only where it is
// divided by.
template <class Chances>
RowTilt tilt_of(Estimand estimand, int target, int arm, const Chances& chances,
                double clip) {
  constexpr double kAlmostZero = 1e-300;
  const auto chance_of = [&](Index any) {
    return std::max(chances[any], kAlmostZero);
  };
  const double chance = chance_of(arm);
  if (estimand == Estimand::ate)
    return {1, 1 / std::clamp(chance, clip, 1 - clip)};
  if (estimand == Estimand::one_arm) {
    if (arm == target) return {1, 1};
    return {0, 1 / std::max(chance / (chance + chance_of(target)), clip) - 1};
  }
  // h = 1 / sum(1 / e), which for two arms is e (1 - e).
  double ratios = 1;
  for (Index other = 0; other < chances.size(); ++other) {
    if (other != arm) ratios += chance / chance_of(other);
  }
  const double balancing = 1 / ratios;
  return {balancing * balancing, balancing};
}

// Over a sample, times the sampling weights. Without a propensity model there
// is nothing to balance with, and `balancing` is 0.
struct TiltWeights {
  TiltWeights(const NodeModels& models, Estimand estimand);

  Vector population;
  Vector balancing;
};

// The doubly robust score for the mean under `arm`, in the models' slice: the
// prediction, plus the weighted residual of the arm's own rows. Without an
// outcome model the prediction is 0.
void put_arm_scores(const NodeModels& models, const TiltWeights& weights,
                    int arm, Eigen::Ref<Vector> scores);

// A two-arm study's doubly robust scores. An arm's mean is its sum over that of
// `population`.
struct TiltedScores {
  TiltedScores() = default;
  TiltedScores(const NodeModels& models, Estimand estimand);

  // The effect in a slice; missing where a ratio does not exist.
  double effect(Scale scale, const Slice& slice) const;

  Vector population;
  ByArm arm;
};

// A group of rows departs from a reference effect by its sum of `residual` over
// its sum of `base`. For a ratio that is 2 (q - 1) / (q + 1), with q the
// group's ratio over the reference: close to log(q), and the same whichever arm
// is treated, but finite where an arm has no events.
struct RatioTerms {
  RatioTerms(const TiltedScores& scores, Scale scale, double reference,
             const Slice& slice);

  Vector residual;
  Vector base;
};

}  // namespace causalit
