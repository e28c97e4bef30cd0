#include "ensemble/axis.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace causalit::ensemble {
namespace {

void standardise(double* values, const Values& share) {
  const double mean =
      std::inner_product(share.begin(), share.end(), values, 0.0);
  double variance = 0;
  for (std::size_t code = 1; code < share.size(); ++code)
    variance += share[code] * (values[code] - mean) * (values[code] - mean);
  for (std::size_t code = 1; code < share.size(); ++code)
    values[code] =
        variance > 0 ? (values[code] - mean) / std::sqrt(variance) : 0;
}

}  // namespace

Axis::Axis(const CodedColumn& column, int size, const Values& centres)
    : count(column.count), ordered(column.ordered), position(count) {
  if (!ordered || count < 3) return;
  Values share(count);
  for (int i = 0; i < size; ++i) ++share[column.codes[i]];
  const double present = std::max(1.0, size - share[0]);
  share[0] = 0;
  for (double& part : share) part /= present;

  // An outlier must neither set a line's slope nor get a wild effect from it.
  constexpr double kFarthest = 4;
  std::copy(centres.begin(), centres.end(), position.begin() + 1);
  for (int pass = 0; pass < 2; ++pass) {
    standardise(position.data(), share);
    for (double& x : position) x = std::clamp(x, -kFarthest, kFarthest);
  }
  standardise(position.data(), share);
  const double range = position.back() - position[1];
  if (count < 4 || !(range > 0)) return;

  constexpr int kSpans = 8;
  constexpr double kPi = 3.141592653589793;
  basis.resize(static_cast<std::size_t>(count) * kBasisSize);
  double below = 0;
  for (int code = 1; code < count; ++code) {
    const double x = position[code];
    const double after = below + share[code];
    if (code == 1 || code == count - 1 ||
        std::floor(kSpans * after + 1e-9) > std::floor(kSpans * below + 1e-9))
      knots.push_back(code);
    // Midway between rank and value, which serves both the bulk and the tails.
    const double along = ((below + after) / 2 + (x - position[1]) / range) / 2;
    basis[code] = x;
    basis[count + code] = x * x;
    for (int k = 2; k < kBasisSize; ++k)
      basis[k * count + code] = std::sqrt(2) * std::cos(kPi * (k - 1) * along);
    below = after;
  }
  standardise(&basis[count], share);
}

}  // namespace causalit::ensemble
