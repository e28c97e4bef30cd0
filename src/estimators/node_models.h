// The nuisance models in use in a node or a child, under the fallback rule.
#pragma once

#include <array>
#include <optional>

#include "estimators/root_models.h"
#include "regression/glm.h"
#include "study/sample.h"

namespace causalit {

using Fits = std::array<GlmFit, 2>;

inline Fits fits_of(const RootModels& roots) {
  return {roots[kPropensity].fit, roots[kOutcome].fit};
}

// Vectors run over the whole sample, and hold values in slice() only.
class NodeModels {
 public:
  // Without `refit`, the root's fits are used as they are. `near` are fits to
  // similar rows.
  NodeModels(const Sample& sample, const RootModels& roots, bool refit,
             Fits near);

  // A stricter rule, for models whose effects are reported: each arm must have
  // enough rows, and enough of each outcome, for the coefficients that it must
  // determine.
  void demand_rows_in_each_arm() { rule_ = Rule::strict; }
  // No rule: whatever fit the node's rows give is used, if it is finite.
  void accept_any_fit() { rule_ = Rule::none; }

  // Each slice must contain the one before it, from whose fits it starts.
  void fit(const Slice& slice);

  const Sample& sample() const { return sample_; }
  const Slice& slice() const { return slice_; }

  // These two serve a two-arm study. The chance of being treated, clipped.
  const Vector& propensity() const { return propensity_; }
  // The clipped probability of receiving `arm`, as an array expression.
  auto chance_of(int arm, Range range) const {
    return (1.0 - arm) + (2.0 * arm - 1) * part(propensity_, range).array();
  }
  // Each arm's chance, not clipped, or the outcome under each arm.
  const ByArm& mean(Role role) const { return mean_[role]; }

  const Fits& fits() const { return fits_; }
  bool uses_own_fit(Role role) const { return own_[role]; }
  bool fell_back(Role role) const { return refits(role) && !own_[role]; }
  Index root_rank(Role role) const { return roots_[role].fit.rank; }

  // Of the fit in use.
  const Sandwich& sandwich(Role role);
  const NormalEquations& information(Role role) const;
  double rows_per_coefficient(int arm) const;

  // Clamps the outcome's predictions, and returns the mean distance by which
  // those of the study's contrast moved.
  double limit_outcomes(double lowest, double highest);

 private:
  enum class Rule { none, usual, strict };

  bool refits(Role role) const {
    return refit_ && sample_.study().models[role].design;
  }
  bool has_rows_for(Role role) const;
  bool has_rows_in_each_arm(Role role) const;
  void fit_one(Role role);
  GlmFit own_fit(Role role);

  const Sample& sample_;
  const RootModels& roots_;
  bool refit_;
  Rule rule_ = Rule::usual;
  Fits fits_;
  Slice slice_;
  std::array<std::optional<Glm>, 2> glms_;
  std::array<std::optional<Sandwich>, 2> sandwiches_;
  std::array<ByArm, 2> mean_;
  std::array<bool, 2> own_ = {false, false};
  Vector propensity_;
};

}  // namespace causalit
