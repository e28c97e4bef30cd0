// The vocabulary shared by the whole core.
#pragma once

#include <array>
#include <cstdint>
#include <limits>
#include <vector>

#include "base/eigen.h"

namespace causalit {

using Index = Eigen::Index;
using Vector = Eigen::VectorXd;
using Matrix = Eigen::MatrixXd;

// One column per arm: coefficients, their gradients, or predictions.
using ByArm = Matrix;

// Zero-based row numbers of the study. A bootstrap draw repeats some.
using Rows = std::vector<int>;

// An arm is a number from 0. These name the two of a two-arm study, and the two
// sides of any contrast.
constexpr int kControl = 0;
constexpr int kTreated = 1;
constexpr std::array<int, 2> kArms = {kControl, kTreated};

// A contrast between two of a study's arms.
struct ArmPair {
  int arm = kTreated;
  int versus = kControl;

  int on(int side) const { return side == kTreated ? arm : versus; }
  bool operator==(ArmPair other) const {
    return arm == other.arm && versus == other.versus;
  }
};

constexpr double kMissing = std::numeric_limits<double>::quiet_NaN();
constexpr double kInfinity = std::numeric_limits<double>::infinity();

enum class Family : std::uint8_t { gaussian, binomial, poisson };

struct Range {
  Index begin = 0;
  Index size = 0;

  Index end() const { return begin + size; }
};

// Rows are always laid out in the order of their arms, so a node, or either
// child of any cut, is one run for each arm:
//
//   | controls: left | right | treated: left | right |
struct Slice {
  std::vector<Range> arm;

  int arms() const { return static_cast<int>(arm.size()); }
  Index size() const {
    Index sum = 0;
    for (const Range range : arm) sum += range.size;
    return sum;
  }
};

template <class Values>
auto part(Values&& values, Range range) {
  return values.segment(range.begin, range.size);
}

inline double mean_over(const Eigen::Ref<const Vector>& values,
                        const Slice& slice) {
  double sum = 0;
  for (const Range range : slice.arm) sum += part(values, range).sum();
  return sum / static_cast<double>(slice.size());
}

// Divides by the count, as the paper does.
inline double variance_over(const Eigen::Ref<const Vector>& values,
                            const Slice& slice) {
  const double mean = mean_over(values, slice);
  double sum = 0;
  for (const Range range : slice.arm) {
    sum += (part(values, range).array() - mean).square().sum();
  }
  return sum / static_cast<double>(slice.size());
}

}  // namespace causalit
