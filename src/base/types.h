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
using ByArm = Eigen::Matrix<double, Eigen::Dynamic, 2>;

// Zero-based row numbers of the study. A bootstrap draw repeats some.
using Rows = std::vector<int>;

constexpr int kControl = 0;
constexpr int kTreated = 1;
constexpr std::array<int, 2> kArms = {kControl, kTreated};

constexpr double kMissing = std::numeric_limits<double>::quiet_NaN();
constexpr double kInfinity = std::numeric_limits<double>::infinity();

enum class Family : std::uint8_t { gaussian, binomial, poisson };

struct Range {
  Index begin = 0;
  Index size = 0;

  Index end() const { return begin + size; }
};

// Rows are always laid out controls first, so a node, or either child of any
// cut, is one run of controls and one run of treated:
//
//   | controls: left | right | treated: left | right |
struct Slice {
  std::array<Range, 2> arm;

  Index size() const { return arm[kControl].size + arm[kTreated].size; }
  bool has_both_arms() const {
    return arm[kControl].size > 0 && arm[kTreated].size > 0;
  }
};

template <class Values>
auto part(Values&& values, Range range) {
  return values.segment(range.begin, range.size);
}

inline double mean_over(const Eigen::Ref<const Vector>& values,
                        const Slice& slice) {
  const double sum = part(values, slice.arm[kControl]).sum() +
                     part(values, slice.arm[kTreated]).sum();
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
