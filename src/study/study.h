// The data and the choices of one analysis. Nothing here owns the data or
// changes it.
#pragma once

#include <array>
#include <cmath>
#include <memory>
#include <optional>
#include <vector>

#include "base/types.h"
#include "regression/design.h"

namespace causalit {

class Estimator;

// A covariate. A factor's values are its level numbers from 1, with 0 for a
// level that the fit never saw. NaN is missing.
struct Variable {
  const double* values = nullptr;
  int levels = 0;
  bool ordered = true;
};

// The two nuisance models.
enum Role : std::uint8_t { kPropensity, kOutcome };
constexpr std::array<Role, 2> kRoles = {kPropensity, kOutcome};

// Where the nuisance models are fitted. Cross-fitted predictions arrive ready,
// and count as `root`.
enum class Refit : std::uint8_t { root, node, child };

// A design to fit, ready predictions for every row, or neither if the estimator
// has no use for it. A propensity model predicts the chance of each arm.
struct Model {
  std::optional<Design> design;
  std::optional<Eigen::Map<const ByArm>> predictions;
  Family family = Family::binomial;

  bool used() const { return design || predictions; }
};

// Whose effect: everyone's, that of one arm's rows (the ATT and the ATC), or
// that of those who could have had any arm.
enum class Estimand : std::uint8_t { ate, one_arm, ato };

enum class Scale : std::uint8_t { difference, ratio };

struct Study {
  Index size = 0;
  const double* outcome = nullptr;
  const int* arm = nullptr;
  int arms = 2;
  ArmPair contrast;                // The one whose effects are reported.
  const double* weight = nullptr;  // Sampling weights with mean 1, if any.
  const int* cluster = nullptr;    // Numbered from 1, if any.
  // The rest of a sampling design, which always comes with clusters.
  const int* stratum = nullptr;
  const int* stratum_units = nullptr;  // How many the row's stratum drew.
  const int* second_cluster = nullptr;
  const double* replicates = nullptr;  // A column for each row.
  Index replicate_count = 0;
  double replicate_freedom = 0;
  std::vector<Variable> variables;
  std::array<Model, 2> models;
  std::shared_ptr<const Estimator> estimator;
  Refit refit = Refit::node;
  double clip = 0;
  // A difference in means this small is rounding error on the outcome's scale.
  double negligible = 0;
  Estimand estimand = Estimand::ate;
  int target_arm = kTreated;  // For Estimand::one_arm.
  Scale scale = Scale::difference;
  // Whether a mean outcome is a probability.
  bool is_risk = false;
  // The limits of a mean outcome; missing if only the data can tell.
  std::array<double, 2> bounds = {kMissing, kMissing};

  double weight_of(int row) const {
    return weight == nullptr ? 1 : weight[row];
  }
  // Whether an effect is the plain mean of one score, as in the paper.
  bool has_mean_effect() const {
    return estimand == Estimand::ate && scale == Scale::difference &&
           weight == nullptr && cluster == nullptr;
  }
};

inline double negligible_difference(const Eigen::Ref<const Vector>& outcome) {
  const double mean = outcome.mean();
  const double deviation = std::sqrt((outcome.array() - mean).square().mean());
  return 1e-10 * deviation + 1e-13 * std::abs(mean);
}

}  // namespace causalit
