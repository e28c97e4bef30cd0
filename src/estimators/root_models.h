// The nuisance models fitted to all the rows of a tree, on which its nodes fall
// back.
#pragma once

#include <array>
#include <optional>

#include "regression/glm.h"
#include "study/sample.h"

namespace causalit {

// Why a fit should not be trusted. R reads these by number.
enum class Doubt : std::uint8_t {
  none,
  too_few_rows,
  not_converged,
  at_boundary,
  all_clipped
};

// A fit needs this many rows for each coefficient of the root's fit.
constexpr Index kRowsPerCoefficient = 2;

// Writes a fit's means into `slice` of `mean`: each arm's chance, or the
// outcome under each arm.
void predict_slice(const Sample& sample, Role role, const GlmFit& fit,
                   const Slice& slice, ByArm& mean);

// Whether a model is fitted by fit_multinomial(), and not as a Glm.
inline bool is_multinomial(const Study& study, Role role) {
  return role == kPropensity && study.arms > 2;
}

Doubt doubt_about(const Sample& sample, Role role, const GlmFit& fit,
                  const Slice& slice, const ByArm& mean);

struct RootModel {
  GlmFit fit;
  Slice rows;  // Only their sizes have meaning.
  NormalEquations information;
  std::optional<Sandwich>
      sandwich;  // Only where the estimator's variance needs it.
  ByArm mean;    // By row of the study; not clipped.
  Doubt doubt = Doubt::none;
};

using RootModels = std::array<RootModel, 2>;

// A model in `ready` that has coefficients is applied to the rows instead of
// being fitted to them.
RootModels fit_root_models(const Sample& sample,
                           const std::array<GlmFit, 2>& ready);

// Not a default argument: clang 14 leaves Eigen's constructors undefined there.
inline RootModels fit_root_models(const Sample& sample) {
  return fit_root_models(sample, std::array<GlmFit, 2>());
}

}  // namespace causalit
