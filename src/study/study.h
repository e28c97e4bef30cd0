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
// has no use for it.
struct Model {
  std::optional<Design> design;
  std::optional<Eigen::Map<const ByArm>> predictions;
  Family family = Family::binomial;

  bool used() const { return design || predictions; }
};

struct Study {
  Index size = 0;
  const double* outcome = nullptr;
  const int* arm = nullptr;
  std::vector<Variable> variables;
  std::array<Model, 2> models;
  std::shared_ptr<const Estimator> estimator;
  Refit refit = Refit::node;
  double clip = 0;
  // A difference in means this small is rounding error on the outcome's scale.
  double negligible = 0;
};

inline double negligible_difference(const Eigen::Ref<const Vector>& outcome) {
  const double mean = outcome.mean();
  const double deviation = std::sqrt((outcome.array() - mean).square().mean());
  return 1e-10 * deviation + 1e-13 * std::abs(mean);
}

}  // namespace causalit
